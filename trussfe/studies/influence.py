"""The influence line of one result."""

from collections.abc import Sequence

import numpy as np

from trussfe.analysis.modelling import modelling_warnings
from trussfe.analysis.moving.deck import BEFORE, OFF, Deck, evenly_loaded, require_linear
from trussfe.analysis.moving.gauges import Gauges, Readings
from trussfe.analysis.statics.linear import solve_system
from trussfe.errors import AccuracyError, ModelError, listed
from trussfe.model import Floats, Model
from trussfe.model.moving import Path, PathError, path_through
from trussfe.numerics.bernstein import powers
from trussfe.numerics.piecewise import evaluate
from trussfe.reading.tables.report import advice, quoted
from trussfe.results.influence import Influence
from trussfe.results.response import Response
from trussfe.studies.result_names import ResultName, result_name

CASE = "unit load"


def influence_line(model: Model, path: str | Sequence[str] | None, of: str) -> Influence:
    require_linear(model, "an influence line")
    route, name = _path(model, path), _linear(model, result_name(model, of, "--of"))
    even = Response(solve_system(evenly_loaded(model, route, 1.0, CASE), "eliminate"))
    expected = name.value(even, 0)  # it refuses what has no value, and an N that changes along its member
    deck = Deck(Readings(even.system), route, even.solution)
    gauge, share, scale = _gauge(deck.readings, even, name)
    weights = evaluate(gauge.weights, np.array([[share]])) * scale
    found = deck.by_reciprocity(gauge.readings, weights, gauge.member, np.array([share]))

    starts, controls, floor = deck.distances[:-1], found.controls[:, 0, :OFF], float(found.floor[0])
    if (piece := found.piece[0]) >= 0:
        starts = np.insert(starts, piece + 1, min(found.section[0], deck.distances[piece + 1]))
        controls = np.insert(controls, piece, found.controls[:, 0, BEFORE], axis=1)
    lengths = np.diff(starts, append=deck.distances[-1])
    _verify(name, controls, lengths, expected, 1e3 * floor, float(even.errors[0]))
    kept = lengths > 1e-12 * deck.distances[-1]
    line = np.append(0, starts[kept][1:]), powers(controls[:, kept])
    influence = Influence(model, of.strip(), _unit(model, name.result), route, deck.distances, line, floor)
    influence.messages.extend(modelling_warnings(even.system.geometry))
    influence.messages.extend(even.solution.messages)
    return influence


def _path(model: Model, path: str | Sequence[str] | None) -> Path:
    if model.up not in model.dofs:
        raise ModelError("the unit load acts downwards, but this model has no up direction; add 'up: x'")
    if path is None:
        known = {tuple(load.path.nodes.tolist()): load.path for load in model.moving.loads}
        if len(known) != 1:
            why = "the moving loads have different paths" if known else "the model has no moving load to take it from"
            raise ModelError(f"the path is missing, and {why}; name its nodes in order, as in --path A,B,C")
        return next(iter(known.values()))
    ids = model.nodes.ids
    if isinstance(path, str):
        path = [word.strip() for word in path.split(",")] if "," in path else path.split()
    row_of, names = {name: row for row, name in enumerate(ids)}, [str(name) for name in path]
    for name in names:
        if name not in row_of:
            raise ModelError(
                f"--path: there is no node {quoted(name)}; {advice(name, ids, f'the model has {listed(ids)}')}"
            )
    try:
        return path_through(np.array([row_of[name] for name in names]), ids, model.members.ends, model.members.is_bar)
    except PathError as error:
        raise ModelError(f"--path: {error}") from None


def _linear(model: Model, name: ResultName) -> ResultName:
    is_of_beam = name.subject == "member" and not model.members.is_bar[name.item]
    if name.result == "u" or (is_of_beam and (name.side or name.result in ("stress", "deflection"))):
        owner = (model.members.ids if is_of_beam else model.nodes.ids)[name.item]
        example = f"{owner}.Mz@0 or {owner}.dy@0" if is_of_beam else f"{owner}.u{'xyz'[model.up]}"
        raise ModelError(
            f"{name.text}: this has no influence line, because its values under two loads do not add up; name one "
            f"component at one place, such as {example}, or use a `moving` case for the extremes"
        )
    return name


def _gauge(readings: Readings, even: Response, name: ResultName) -> tuple[Gauges, float, float]:
    """The gauge, the share of the way along its member, and what turns its value into the result as it is shown."""
    model, geometry = even.model, even.system.geometry
    scale, share = 1 / model.units.size(name.result), 0.0
    if name.subject == "node" and name.result in model.force_names:
        row = model.supports.node.tolist().index(name.item) * len(model.dofs) + model.force_names.index(name.result)
        gauges = readings.of_table("reactions")
    elif name.subject == "node":
        gauges, row = (
            readings.of_table("displacements"),
            name.item * len(model.dofs) + model.dof_names.index(name.result),
        )
    elif model.members.is_bar[name.item]:
        gauges, row = readings.of_table("forces"), int(geometry.bars.searchsorted(name.item))
        scale = float(even.bar_results_per_force()[name.result][row])
    else:
        gauges, row = readings.along(name.result), geometry.beam_number[name.item]
        share = (name.at or 0.0) / geometry.lengths[name.item]
    return gauges.take(np.array([row])), share, scale


def _verify(name: ResultName, controls: Floats, lengths: Floats, expected: float, floor: float, error: float) -> None:
    """The area under the line must be what an ordinary solve gives for a load along the whole path."""
    area, size = controls.mean(axis=0) @ lengths, np.abs(controls).mean(axis=0) @ lengths
    if not abs(area - expected) <= max(1e-7, 100 * error) * size + floor * lengths.sum():
        raise AccuracyError(
            f"{name.text}: the influence line cannot be trusted: its area is {area:.8g}, but a load along the whole "
            f"path gives {expected:.8g}; look for a near mechanism, or give rigid members a real stiffness"
        )


def _unit(model: Model, result: str) -> str:
    """Of the result, over that of the load; empty if they are the same."""
    top, bottom = model.units.label(result), model.units.label("N")
    return "" if top == bottom else f"{top or 1}/{bottom}"
