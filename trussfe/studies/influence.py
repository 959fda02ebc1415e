"""The influence line of one result."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.modelling import modelling_warnings
from trussfe.analysis.moving.deck import Deck, evenly_loaded
from trussfe.analysis.moving.decks import deck_of, readings_of
from trussfe.analysis.moving.gauges import Gauges, Readings
from trussfe.analysis.moving.lines import OFF
from trussfe.analysis.moving.support import INFLUENCE_LINES
from trussfe.analysis.statics.linear import solve_system
from trussfe.errors import AccuracyError, ModelError, listed
from trussfe.messages import Messages
from trussfe.model import DOFS, Floats, Model
from trussfe.model.moving import Path, PathError, Track, path_through
from trussfe.model.structure import spring_joints
from trussfe.model.units import results_of
from trussfe.numerics.bernstein import powers
from trussfe.numerics.piecewise import evaluate
from trussfe.reading.tables.report import advice, quoted
from trussfe.results.influence import Influence, PiecewiseLine
from trussfe.results.response import Response
from trussfe.studies.result_names import ResultName, result_name

CASE = "unit load"
STEPPED_ERROR = 3e-4  # of a line that follows a curve in short steps


class _Gauge(NamedTuple):
    """What reads one result."""

    gauges: Gauges  # just one
    share: float  # of the way along its member
    scale: float  # turns its value into the result as it is shown


class _ControlLine(NamedTuple):
    """An influence line in pieces. Some of them may have no length."""

    starts: Floats
    lengths: Floats
    controls: Floats  # (terms, pieces): see `numerics.bernstein`
    round_off: float


def influence_line(model: Model, path: str | Sequence[str] | None, of: str) -> Influence:
    """The arguments are those of `trussfe.influence`."""
    INFLUENCE_LINES.require(model)
    route = _read_path(model, path)
    name = result_name(model, of, "--of")
    _require_additive(model, name)

    # A load along the whole path gives the factor of K, the messages, and the area that the line must have.
    even = Response(solve_system(evenly_loaded(model, route, 1.0, CASE), "eliminate"))
    area = name.value(even, 0)  # it refuses what has no value, and an N that changes along its member
    deck = deck_of(readings_of(even.system), route, even.solution)
    line = _line_of(deck, _gauge(deck.readings, even, name))
    is_stepped = isinstance(route, Track) and not route.is_exact
    _verify(name, line, area, max(float(even.errors[0]), STEPPED_ERROR if is_stepped else 0.0))

    messages = Messages([*modelling_warnings(even.system.geometry), *even.solution.messages])
    unit = _unit(model, name.result)
    distances = deck.corner_distances
    return Influence(model, of.strip(), unit, route, distances, _in_powers(line, distances[-1]), messages)


def _read_path(model: Model, path: str | Sequence[str] | None) -> Path:
    if model.up not in model.dofs:
        raise ModelError("the unit load acts downwards, but this model has no up direction; add 'up: x'")
    if path is None:
        return _path_of_moving_loads(model)
    ids = model.nodes.ids
    row_of = {name: row for row, name in enumerate(ids)}
    nodes = []
    for name in _node_names(path):
        if name not in row_of:
            remedy = advice(name, ids, f"the model has {listed(ids)}")
            raise ModelError(f"--path: there is no node {quoted(name)}; {remedy}")
        nodes.append(row_of[name])
    try:
        return path_through(
            np.array(nodes), ids, model.members.ends, model.members.is_bar, spring_joints(model.springs)
        )
    except PathError as error:
        raise ModelError(f"--path: {error}") from None


def _node_names(path: str | Sequence[str]) -> list[str]:
    if not isinstance(path, str):
        return [str(name) for name in path]
    if "," in path:
        return [name.strip() for name in path.split(",")]
    return path.split()


def _path_of_moving_loads(model: Model) -> Path:
    paths = {load.path.key: load.path for load in model.varying.moving}
    if len(paths) != 1:
        why = "the moving loads have different paths" if paths else "the model has no moving load to take it from"
        raise ModelError(f"the path is missing, and {why}; name its nodes in order, as in --path A,B,C")
    [path] = paths.values()
    return path


def _require_additive(model: Model, name: ResultName) -> None:
    """A resultant or an extreme under two loads is not the sum of those under each."""
    is_of_beam = name.subject == "member" and not model.members.is_bar[name.item]
    if is_of_beam and (name.side or name.result in ("u", "stress", "deflection")):
        member = model.members.ids[name.item]
        example = f"{member}.Mz@0 or {member}.dy@0"
    elif name.result == "u":
        example = f"{model.nodes.ids[name.item]}.{DOFS[model.up]}"
    else:
        return
    raise ModelError(
        f"{name.text}: this has no influence line, because its values under two loads do not add up; name one "
        f"component at one place, such as {example}, or use a `moving` case for the extremes"
    )


def _gauge(readings: Readings, even: Response, name: ResultName) -> _Gauge:
    model = even.model
    geometry = even.system.geometry
    share = 0.0
    scale = 1 / model.units.size(name.result)
    if name.subject == "node" and name.result in model.force_names:
        gauges = readings.of_table("reactions")
        support = model.supports.node.tolist().index(name.item)
        row = support * len(model.dofs) + model.force_names.index(name.result)
    elif name.subject == "node":
        gauges = readings.of_table("displacements")
        row = name.item * len(model.dofs) + model.dof_names.index(name.result)
    elif name.subject == "spring":
        gauges = readings.of_table("springs")
        results = results_of(model.dofs, "springs")
        row = name.item * len(results) + results.index(name.result)
    elif model.members.is_bar[name.item]:
        gauges = readings.of_table("forces")
        row = int(geometry.bars.searchsorted(name.item))
        scale = float(even.bar_results_per_force()[name.result][row])
    else:
        gauges = readings.along(name.result)
        at = name.at or 0.0
        part = readings.parts_at(geometry.beam_number[[name.item]], np.array([at]))
        row = part.gauge[0]
        share = (at - part.start[0]) / part.length[0]
    return _Gauge(gauges.take(np.array([row])), share, scale)


def _line_of(deck: Deck, gauge: _Gauge) -> _ControlLine:
    """One piece for each of the route, and one more wherever the load passes the section."""
    shares = np.array([gauge.share])
    weights = evaluate(gauge.gauges.weights, shares[:, None]) * gauge.scale
    found = deck.by_reciprocity(gauge.gauges.readings, weights, gauge.gauges.member, shares)
    starts = deck.distances[:-1]
    controls = found.controls[:, 0, :OFF]
    for passing in reversed(found.passings):
        piece = passing.piece[0]
        starts = np.insert(starts, piece + 1, min(passing.at[0], deck.distances[piece + 1]))
        controls = np.insert(controls, piece, passing.before[:, 0], axis=1)
    return _ControlLine(starts, np.diff(starts, append=deck.distances[-1]), controls, float(found.floor[0]))


def _verify(name: ResultName, line: _ControlLine, expected_area: float, error: float) -> None:
    """The area under the line must be what an ordinary solve, with this relative `error`, gives."""
    area = line.controls.mean(axis=0) @ line.lengths
    gross_area = np.abs(line.controls).mean(axis=0) @ line.lengths
    tolerance = max(1e-7, 100 * error) * gross_area + 1e3 * line.round_off * line.lengths.sum()
    if not abs(area - expected_area) <= tolerance:
        raise AccuracyError(
            f"{name.text}: the influence line cannot be trusted: its area is {area:.8g}, but a load along the whole "
            f"path gives {expected_area:.8g}; look for a near mechanism, or give rigid members a real stiffness"
        )


def _in_powers(line: _ControlLine, path_length: float) -> PiecewiseLine:
    """Without the pieces that have no length."""
    has_length = line.lengths > 1e-12 * path_length
    starts = line.starts[has_length]
    starts[0] = 0
    return PiecewiseLine(starts, powers(line.controls[:, has_length]), line.round_off)


def _unit(model: Model, result: str) -> str:
    """Of the result, over that of the load; empty if they are the same."""
    of_result = model.units.label(result)
    of_load = model.units.label("N")
    if of_result == of_load:
        return ""
    return f"{of_result or 1}/{of_load}"
