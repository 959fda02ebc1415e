"""The straight lines and the points of a drawing, in world coordinates, with every block put in its place."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from ezdxf.math import Matrix44, Vec3

from trussfe.messages import Place
from trussfe.reading.formats.programs.dxf.blocks import check_blocks
from trussfe.reading.formats.programs.dxf.document import DxfFile
from trussfe.reading.formats.programs.dxf.layers import NOT_PLOTTED, Layers, is_invisible
from trussfe.reading.formats.programs.rows import LARGEST
from trussfe.reading.tables.report import quoted, refusal

LEAVE_OUT = "if it is no part of the structure, delete it or freeze its layer"

_ANNOTATIONS = (
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "TOLERANCE", "ACAD_TABLE", "LEADER", "MLEADER", "MULTILEADER", "SHAPE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "HATCH", "MPOLYGON", "SOLID", "WIPEOUT", "IMAGE"),
    *("XLINE", "RAY", "VIEWPORT", "LIGHT", "OLEFRAME", "OLE2FRAME", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY"),
)
_WITH_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "INSERT")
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
        self.passed_over: Counter[str] = Counter()  # what is no member, by its kind
        self.hidden: dict[str, Place] = {}  # the layers that have lines but are frozen or off
        self.not_plotted: dict[str, Place] = {}  # the same for Defpoints
        self.problems: dict[str, Place] = {}  # where each is first found
        with document.guarded():
            self._layers = Layers(document.drawing)
            shown_blocks = check_blocks(document, self._layers)
            self._add_all(document.drawing.modelspace(), Matrix44(), "0")
            self._count_other_spaces(set(shown_blocks))

    def _add_all(self, entities: Iterable[Any], matrix: Matrix44, outer_layer: str) -> None:
        for entity in entities:
            kind = entity.dxftype()
            place = self.document.place(entity)
            layer = self._layers.of(entity, outer_layer)
            if kind in _ANNOTATIONS:
                self.passed_over[kind] += 1
            elif is_invisible(entity):
                self.passed_over[f"invisible {kind}"] += 1
            elif self._layers.leaves_out(entity, layer):
                self._leave_out(kind, layer, place)
            elif kind == "INSERT":
                copies = entity.multi_insert() if entity.mcount > 1 else [entity]
                for copy in copies:
                    self._add_all(entity.block(), copy.matrix44() @ matrix, layer)
            else:
                self._add(entity, matrix, layer, place)

    def _leave_out(self, kind: str, layer: str, place: Place) -> None:
        if kind not in _WITH_LINES:
            self.passed_over[f"{kind} on layer {quoted(layer)}"] += 1
        elif layer.lower() == NOT_PLOTTED:
            self.not_plotted.setdefault(layer, place)
        else:
            self.hidden.setdefault(layer, place)

    def _count_other_spaces(self, shown_blocks: set[str]) -> None:
        """Paper space, and the blocks that are only defined. CAD programs begin their own blocks with * or _."""
        for block in self.document.drawing.blocks:
            if block.is_any_paperspace:
                kinds = [entity.dxftype() for entity in block]
                self.passed_over.update(f"{kind} in paper space" for kind in kinds if kind != "VIEWPORT")
            elif block.name not in shown_blocks and not block.name.startswith(("*", "_", "$")):
                self.passed_over["BLOCK that the model space does not show"] += 1

    def _add(self, entity: Any, matrix: Matrix44, layer: str, place: Place) -> None:
        kind = entity.dxftype()
        if problem := _problem(entity):
            self.problems.setdefault(f"{problem}; {LEAVE_OUT}", place)
        elif kind == "POINT":
            self.points.append(Mark(_placed([entity.dxf.location], matrix, place), layer, place))
        elif kind == "CIRCLE":
            centre = entity.ocs().to_wcs(entity.dxf.center)
            self.circles.append(Mark(_placed([centre], matrix, place), layer, place))
            self.passed_over["CIRCLE around a node"] += 1  # any other is refused
        else:
            corners = _placed(_corners(entity), matrix, place)
            self.lines += [Mark(ends, layer, place) for ends in pairwise(corners)]
            if len(corners) < 2:
                self.passed_over[f"{kind} with no side"] += 1
            elif entity.dxf.thickness:
                self.passed_over[f"thickness of a {kind}"] += 1


def _problem(entity: Any) -> str:
    """Why the entity cannot be read; empty if it can."""
    kind = entity.dxftype()
    if kind == "POINT" and entity.dxf.thickness:
        return "this POINT has a thickness, so it looks like a line; draw a LINE for a member"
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
