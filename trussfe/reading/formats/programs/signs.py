"""How these files are known by their content. Every text file may be asked, so this imports no reader."""

import re
from collections.abc import Iterator

BINARY_DXF = b"AutoCAD Binary DXF"
_DXF_IN_A_CODE_PAGE = re.compile(
    rb"( *999 *\r?\n.*\n)* *0\s+SECTION\s+2\s+HEADER\s(?s:.{0,2000}?)\$DWGCODEPAGE\s+3\s+(?!(?i:ANSI_1252))\S"
)

# The values in a row of Frame3DD's first three tables.
NODE_WIDTH = 5
SUPPORT_WIDTH = 7
ELEMENT_WIDTH = 13


def is_dwg(data: bytes) -> bool:
    return bool(re.match(rb"AC10\d\d\0", data))


def is_binary_drawing(data: bytes) -> bool:
    """Whether its reader needs its bytes. So it does for text in a code page that other text files cannot have."""
    return data.startswith(BINARY_DXF) or is_dwg(data) or bool(_DXF_IN_A_CODE_PAGE.match(data))


def resembles_dxf(head: str) -> bool:
    """It opens a section, perhaps after comments."""
    return bool(re.match(r"( *999 *\n.*\n)* *0 *\nSECTION *\n *2 *\n", head))


def resembles_nastran(head: str) -> bool:
    """It has a line that ends a part of a deck, or else a GRID card."""
    if re.search(r"(?im)^ *(BEGIN +BULK|CEND) *(\$|$)", head):
        return True
    return bool(re.search(r"(?im)^GRID\*? *[ ,\t] *\d+ *(, *\d* *,|[ \t]{4})[ \t\d+-]*\.", head))


def frame3dd_lines(text: str) -> Iterator[list[str]]:
    """The words of each line, without comments."""
    for line in re.finditer("(?m)^.*", text):
        yield re.sub('[%#?].*|[,;"]', " ", line[0]).split()


def resembles_frame3dd(head: str) -> bool:
    """After a title come the nodes, the supports and the elements, each with its count."""
    lines = frame3dd_lines(head)
    next(lines)  # the title
    rows = (words for words in lines if words)
    seen = 0
    for width in (NODE_WIDTH, SUPPORT_WIDTH, ELEMENT_WIDTH):
        count = next(rows, [])
        if len(count) != 1 or not re.fullmatch("[0-9]{1,9}", count[0]):
            return False
        rows_to_check = 1 if width == ELEMENT_WIDTH else int(count[0])
        for _ in range(rows_to_check):
            if len(next(rows, [])) != width:
                head_has_ended = next(rows, None) is None  # as it may, in a long file
                return head_has_ended and seen > 500
            seen += 1
    return True
