"""Any text, escaped for pdflatex and the fonts that every installation has."""

import re
import unicodedata

from trussfe.errors import printable

MOST_CHARACTERS = 600  # of one word or name: TeX cannot measure a box of much more than five metres

_SMALL_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"}
_SMALL_GREEK["λ"] = "lambda"  # Unicode spells it without the b
_CAPITAL_GREEK = {letter: _SMALL_GREEK[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_SYMBOLS = {"√": "surd", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "→": "rightarrow", "∞": "infty"}
SIGN_NAMES = _SMALL_GREEK | _CAPITAL_GREEK | _SYMBOLS  # of the commands that set them in mathematics
_RAISED = dict(zip("⁻⁰⁴⁵⁶⁷⁸⁹", "-0456789", strict=True))  # the fonts have ¹, ² and ³
_MATHEMATICS = {
    **{sign: f"\\{name}" for sign, name in SIGN_NAMES.items()},
    **{sign: f"{{}}^{{{plain}}}" for sign, plain in _RAISED.items()},
    "−": "-",
}
_ESCAPES = str.maketrans(
    {
        **{sign: rf"\ensuremath{{{tex}}}" for sign, tex in _MATHEMATICS.items()},
        **{sign: "\\" + sign for sign in "#$%&_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # they would be options of a line break
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
    }
)
# What the T1 fonts have: Latin-1, most of Latin Extended-A, and common punctuation.
_UNSETTABLE = re.compile(f"[^ -~¡-ž–—‘’“”„…€{''.join(_MATHEMATICS)}]|[ĦħĸĿŀŉŦŧ]")
_LONG_WORD = re.compile(rf"(\S{{{MOST_CHARACTERS}}})\S+")
_LIGATURE = re.compile(r"([-,'])(?=\1)")


def words(text: str) -> str:
    """A character that pdflatex cannot set is given by its code point."""
    text = printable(unicodedata.normalize("NFC", text))
    text = _UNSETTABLE.sub(lambda match: f"[U+{ord(match[0]):04X}]", text)
    text = _LONG_WORD.sub(r"\1...", text)
    return _LIGATURE.sub(r"\1{}", text.translate(_ESCAPES))


def unbroken(text: str) -> str:
    """For a place where no line can break."""
    if len(text) > MOST_CHARACTERS:
        text = text[:MOST_CHARACTERS] + "..."
    return words(text)
