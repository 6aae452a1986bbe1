"""Labels are written once, as text with `$σ_T/m_X$` pieces, which Matplotlib reads as they are."""

import functools
import html
import re

# As in Matplotlib, a dollar after a backslash is only a dollar.
MATH = re.compile(r"(?<!\\)\$([^$]+)(?<!\\)\$")
_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(.))")
# Upright, by convention: the d of a derivative, capital Greek, and function names.
_VARIABLE = re.compile(r"(&\w+;|</?su[bp]>|cos|sin|eff|kd|max|\bd(?=[σΩ]))|([A-Za-zα-ω])")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def literal(text: str) -> str:
    """A user's text, to put in a label: nothing in it is typeset. Leave a space after it."""
    return text.replace("$", r"\$")


def unescaped(text: str) -> str:
    """The reverse of `literal`."""
    return text.replace(r"\$", "$")


@functools.lru_cache(maxsize=512)  # most labels are the same from frame to frame
def to_html(label: str) -> str:
    """`label` with its symbols typeset, and everything else escaped."""
    return unescaped(MATH.sub(_math_html, html.escape(label, quote=False)))


def _math_html(match: re.Match[str]) -> str:
    def script(found: re.Match[str]) -> str:
        tag = "sub" if found[1] == "_" else "sup"
        return f"<{tag}>{found[2] or found[3] or ''}</{tag}>"

    scripted = _SCRIPT.sub(script, match[1])
    italic = _VARIABLE.sub(lambda found: found[1] or f"<i>{found[2]}</i>", scripted)
    return f'<span class="math">{italic}</span>'


def with_symbols(message: str) -> str:
    """One of the library's messages as a label, with its symbols marked for typesetting."""
    return re.sub(r"\b(m_X|m_φ|x_f|α|Ωh²)(?!\w)", r"$\1$", message)


def to_text(label: str) -> str:
    """`label` for places that take no markup."""
    return unescaped(MATH.sub(lambda match: re.sub("[{}]", "", match[1]), label))


def trimmed(value: float, digits: int = 4) -> str:
    """As `rounded`, without trailing zeros: for a value that was chosen, such as 3×10⁻⁵."""
    return re.sub(r"(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)", r"\1", rounded(value, digits))


def rounded(value: float, digits: int = 3) -> str:
    """A number to read, as 0.0327 or 8.99×10⁻⁴."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if -3 <= power < 5:
        return f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - power, 0)}f}"
    return f"{mantissa}×10{str(power).translate(_SUPERSCRIPTS)}"
