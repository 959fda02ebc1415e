"""Turns how people write numbers into plain arithmetic, and refuses what only looks like arithmetic."""

import re

from trussfe.messages import Message, MessageKind
from trussfe.reading.tables.report import Unreadable, quoted

LOST_POWER = MessageKind(
    "lost-power-of-ten", "warning", "A value such as 2*10-4 is read as a subtraction, but may be a power of ten."
)
FEET_MINUS_INCHES = MessageKind(
    "feet-minus-inches", "warning", "A value such as 12 ft - 6 in is read as a subtraction, but may be feet and inches."
)

MAX_LENGTH = 1000

_SIGNS = str.maketrans("−–‒‐‑－×÷’′″”⁄\u00a0\u202f\u2009", "------*/''\"\"/   ")
_VULGAR = dict(zip("½¼¾⅛⅜⅝⅞", ["1/2", "1/4", "3/4", "1/8", "3/8", "5/8", "7/8"], strict=True))
# The long patterns stay text until they are needed, since compiling them would slow every start.
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DAY = r"(?:0?[1-9]|[12]\d|3[01])"
_DATE = (
    rf"\d{{4}}([-/])\d\d\1\d\d|(?:19|20)\d\d([-/.])(?:0?[1-9]|1[0-2])\2{_DAY}|(?:\d\d?[-/]){{2}}(?:19|20)\d\d"
    rf"|(?!(?:1[3-9]|[23]\d)\D(?:1[3-9]|[23]\d)){_DAY}([-/.]){_DAY}\3(?:19|20)?\d\d|0[1-9][-/]\d\d?|\d\d?[-/]0[1-9]"
)
_NAMED_DATE = rf"(?i){_DAY}[-/ ]{_MONTH}(?:[-/ ]\d+)?|{_MONTH}[-/ ]\d+"

_FEET = r"(?:(?:ft|feet|foot)(?![^\W\d])|'(?!'))"
_INCHES = r"(?:(?:in|inch|inches)\b|\"|'')"
_START = r"(?<![\w.])"
_MIXED = rf"{_START}(\d{{1,15}})( +|-)(\d+)/(\d+)(?:(?![\w.^])|(?={_INCHES}|{_FEET}))"
_FEET_AND_INCHES = (
    rf"{_START}(\d+) *({_FEET})( *-? *)(?:(\d+)[- ]+(?=\d+/))?(\d+/[1-9]\d*|\d+\.?\d*|\.\d+) *({_INCHES})?"
)
_MAY_BE_IMPERIAL = re.compile(r"""['"]|\d *(?:ft|feet|foot)|\d[ -]+\d+/""")


def plain(text: str, doubts: list[Message]) -> str:
    """The text as plain arithmetic. Adds to `doubts` what can be read, but may not be what was meant.

    Here and below, a cheap test stands before each pattern, so that most cells meet none.
    """
    if len(text) > MAX_LENGTH:
        raise Unreadable(f"{quoted(text)} is longer than {MAX_LENGTH:,} characters; split it up with parameters")
    if not text.isascii():
        text = _with_plain_signs(text)
    text = text.strip()
    _refuse_lookalikes(text)
    if _has_grouped_thousands(text):
        return text.replace(" ", "").replace("'", "")
    if "10-" in text:
        doubts += _lost_power(text)
    if _MAY_BE_IMPERIAL.search(text):
        text = _from_imperial(text, doubts)
    return text.replace(" 1/K", " /K").replace(" 1/°C", " /°C").replace(" 1/degC", " /degC")


def _with_plain_signs(text: str) -> str:
    if re.search(r"\d ?[×·] ?10([-−]\d\d?|[1-9]|1[0-2])(?![\d.^])", text):  # what a CSV file keeps of 2×10⁸
        remedy = "write a power of ten as in 2e8, or multiply with *"
        raise Unreadable(f"{quoted(text)} may have lost a superscript; {remedy}")
    return re.sub(f" ?([{''.join(_VULGAR)}])", lambda sign: f" {_VULGAR[sign[1]]}", text.translate(_SIGNS))


def _refuse_lookalikes(text: str) -> None:
    """Each of these is sound arithmetic, but was probably meant as something else."""
    if text.startswith("(") and re.fullmatch(r"\([\d.,]+\)", text):
        raise Unreadable(f"{quoted(text)} may be an accountant's negative number; write it with or without a minus")
    if not text.strip("0123456789-/.") and re.fullmatch(_DATE, text):
        raise date_error(text, ", or put spaces around the signs if it is arithmetic")
    if " -" in text and re.fullmatch(r"[-+]?[\d.]+ +-[\d.]+", text):
        raise Unreadable(
            f"{quoted(text)} may be two numbers; separate them, or put a space after the minus to subtract"
        )


