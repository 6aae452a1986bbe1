"""Keeps output readable where it cannot be Unicode, as when it is redirected on Windows."""

import codecs
import io
import re
import sys
import unicodedata

_HANDLER = "sidm_spell_out"
_SIGNS = {
    **dict.fromkeys("−–—‑", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("≈∼∝", "~"),
    **{"⟨": "<", "⟩": ">", "≤": "<=", "≥": ">=", "≲": "<~", "≳": ">~", "≪": "<<", "≫": ">>"},
    **{"×": "x", "·": "*", "±": "+/-", "→": "->", "⁄": "/", "≠": "!=", "°": " deg"},
    **{"√": "sqrt", "∫": "integral ", "∞": "infinity", "☉": "_sun", "⊙": "_sun"},
    **{
        "λ": "lambda",
        "Λ": "Lambda",
        "\N{COMBINING MACRON}": "bar",
        "\N{COMBINING OVERLINE}": "bar",
    },
}


def spell_out_what_cannot_be_encoded() -> None:
    """From now on, standard output and error write `sigma` if they have no `σ`."""
    codecs.register_error(_HANDLER, _spell_out)
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(errors=_HANDLER)  # its code page may be needed for a file's name
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Other programs will read this as UTF-8, and of a code page only ASCII is that too.
        unicode = codecs.lookup(sys.stdout.encoding).name.startswith("utf")
        encoding = sys.stdout.encoding if unicode else "ascii"
        sys.stdout.reconfigure(encoding=encoding, errors=_HANDLER, newline="\n")


def as_printed(text: str) -> str:
    """`text` as standard output will show it, so that columns can be measured."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    # A whole exponent at once, since a code page may have some of its digits.
    if raised := re.match("[⁺⁻⁰¹²³⁴-⁹]+", text[start : start + 9]):
        continued = start > 0 and text[start - 1] in "¹²³"
        return "^" * (not continued) + "".join(map(_in_ascii, raised[0])), start + raised.end()
    return _in_ascii(text[start]), start + 1


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    if (plain := unicodedata.normalize("NFKD", character)) != character:
        return "".join(_in_ascii(part) for part in plain if not unicodedata.combining(part))
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return character.encode("ascii", "backslashreplace").decode("ascii")
