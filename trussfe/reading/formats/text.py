"""From the bytes of a file to text. Nothing is judged by how often letters occur, since a table has too few."""

import codecs
import re

from trussfe.messages import MessageKind, Place
from trussfe.reading.tables.report import Report, refusal

NOT_UTF8 = MessageKind("not-utf8", "note", "A file is not UTF-8, so it is read as Windows-1252.")

_UTF32_MARKS = (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)
_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_HEAD = 200  # bytes that a file is judged on
_INVISIBLE = {"\ufeff": "", "\u200b": "", "\u2060": "", "\u00a0": " ", "\u202f": " ", "\u2009": " "}
_NOT_TEXT = "this is not text, or it is damaged; save it again as UTF-8"


def is_binary(data: bytes) -> bool:
    """Only UTF-32 has three zero bytes in a row and is still text."""
    is_gzip = data.startswith(b"\x1f\x8b")
    return is_gzip or (b"\0\0\0" in data[:_HEAD].rstrip(b"\0") and not data.startswith(_UTF32_MARKS))


def decode(data: bytes, name: str, report: Report) -> str:
    """The text of the file `name`, with Unix line ends, and without what copying and pasting leave behind."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise refusal(name, _NOT_TEXT) from None
        text = _as_windows_text(data)
        message = "this is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8"
        report.add(NOT_UTF8, Place(name, data.count(b"\n", 0, error.start) + 1), message)
    text = _cleaned(text)
    if "\0" in text:
        raise refusal(Place(name, text.count("\n", 0, text.index("\0")) + 1), _NOT_TEXT)
    return text


def _encoding_of(data: bytes) -> str:
    if data.startswith(_UTF32_MARKS):
        return "utf-32"
    if data.startswith(_UTF16_MARKS):
        return "utf-16"
    head = data[:_HEAD]
    if 4 * head.count(0) <= len(head):
        return "utf-8"
    # UTF-16 without its mark: one byte of every digit is zero.
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _as_windows_text(data: bytes) -> str:
    """All of it, or only its stray bytes if it is mostly UTF-8."""
    text = data.decode("utf-8-sig", "surrogateescape")
    stray_bytes = len(re.findall("[\udc80-\udcff]", text))
    sound_letters = len(re.findall("[\x80-\ud7ff\ue000-\U0010ffff]", text))
    if stray_bytes > sound_letters:
        text = data.removeprefix(codecs.BOM_UTF8).decode("ascii", "surrogateescape")
    # Other letters stand in for the five bytes that Windows-1252 lacks, so that different ids stay different.
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(256 + byte) for byte in range(128, 256)}
    return text.translate(letters)


def _cleaned(text: str) -> str:
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):  # pasted with its Markdown fence
        text = re.sub(r"(?m)^```\w* *$", "", text)
    if not text.isascii():
        for character, plain in _INVISIBLE.items():
            text = text.replace(character, plain)
    return text
