"""Checks the blocks of a drawing before any is put in place, since a few blocks within blocks can make billions."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from trussfe.reading.formats.programs.dxf.document import DxfFile
from trussfe.reading.formats.programs.dxf.layers import Layers, is_invisible
from trussfe.reading.formats.programs.rows import MAX_ROWS
from trussfe.reading.tables.report import quoted, refusal

MAX_DEPTH = 50  # of blocks within blocks
_SHOWN_LAYER = ""  # in place of the layer of an insert that is not left out


class _Size(NamedTuple):
    entities: int  # with each side of a polyline as one
    depth: int  # of the blocks within it


def check_blocks(document: DxfFile, layers: Layers) -> list[str]:
    """Returns the names of the blocks that the model space shows. Raises if they cannot all be put in place."""
    counter = _BlockCounter(document, layers)
    counter.size_of(document.drawing.modelspace(), "0", 0)
    return list(counter.sizes)


class _BlockCounter:
    """Each block is counted once, however often it is inserted."""

    def __init__(self, document: DxfFile, layers: Layers) -> None:
        self.document = document
        self.layers = layers
        self.sizes: dict[str, _Size] = {}

    def size_of(self, entities: Iterable[Any], outer_layer: str, level: int) -> _Size:
        """`level` is the number of blocks around these entities."""
        count = 0
        depth = 0
        for entity in entities:
            kind = entity.dxftype()
            if kind in ("INSERT", "LWPOLYLINE", "POLYLINE") and self._is_shown(entity, outer_layer):
                size = self._inserted(entity, level) if kind == "INSERT" else _Size(max(len(entity) - 1, 1), 0)
                count += size.entities
                depth = max(depth, size.depth)
            else:
                count += 1
            if count > MAX_ROWS:
                problem = f"with its blocks, the drawing has more than {MAX_ROWS:,} entities"
                raise refusal(self.document.place(entity), f"{problem}; split it up")
        return _Size(count, depth)

    def _is_shown(self, entity: Any, outer_layer: str) -> bool:
        return not is_invisible(entity) and not self.layers.leaves_out(entity, self.layers.of(entity, outer_layer))

    def _inserted(self, insert: Any, level: int) -> _Size:
        place = self.document.place(insert)
        block = insert.block()
        name = quoted(insert.dxf.name)
        if block is None or block.block_record.is_xref:
            raise refusal(place, f"block {name} is not in this file; if it is an external reference, bind it")
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            raise refusal(place, f"block {name} is clipped, so it has lines that are not shown; explode and trim it")
        if block.name not in self.sizes and level < MAX_DEPTH:
            self.sizes[block.name] = self.size_of(block, _SHOWN_LAYER, level + 1)
        size = self.sizes.get(block.name)
        if size is None or level + size.depth >= MAX_DEPTH:
            raise refusal(place, f"block {name} contains itself, or lies {MAX_DEPTH} blocks deep; explode it")
        copies = max(insert.dxf.row_count, 1) * max(insert.dxf.column_count, 1)
        return _Size(copies * (1 + size.entities), 1 + size.depth)
