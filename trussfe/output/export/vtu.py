"""Results as a VTK unstructured grid, for ParaView: a point for each node, and a line for each member.

An arm adds a point for its tip, and a line with no force. The lines of springs come last. These have the number 0.
"""

import base64
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

from trussfe.errors import printable
from trussfe.messages import MessageKind, Messages
from trussfe.model import Floats, Model, features
from trussfe.model.units import results_of
from trussfe.output.pages.layouts import labelled
from trussfe.results.peaks import signed_peak
from trussfe.results.results import Results

VTU_FILE = features.Capability(
    "a VTU file",
    supports=(
        *features.LINEAR_STATICS,
        features.ONE_SIDED_BARS,
        features.LIFTING_SUPPORTS,
        features.SECOND_ORDER,
        features.LARGE_DISPLACEMENT,
        features.FOUNDATIONS,
        features.CABLES,
        features.PRESTRESSED_BARS,
    ),
    leaves_out={
        features.MOVING_LOADS: "The file has only the cases that stand still, and a warning names the others.",
        features.EARTHQUAKES: "The file has only the cases that stand still, and a warning names the others.",
    },
)
MOVING_LEFT_OUT = MessageKind(
    "vtu-without-moving-cases",
    "warning",
    "A VTU file holds one state for each case, so it leaves out moving and seismic cases.",
)

LINE = 3  # VTK's number for this kind of cell
_TYPES = {"Float64": "<f8", "Int64": "<i8", "UInt8": "u1"}


class _ResultArray(NamedTuple):
    name: str
    result: str  # the result whose unit it has
    values: Floats


def vtu(results: Results, cases: Sequence[int]) -> Iterator[str]:
    """The text of the file, with the results of these cases."""
    VTU_FILE.require(results.model)
    return _text(results, cases)


def left_out(model: Model) -> Messages:
    """A warning if the model has cases that the file cannot hold."""
    messages = Messages()
    varying = model.cases.varying()
    if varying:
        messages.add(MOVING_LEFT_OUT, f"the VTU file leaves out {model.cases.described(varying)}; use --format xlsx")
    return messages


def _text(results: Results, cases: Sequence[int]) -> Iterator[str]:
    model = results.model
    nodes = len(model.nodes.ids)
    members = len(model.members.ids)
    skeleton = results.system.geometry.skeleton()
    arms = len(skeleton.arms)
    spring_ends = model.springs.ends if model.springs else np.zeros((0, 2), dtype=int)
    ends = np.concatenate([skeleton.members, skeleton.arms, spring_ends])
    lines = len(ends)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'
    yield f'<UnstructuredGrid>\n<Piece NumberOfPoints="{nodes + arms}" NumberOfCells="{lines}">\n'

    yield "<Points>\n"
    yield _array("Points", skeleton.points)
    yield "</Points>\n<Cells>\n"
    yield _array("connectivity", ends.ravel(), "Int64")
    yield _array("offsets", 2 * np.arange(1, lines + 1), "Int64")
    yield _array("types", np.full(lines, LINE), "UInt8")

    yield "</Cells>\n<PointData>\n"
    yield _array("node number", np.pad(np.arange(1, nodes + 1), (0, arms)), "Int64")
    for case in cases:
        yield from _labelled_arrays(results, case, _of_nodes(results, case))

    yield "</PointData>\n<CellData>\n"
    yield _array("member number", np.pad(np.arange(1, members + 1), (0, lines - members)), "Int64")
    for case in cases:
        yield from _labelled_arrays(results, case, _of_members(results, case, lines))
        yield from _labelled_arrays(results, case, _of_springs(results, case, lines))
    yield "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"


def _labelled_arrays(results: Results, case: int, arrays: Iterable[_ResultArray]) -> Iterator[str]:
    prefix = "" if results.cases == ["default"] else f"{results.cases[case]}: "
    for array in arrays:
        yield _array(prefix + labelled(array.name, array.result, results.model.units), array.values)


def _of_nodes(results: Results, case: int) -> Iterator[_ResultArray]:
    model = results.model
    displacements = np.zeros((len(model.nodes.ids), 6))
    displacements[:, model.dofs] = results.displacements[case]
    if results.system.geometry.arms:
        sizes = np.repeat([model.units.size("u"), model.units.size("rz")], 3)
        displacements = results.system.geometry.skeleton_movements(displacements * sizes) / sizes
    reactions = np.zeros(displacements.shape)
    reactions[model.supports.node[:, None], model.dofs] = results.reactions[case]
    yield _ResultArray("displacement", "u", displacements[:, :3])
    yield _ResultArray("reaction", "fx", reactions[:, :3])
    if model.type != "truss":
        yield _ResultArray("rotation", "rz", displacements[:, 3:])
        yield _ResultArray("reaction moment", "mz", reactions[:, 3:])


def _of_members(results: Results, case: int, lines: int) -> Iterator[_ResultArray]:
    """One value for each member: the one of greatest magnitude anywhere along it, with its sign."""
    model = results.model
    geometry = results.system.geometry
    of_bars = results.bar_results(case) if len(geometry.bars) else {}
    of_beams = results_of(model.dofs, "extremes", model.members.bed_directions) if len(geometry.beams) else []
    for name in dict.fromkeys([*of_beams, *of_bars]):
        values = np.full(lines, np.nan)
        values[geometry.bars] = of_bars.get(name, np.nan)
        if name in of_beams:
            least, _, most, _ = results.extremes(case, name)
            values[geometry.beams] = signed_peak(least, most)
        if not np.isnan(values).all():
            yield _ResultArray(name, name, values)
    if results.solution.slack is not None:
        slack = results.solution.slack[:, case]
        yield _ResultArray("slack", "strain", np.pad(slack, (0, lines - len(slack))))


def _of_springs(results: Results, case: int, lines: int) -> Iterator[_ResultArray]:
    """What each spring puts on its start node. The springs are the last lines."""
    model = results.model
    if not model.springs:
        return
    _, forces = np.split(results.springs[case], 2, axis=1)
    values = np.full((lines, 6), np.nan)
    of_springs = values[lines - len(forces) :]
    of_springs[:] = 0
    of_springs[:, model.dofs] = forces
    yield _ResultArray("spring force", "fx", values[:, :3])
    if model.type != "truss":
        yield _ResultArray("spring moment", "mz", values[:, 3:])


def _array(name: str, values: Floats, kind: str = "Float64") -> str:
    """A DataArray element: the length of the bytes and then the bytes, in base 64."""
    data = values.astype(_TYPES[kind]).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    attributes = f'type="{kind}" Name={quoteattr(printable(name))}'
    if values.ndim > 1:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
    return f'<DataArray {attributes} format="binary">{text}</DataArray>\n'
