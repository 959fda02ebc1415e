"""Loads a drawing through ezdxf, and keeps what ezdxf does not: the line on which each entity begins."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO, StringIO, TextIOWrapper
from typing import TextIO

from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from trussfe.errors import ModelError
from trussfe.messages import Place
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.signs import BINARY_DXF, is_dwg
from trussfe.reading.tables.report import refusal

MAX_BYTES = 2**28
# The codes of DXF's tags.
_TYPE = 0
_HANDLE = 5
_VARIABLE = 9
_COMMENT = 999

_FIRST_HANDLE = 1 << 60  # for the entities that have none, as in old drawings; far above any program's own
_KEEP_APART = "backslashreplace"  # for bytes that the code page lacks, so that different names stay different
_SAVE_AGAIN = "save it again as DXF from your CAD program"

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # else its remarks go to standard error


class DxfFile:
    def __init__(self, file: File) -> None:
        self.name = file.name
        self.line = 1  # the latest that was looked at, where any damage is reported
        self.unit_code = 0  # not asked of ezdxf, which says metres for a drawing that has no header
        self._lines: dict[str, int] = {}  # by handle
        is_binary = file.data.startswith(BINARY_DXF)
        if is_dwg(file.data):
            raise refusal(file.name, f"this is a DWG drawing, which trussfe cannot read; {_SAVE_AGAIN}")
        if len(file.data or file.text) > MAX_BYTES:
            raise refusal(file.name, "this drawing is larger than 256 MB; save only the structure's lines")
        with self.guarded():
            if is_binary:
                tags = binary_tags_loader(file.data, errors=_KEEP_APART)
            else:
                tags = ascii_tags_loader(_text_of(file), skip_comments=False)  # they take lines too
            self.drawing = Drawing.load(self._watched(tags))

    def place(self, entity: DXFEntity) -> Place:
        self.line = self._lines.get(str(entity.dxf.handle).upper(), self.line)
        return Place(self.name, self.line)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """On a damaged file, ezdxf may fail with any kind of exception."""
        try:
            yield
        except (ModelError, MemoryError):
            raise
        except Exception:
            place = Place(self.name, self.line)
            raise refusal(place, f"this is no DXF drawing, or it is damaged; {_SAVE_AGAIN}") from None

    def _watched(self, tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
        """Passes the tags on. It notes the drawing's unit, and the line of each entity by its handle."""
        section = ""
        seen_sections = set()
        previous = DXFTag(_TYPE, "")
        entity_line = 0  # of an entity whose handle has not come yet
        for index, tag in enumerate(tags):
            self.line = 2 * index + 2  # every tag takes two lines
            if tag.code == _COMMENT:
                continue
            if tag.code == _TYPE:
                tag = DXFTag(_TYPE, tag.value.strip())

            if entity_line and tag.code == _HANDLE:
                self._lines[tag.value.strip().upper()] = entity_line
                entity_line = 0
            elif entity_line and tag.code == _TYPE:  # the entity has ended without a handle, so it is given one
                handle = f"{_FIRST_HANDLE + entity_line:X}"
                self._lines[handle] = entity_line
                entity_line = 0
                yield DXFTag(_HANDLE, handle)

            if previous == (_TYPE, "SECTION"):
                section = tag.value
                if section in seen_sections:  # ezdxf would keep only the last
                    problem = f"this is a second {section} section, but a drawing has only one"
                    raise refusal(Place(self.name, self.line), f"{problem}; {_SAVE_AGAIN}")
                seen_sections.add(section)
            elif previous == (_VARIABLE, "$INSUNITS"):
                self.unit_code = int(tag.value)
            elif tag == (_TYPE, "ENDSEC"):
                section = ""
            elif tag.code == _TYPE and section in ("BLOCKS", "ENTITIES"):
                entity_line = self.line
            previous = tag
            yield tag


def _text_of(file: File) -> TextIO:
    """A file that still has its bytes names its code page, which ezdxf knows."""
    if not file.data:
        return StringIO(file.text)
    encoding = dxf_stream_info(TextIOWrapper(BytesIO(file.data), "ascii", "ignore")).encoding
    return TextIOWrapper(BytesIO(file.data), encoding, _KEEP_APART)