def _has_grouped_thousands(text: str) -> bool:
    """Such as `12 500` or `12'500.5`."""
    if " " not in text and "'" not in text:
        return False
    return bool(re.fullmatch(r"[-+]?\d{1,3}([ ']\d{3})+(\.\d*)?", text))


def _lost_power(text: str) -> list[Message]:
    match = re.match(r"[-+]?[\d.]+ ?\* ?10-(\d\d?)(?![\d.*/])", text)
    if not match:
        return []
    return [Message(LOST_POWER, f"{quoted(text)} subtracts {match[1]}; for a power of ten, write 10^-{match[1]}")]


def _from_imperial(text: str, doubts: list[Message]) -> str:
    """Feet with inches and mixed fractions become sums, and primes become units."""
    text = re.sub(_FEET_AND_INCHES, lambda match: _feet_and_inches(match, doubts), text)
    text = re.sub(_MIXED, _mixed_fraction, text)
    text = re.sub(r"(?<=[\d)]) ?(\"|'')", " in", text)
    return re.sub(r"(?<=[\d)]) ?'(?!\d)", " ft", text)


def is_named_date(text: str) -> bool:
    """Such as `2-Jan`, which is what a spreadsheet makes of 1/2."""
    return bool(re.fullmatch(_NAMED_DATE, text))


def date_error(text: str, otherwise: str = "") -> Unreadable:
    cause = "a spreadsheet may have made it from a number, so type that again"
    return Unreadable(f"{quoted(text)} looks like a date; {cause}{otherwise}")


def _stands_alone(match: re.Match[str], unit: str = "") -> bool:
    """Whether it fills the text or a pair of brackets, but for a sign before it and perhaps a unit after it."""
    before = match.string[: match.start()]
    after = match.string[match.end() :]
    return bool(re.search(r"(^|\()[-+ ]*$", before) and re.match(rf" *{unit}($|\))", after))


def _feet_and_inches(match: re.Match[str], doubts: list[Message]) -> str:
    """A sum in brackets, or the text unchanged. On a drawing, the dash in 12'-6" joins the inches to the feet."""
    feet, foot_mark, joint, whole, part, inch_mark = match.groups()
    top, _, bottom = part.partition("/")
    inches = float(whole or 0) + float(top) / float(bottom or 1)
    as_sum = f"({feet} ft + ({whole or 0} + {top} / {bottom or 1}) in)"
    if "-" not in joint:
        return as_sum if inch_mark else match[0]

    has_prime = foot_mark == "'"
    looks_joined = has_prime or joint == "-"  # and not like the minus in `12 ft - 6 in`
    stands_alone = _stands_alone(match)
    if not inch_mark and not (looks_joined and stands_alone):
        return match[0]
    if not looks_joined:
        if inches < 12 and stands_alone:
            doubt = (
                f"{quoted(match[0])} is read as a subtraction; for feet and inches write it without the spaces around"
                f" the dash, or to subtract write {feet} ft - ({inches:g} in)"
            )
            doubts.append(Message(FEET_MINUS_INCHES, doubt))
        return match[0]
    if inches < 12 and (has_prime or (inch_mark and stands_alone)):
        return as_sum
    raise Unreadable(
        f"{quoted(match[0])} may be feet and inches, or a subtraction; write ({feet} ft + {inches:g} in), or put"
        " the units in letters and spaces around the minus"
    )


def _mixed_fraction(match: re.Match[str]) -> str:
    """`6 1/2` is six and a half. So is `6-1/2` before inches or feet; elsewhere it could be five and a half."""
    whole, joint, top, bottom = match.groups()
    if not 0 < int(top) < int(bottom):
        return match[0]
    inches_or_feet = f"(?:{_INCHES}|{_FEET})"
    is_imperial = re.match(f" *{inches_or_feet}", match.string[match.end() :])
    if joint != "-" or (is_imperial and _stands_alone(match, inches_or_feet)):
        return f"({whole} + {top} / {bottom})"
    is_on_a_ruler = int(bottom) in (2, 4, 8, 16, 32, 64)
    is_whole_text = match.string.lstrip("+-") == match[0]
    if is_imperial or (is_on_a_ruler and is_whole_text):
        raise Unreadable(
            f"{quoted(match[0])} may be a whole number with a fraction, or a subtraction; write"
            f" {int(whole) + int(top) / int(bottom):g} or {whole} - {top}/{bottom}"
        )
    return match[0]
