"""Reads a drawing as the nodes and members of a model, and says what it found."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.dxf.document import DxfFile
from trussfe.reading.formats.programs.dxf.entities import Entities
from trussfe.reading.formats.programs.dxf.network import LineNetwork
from trussfe.reading.tables.raw import Found, RawTable
from trussfe.reading.tables.report import FileError, InputProblem, quoted, refusal

DRAWING_SIZE = MessageKind(
    "drawing-size", "note", "This is the size of a drawing in the unit that was read, and these are its groups."
)
ANNOTATIONS = MessageKind(
    "drawing-annotations", "note", "What is no member in a drawing, such as a text or a dimension, is passed over."
)
NOT_PLOTTED_LINES = MessageKind(
    "lines-on-defpoints", "warning", "A drawing has lines on the layer Defpoints, and they are left out."
)
HIDDEN_LAYERS = MessageKind(
    "hidden-layers", "warning", "A drawing has lines on layers that are frozen or off, and they are left out."
)

_MOST_NAMED = 40
_UNITS = {0: "", 1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 13: "um", 14: "dm"}  # by $INSUNITS


def read(file: File) -> Iterator[Found]:
    document = DxfFile(file)
    entities = Entities(document)
    if entities.problems:
        raise FileError(*(InputProblem(place, problem) for problem, place in entities.problems.items()))
    if not entities.lines:
        remedy = "draw the members there, on a layer that is shown and is not Defpoints; paper space is not read"
        raise refusal(file.name, f"the drawing has no lines in its model space; {remedy}")
    network = LineNetwork(entities.lines, file.report)
    unit = _unit(document)
    network.add_points(entities.points)
    network.check_circles(entities.circles)
    network.check_gaps()
    network.check_layer_names()
    _describe(file, network, unit)
    _tell_what_is_left_out(file, entities, network)
    for found in network.rows().found():
        if isinstance(found, RawTable):
            _set_unit(found, unit, file)
        yield found


def _unit(document: DxfFile) -> str:
    code = document.unit_code
    if code not in _UNITS:
        remedy = f"set it to one of {listed([unit for unit in _UNITS.values() if unit], 9)}, or to unitless"
        raise refusal(document.name, f"trussfe does not know the drawing's unit, $INSUNITS = {code}; {remedy}")
    return _UNITS[code]


def _set_unit(table: RawTable, unit: str, file: File) -> None:
    for axis in "xyz":
        if axis in table.fields:
            table.fields[axis] = table.fields[axis]._replace(unit=unit, place=file.name)


def _describe(file: File, network: LineNetwork, unit: str) -> None:
    """CAD programs often save a unit that nobody chose, which the size shows at a glance."""
    size = " by ".join(f"{extent:g}" for extent in np.ptp(network.points, axis=0)[: network.dimension])
    layers = listed([quoted(layer) for layer in network.layers()])
    unit = unit or "in the model's unit of length, since it has none of its own"
    file.report.add(DRAWING_SIZE, file.name, f"the drawing measures {size} {unit}; its groups are {layers}")


def _tell_what_is_left_out(file: File, entities: Entities, network: LineNetwork) -> None:
    dots = Counter(f"line of no length on layer {quoted(dot.layer)}" for dot in network.dots)
    passed_over = entities.passed_over + dots
    if passed_over:
        kinds = listed([f"{count} {kind}" for kind, count in passed_over.items()], _MOST_NAMED)
        file.report.add(ANNOTATIONS, file.name, f"these are not members, and are passed over: {kinds}")
    if entities.hidden:
        layers = listed([quoted(layer) for layer in entities.hidden], _MOST_NAMED)
        first_place = next(iter(entities.hidden.values()))
        message = f"lines on layers that are frozen or off are left out: {layers}; show a layer if they are members"
        file.report.add(HIDDEN_LAYERS, first_place, message)
    for layer, place in entities.not_plotted.items():
        problem = f"lines on layer {quoted(layer)} are left out, since that layer is never plotted"
        file.report.add(NOT_PLOTTED_LINES, place, f"{problem}; if they are members, move them to another layer")
