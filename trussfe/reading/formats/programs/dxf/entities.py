"""The straight lines and the points of a drawing, in world coordinates, with every block put in its place."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3

from trussfe.messages import Place
from trussfe.reading.formats.programs.dxf.document import DxfFile
from trussfe.reading.formats.programs.rows import LARGEST, MAX_ROWS
from trussfe.reading.tables.report import quoted, refusal

MAX_DEPTH = 50  # of blocks within blocks
LEAVE_OUT = "if it is no part of the structure, delete it or freeze its layer"

_ANNOTATIONS = (
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "TOLERANCE", "ACAD_TABLE", "LEADER", "MLEADER", "MULTILEADER", "SHAPE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "HATCH", "MPOLYGON", "SOLID", "WIPEOUT", "IMAGE"),
    *("XLINE", "RAY", "VIEWPORT", "LIGHT", "OLEFRAME", "OLE2FRAME", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY"),
)
_CURVES = ("ARC", "ELLIPSE", "SPLINE", "HELIX")
_STRAIGHTEN = "a member must be straight, so draw it as several lines"


class Mark(NamedTuple):
    """A line has two points; a point, or the centre of a circle, has one."""

    points: tuple[Vec3, ...]
    layer: str
    place: Place


class Entities:
    def __init__(self, document: DxfFile) -> None:
        self.document = document
        self.lines: list[Mark] = []
        self.points: list[Mark] = []
        self.circles: list[Mark] = []
        self.annotations: Counter[str] = Counter()
        self.hidden: dict[str, Place] = {}  # the layers that have lines but are not shown
        self.problems: dict[str, Place] = {}  # where each is first found
        self._count = 0
        with document.guarded():
            self._layers = {layer.dxf.name.lower(): layer for layer in document.drawing.layers}
            self._spellings = {key: layer.dxf.name for key, layer in self._layers.items()}  # capitals do not matter
            self._add_all(document.drawing.modelspace(), Matrix44(), "0", 0)

    def _add_all(self, entities: Iterable[Any], matrix: Matrix44, outer_layer: str, depth: int) -> None:
        for entity in entities:
            kind = entity.dxftype()
            place = self.document.place(entity)
            self._spend(1, place)
            layer = _layer_of(entity)
            if layer == "0":  # what a block has on layer 0 takes the layer of its insert
                layer = outer_layer
            if layer.lower() == "defpoints" or (entity.dxf.is_supported("invisible") and entity.dxf.invisible):
                continue
            if self._is_hidden(kind, layer):
                if kind in ("LINE", "LWPOLYLINE", "POLYLINE", "INSERT"):
                    self.hidden.setdefault(layer, place)
            elif kind == "INSERT":
                self._add_block(entity, matrix, layer, depth, place)
            else:
                spelling = self._spellings.setdefault(layer.lower(), layer)
                self._add(entity, matrix, decode_dxf_unicode(spelling), place)

    def _is_hidden(self, kind: str, layer_name: str) -> bool:
        layer = self._layers.get(layer_name.lower())
        if layer is None:
            return False
        # A block on a layer that is only switched off still shows what it has on other layers.
        return layer.is_frozen() or (layer.is_off() and kind != "INSERT")

    def _spend(self, count: int, place: Place) -> None:
        """Counts entities, since a few blocks within blocks can make millions."""
        self._count += count
        if self._count > MAX_ROWS:
            raise refusal(place, f"with its blocks, the drawing has more than {MAX_ROWS:,} entities; split it up")

    def _add_block(self, insert: Any, matrix: Matrix44, layer: str, depth: int, place: Place) -> None:
        block = insert.block()
        name = quoted(insert.dxf.name)
        if block is None or block.block_record.is_xref:
            raise refusal(place, f"block {name} is not in this file; if it is an external reference, bind it")
        if depth == MAX_DEPTH:
            raise refusal(place, f"block {name} contains itself, or lies {MAX_DEPTH} blocks deep; explode it")
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            raise refusal(place, f"block {name} is clipped, so it has lines that are not shown; explode and trim it")
        self._spend(max(insert.dxf.row_count, 1) * max(insert.dxf.column_count, 1) - 1, place)
        copies = insert.multi_insert() if insert.mcount > 1 else [insert]
        for copy in copies:
            self._add_all(block, copy.matrix44() @ matrix, layer, depth + 1)

    def _add(self, entity: Any, matrix: Matrix44, layer: str, place: Place) -> None:
        kind = entity.dxftype()
        if kind in _ANNOTATIONS:
            self.annotations[kind] += 1
        elif problem := _problem(entity):
            self.problems.setdefault(f"{problem}; {LEAVE_OUT}", place)
        elif kind == "POINT":
            self.points.append(Mark(_placed([entity.dxf.location], matrix, place), layer, place))
        elif kind == "CIRCLE":
            centre = entity.ocs().to_wcs(entity.dxf.center)
            self.circles.append(Mark(_placed([centre], matrix, place), layer, place))
        else:
            corners = _placed(_corners(entity), matrix, place)
            self._spend(max(len(corners) - 2, 0), place)
            self.lines += [Mark(ends, layer, place) for ends in pairwise(corners)]


def _layer_of(entity: Any) -> str:
    if entity.dxf.is_supported("layer"):
        return entity.dxf.layer
    return entity.graphic_properties().get("layer", "0")  # of a kind that ezdxf does not know


def _problem(entity: Any) -> str:
    """Why the entity cannot be read; empty if it can."""
    kind = entity.dxftype()
    if kind in ("LINE", "POINT", "CIRCLE"):
        return ""
    if kind in _CURVES:
        return f"this {kind} is curved, but {_STRAIGHTEN}"
    if kind == "LWPOLYLINE":
        return _bulge_problem(entity, [bulge for (bulge,) in entity.get_points("b")])
    if kind != "POLYLINE":
        return f"trussfe reads only lines, polylines and points, not this {kind}"
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return "trussfe reads only lines, polylines and points, not this POLYLINE mesh"
    if entity.dxf.flags & (entity.CURVE_FIT_VERTICES_ADDED | entity.SPLINE_FIT_VERTICES_ADDED):
        return f"this POLYLINE is fitted to a curve, but {_STRAIGHTEN}"
    return _bulge_problem(entity, [vertex.dxf.bulge for vertex in entity.vertices])


def _bulge_problem(polyline: Any, bulges: list[float]) -> str:
    """Each vertex has the bulge of the side that starts there."""
    if not polyline.is_closed:
        bulges = bulges[:-1]
    if any(abs(bulge) > 1e-9 for bulge in bulges):
        return f"this {polyline.dxftype()} has an arc (a bulge), but {_STRAIGHTEN}"
    return ""


def _corners(entity: Any) -> list[Vec3]:
    """Of a line or a polyline. A flat polyline is drawn in a plane of its own, at its elevation."""
    if entity.dxftype() == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    corners = list(entity.vertices_in_wcs() if entity.dxftype() == "LWPOLYLINE" else entity.points_in_wcs())
    if entity.is_closed:
        corners += corners[:1]
    return corners


def _placed(points: list[Vec3], matrix: Matrix44, place: Place) -> tuple[Vec3, ...]:
    placed = tuple(matrix.transform_vertices(points))
    if not all(point.magnitude < LARGEST for point in placed):
        raise refusal(place, "this entity has a coordinate that is too large, or is no number; draw it again")
    return placed
