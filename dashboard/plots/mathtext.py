"""Labels for Matplotlib. Only the `$symbols$` that the page would typeset reach its parser."""

import functools
import re

from matplotlib.mathtext import MathTextParser

from dashboard.plots.typeset import MATH, literal, unescaped

_WORD = re.compile(rf"(?:{MATH.pattern}|\S|\xa0)+")
_UPRIGHT = re.compile(r"(?<=_\{)[a-z]{2,}(?=\})|\bd(?=[σΩ])|Ω")


def to_mathtext(label: str) -> str:
    """`label` with its symbols typeset, and anything else kept as it was written."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in label)
    pieces = MATH.split(printable)
    return "".join(_math(p) if index % 2 else _literal(p) for index, p in enumerate(pieces))


def wrapped(text: str, width: int) -> str:
    """Lines of about `width` characters, with no break inside a symbol."""
    lines = [""]
    for word in (found[0] for found in _WORD.finditer(text)):
        if lines[-1] and visible_length(lines[-1] + word) >= width:
            lines.append("")
        lines[-1] += f"{word} "
    return "\n".join(line.rstrip() for line in lines)


def visible_length(label: str) -> int:
    return len(re.sub("[$_^{}]", "", label))


def _literal(text: str) -> str:
    # Dollars with no partner need the mark too.
    return literal(unescaped(text))


@functools.lru_cache(maxsize=512)
def _math(piece: str) -> str:
    if "\\" not in piece:  # the page knows no commands either
        source = _UPRIGHT.sub(lambda found: rf"\mathrm{{{found[0]}}}", piece)
        source = re.sub("cos|sin", lambda found: rf"\{found[0]} ", source)
        source = "$" + source.replace("⟨", r"\langle ").replace("⟩", r"\rangle ") + "$"
        try:
            MathTextParser("path").parse(source)
            return source
        except (ValueError, RecursionError):
            pass
    return _literal(f"${piece}$")
