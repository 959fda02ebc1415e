"""The values that a limit applies to. A result that needs more than a table's column has its function in `SOURCES`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Limit
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.numerics.piecewise import Extremes
from trussfe.results.positions import MovingExtremes
from trussfe.results.response import Response
from trussfe.results.spans import Spans, members_between, reach_across, stated_spans


class Source(NamedTuple):
    """Some nodes or members, or the structure as one item, and how to find their values."""

    subject: str
    items: Ints
    values: Callable[[Ints], Extremes | Floats]  # from one block of cases, to arrays (cases, items)
    lengths: Floats | None = None  # what L stands for in a bound
    spans: Ints | None = None  # (items, 2): the nodes at the ends
    moving: Callable[[int], MovingExtremes] | None = None  # as `values`, of one moving case; None if it cannot be found
    # As `values`, but quicker: an item may be NaN where its magnitude stays within the size that is given for it.
    beyond: Callable[[Ints, Floats], Extremes] | None = None


def sources_of(results: Response, limit: Limit) -> list[Source]:
    find = SOURCES.get(limit.of, _in_members if RESULT_KINDS[limit.of].limit == "members" else _at_nodes)
    return [source for source in find(results, limit) if len(source.items)]


def _at_nodes(results: Response, limit: Limit) -> Iterator[Source]:
    model, of = results.model, limit.of
    if of in model.force_names:
        rows, column = _rows(model.supports.node, limit.nodes), model.force_names.index(of)
        yield Source(
            "node",
            model.supports.node[rows],
            lambda cases: results.reactions[cases[:, None], rows, column],
            moving=lambda case: results.moving.table(case, "reactions")[of,].take(rows),
        )
        return
    nodes, lengths = _rows(np.arange(len(model.nodes.ids)), limit.nodes), None
    if limit.members is not None:  # a bar moves most at one of its joints
        bars = limit.members[model.members.is_bar[limit.members]]
        bars = bars[np.argsort(results.system.geometry.lengths[bars], kind="stable")]
        nodes, first = np.unique(model.members.ends[bars], return_index=True)
        lengths = results.system.geometry.lengths[bars[first // 2]]  # of the shortest bar there

    def values(cases: Ints) -> Floats:
        moved = results.displacements[cases[:, None], nodes]
        return norms(moved[..., : results.system.translations]) if of == "u" else moved[..., model.dof_names.index(of)]

    def moving(case: int) -> MovingExtremes:
        if of == "u":
            return results.moving.lengths(case, nodes[:, None], np.tile(np.eye(3), (len(nodes), 1, 1, 1)))
        return results.moving.table(case, "displacements")[of,].take(nodes)

    yield Source("node", nodes, values, lengths, moving=moving)
    if RESULT_KINDS[of].limit == "nodes or members" and limit.nodes is None:
        yield from _in_members(results, limit)


def _in_members(results: Response, limit: Limit) -> Iterator[Source]:
    geometry, members, of = results.system.geometry, results.model.members, limit.of
    if "forces" in RESULT_KINDS[of].tables:
        bar_rows = _rows(geometry.bars, limit.members)
        bars = geometry.bars[bar_rows]
        yield Source(
            "member",
            bars,
            lambda cases: results.bar_results(cases)[of][:, bar_rows],
            geometry.lengths[bars],
            moving=lambda case: results.moving.table(case, "forces")[of,].take(bar_rows),
        )
    if RESULT_KINDS[of].tables == ("forces",):  # only bars have it
        return
    rows = _rows(geometry.beams, limit.members)
    if of == "stress":  # a rigid link is no real member, unless it has a section
        rows = rows[~(np.isinf(members.EA) & np.isinf(members.EIz) & np.isnan(members.Wz))[geometry.beams[rows]]]
    beams = geometry.beams[rows]
    yield Source(
        "member",
        beams,
        lambda cases: _only(results.extremes(cases, of), rows),
        geometry.lengths[beams],
        moving=lambda case: results.moving.extremes(case, of).take(rows),
        beyond=partial(_beyond, results, of, rows, None),
    )


def _euler_ratios(results: Response, limit: Limit) -> Iterator[Source]:
    geometry, members = results.system.geometry, results.model.members
    chosen = _rows(np.arange(len(members.ids)), limit.members)
    critical = (np.pi**2 * np.fmin(members.EIy, members.EIz) / geometry.lengths**2)[chosen]

    def values(cases: Ints) -> Floats:
        axial = np.empty((len(cases), len(members.ids)))
        axial[:, geometry.bars] = results.bar_forces[cases]
        if results.beam_ids:
            axial[:, geometry.beams] = results.extremes(cases, "N").min
        ratios: Floats = np.where(axial < 0, -axial, 0.0)[:, chosen] / critical
        return ratios

    def moving(case: int) -> MovingExtremes:
        parts = [results.moving.table(case, "forces")["N",]]
        parts += [results.moving.extremes(case, "N")] if results.beam_ids else []
        order = np.argsort(np.append(geometry.bars, geometry.beams))[chosen]
        axial = MovingExtremes(*map(np.concatenate, zip(*parts, strict=True))).take(order)
        nowhere, ratios = np.full(len(chosen), np.nan), np.where(axial.min < 0, -axial.min, 0.0) / critical
        return MovingExtremes(nowhere, nowhere, ratios, nowhere, axial.max_position, axial.min_position)

    yield Source("member", chosen, values, geometry.lengths[chosen], moving=moving)


def _deflections(results: Response, limit: Limit) -> Iterator[Source]:
    geometry = results.system.geometry
    if limit.between is None:
        spans, rows, stated = results.spans, _rows(geometry.beams, limit.members), None
    else:
        members = _on_stated_span(results, limit, limit.between)
        yield _bar_deflections(results, stated_spans(geometry, np.intersect1d(members, geometry.bars), limit.between))
        spans = stated = stated_spans(geometry, geometry.beams, limit.between)
        rows = _rows(geometry.beams, members)

    def values(cases: Ints) -> Extremes:
        return _only(results.extremes(cases, "deflection", stated), rows)

    def moving(case: int) -> MovingExtremes:
        if stated:
            return results.moving.extremes_in(case, "deflection", rows, stated)
        return results.moving.extremes(case, "deflection").take(rows)

    beyond = partial(_beyond, results, "deflection", rows, stated)
    yield Source("member", geometry.beams[rows], values, spans.lengths[rows], spans.nodes[rows], moving, beyond)


def _bar_deflections(results: Response, spans: Spans) -> Source:
    """Of the chord of a truss. A bar stays straight, so only its ends matter."""
    geometry = results.system.geometry

    def values(cases: Ints) -> Extremes:
        moved, ends = results.translations(cases), results.model.members.ends[spans.members]
        gaps = norms((moved[:, ends] @ geometry.axes(spans.members).transpose(0, 2, 1) - spans.chords(moved))[..., 1:])
        gaps, lengths = _cleared(gaps, moved), geometry.lengths[spans.members]
        return Extremes(
            gaps.min(axis=2), gaps.argmin(axis=2) * lengths, gaps.max(axis=2), gaps.argmax(axis=2) * lengths
        )

    def moving(case: int) -> MovingExtremes:
        ends, across = results.model.members.ends[spans.members], geometry.axes(spans.members)[:, None, 1:]
        nodes = np.column_stack([ends.ravel(), spans.nodes.repeat(2, axis=0)])
        weights = np.concatenate([across.repeat(2, axis=1)[:, :, None], -spans.chord_weights()[..., 1:, :]], axis=2)
        found = results.moving.lengths(case, nodes, weights.reshape(-1, 3, 2, 3))
        end = found.max.reshape(-1, 2).argmax(axis=1)
        return found.take(2 * np.arange(len(end)) + end)._replace(max_at=end * geometry.lengths[spans.members])

    return Source("member", spans.members, values, spans.lengths, spans.nodes, moving)


def _drifts(results: Response, limit: Limit) -> Iterator[Source]:
    geometry, subject = results.system.geometry, "member"
    if limit.between is None:
        rows = _rows(geometry.beams, limit.members)
        spans = Spans(geometry, geometry.beams[rows], results.spans.nodes[rows])
    elif limit.members is None and not len(members_between(geometry, limit.between)):  # two nodes are enough
        subject, spans = "node", stated_spans(geometry, np.array(limit.between[1:]), limit.between)
    else:
        spans = stated_spans(geometry, _on_stated_span(results, limit, limit.between), limit.between)

    def values(cases: Ints) -> Floats:
        moved = results.translations(cases)
        return _cleared(spans.drifts(moved), moved)

    def moving(case: int) -> MovingExtremes:
        return results.moving.lengths(case, spans.nodes, spans.drift_weights())

    yield Source(subject, spans.members, values, spans.lengths, spans.nodes, moving)


def _critical_factors(results: Response, limit: Limit) -> Iterator[Source]:
    from trussfe.studies.buckle import buckling

    cases = np.flatnonzero(results.carried)
    cases = cases[_rows(cases, limit.cases)]
    found, lowest = buckling(results.solution.solver, cases.tolist(), 1), np.full((len(results.cases), 1), np.nan)
    lowest[cases, 0] = [factors.min(initial=np.inf) for factors in found.factors.values()]
    _pass_on(found.warnings, results.solution.warnings)
    yield Source("structure", np.zeros(1, dtype=int), lambda block: lowest[block])


def _frequencies(results: Response, limit: Limit) -> Iterator[Source]:
    from trussfe.studies.modes import vibration

    found = vibration(results.solution.solver, 1, lumped=False)
    _pass_on(found.notes, results.solution.notes)
    _pass_on(found.warnings, results.solution.warnings)
    yield Source("structure", np.zeros(1, dtype=int), lambda block: found.frequencies[None, :1])


SOURCES: dict[str, Callable[[Response, Limit], Iterator[Source]]] = {
    "euler_ratio": _euler_ratios,
    "deflection": _deflections,
    "drift": _drifts,
    "critical_factor": _critical_factors,
    "frequency": _frequencies,
}


def _on_stated_span(results: Response, limit: Limit, between: tuple[int, int]) -> Ints:
    geometry = results.system.geometry
    members = members_between(geometry, between)
    if len(members):
        return members[_rows(members, limit.members)]
    if limit.members is not None and reach_across(geometry, limit.members, between):  # as pitched rafters do
        return limit.members
    first, last = (results.node_ids[node] for node in between)
    raise ModelError(
        f"{limit.place}: no straight run of members leads from node {first} to node {last}; under `between`, name "
        "the two ends of one, or under `member`, name just the members that lead from one node to the other"
    )


def _pass_on(messages: list[str], told: list[str]) -> None:
    told += [message for message in messages if message not in told]


def _cleared(differences: Floats, translations: Floats) -> Floats:
    """Without the round-off of subtracting two nearly equal movements."""
    return without_round_off(differences.T, 1e-14 * np.nanmax(np.abs(translations), axis=(1, 2))).T


def _rows(items: Ints, chosen: Ints | None) -> Ints:
    return np.arange(len(items)) if chosen is None else np.flatnonzero(np.isin(items, chosen))


def _beyond(results: Response, of: str, rows: Ints, spans: Spans | None, cases: Ints, sizes: Floats) -> Extremes:
    of_beams = np.full(len(results.beam_ids), np.inf)
    of_beams[rows] = sizes
    return _only(results.extremes(cases, of, spans, known=(-of_beams, of_beams)), rows)


def _only(found: Extremes, rows: Ints) -> Extremes:
    return Extremes(*(part[:, rows] for part in found))
