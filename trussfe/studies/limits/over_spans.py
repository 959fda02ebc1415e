"""The sources of deflection and drift, which are measured over a span: a natural one, or one stated by `between`."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Limit
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.numerics.piecewise import Extremes
from trussfe.results.positions import VaryingExtremes
from trussfe.results.response import Response
from trussfe.results.spans import Spans, members_between, reach_across
from trussfe.studies.limits.source import Source, along_beams, chosen_rows


def deflections(results: Response, limit: Limit) -> Iterator[Source]:
    geometry = results.system.geometry
    if limit.between is None:
        rows = chosen_rows(geometry.beams, limit.members)
        spans = results.spans
        source = along_beams(results, limit.of, rows)
    else:
        members = _on_stated_span(results, limit, limit.between)
        bars = geometry.bars[chosen_rows(geometry.bars, members)]
        yield _bar_deflections(results, results.layout.stated_spans(bars, limit.between))
        rows = chosen_rows(geometry.beams, members)
        spans = results.layout.stated_spans(geometry.beams, limit.between)
        source = along_beams(results, limit.of, rows, spans)
    yield source._replace(lengths=spans.lengths[rows], spans=spans.nodes[rows])


def _bar_deflections(results: Response, spans: Spans) -> Source:
    """Of the chord of a truss. A bar stays straight, so only its ends matter."""
    geometry = results.system.geometry
    ends = results.model.members.ends[spans.members]
    lengths = geometry.flexible_lengths[spans.members]

    def values(cases: Ints) -> Extremes:
        moved = results.translations(cases)
        in_local_axes = moved[:, ends] @ geometry.axes(spans.members).transpose(0, 2, 1)
        across = (in_local_axes - spans.chords(moved))[..., 1:]
        gaps = _cleared(norms(across), moved)  # (cases, bars, ends)
        return Extremes(
            min=gaps.min(axis=2),
            min_at=gaps.argmin(axis=2) * lengths,
            max=gaps.max(axis=2),
            max_at=gaps.argmax(axis=2) * lengths,
        )

    def varying(case: int) -> VaryingExtremes:
        # The gap at each end of each bar comes from three nodes: that end, and the two ends of the span.
        nodes = np.column_stack([ends.ravel(), spans.nodes.repeat(2, axis=0)])
        across = geometry.axes(spans.members)[:, None, 1:]
        of_own_end = across.repeat(2, axis=1)[:, :, None]
        of_span_ends = -spans.chord_weights()[..., 1:, :]
        weights = np.concatenate([of_own_end, of_span_ends], axis=2)
        at_ends = results.varying.lengths(case, nodes, weights.reshape(-1, 3, 2, 3))
        worse_end = at_ends.max.reshape(-1, 2).argmax(axis=1)
        return at_ends.take(2 * np.arange(len(ends)) + worse_end)._replace(max_at=worse_end * lengths)

    return Source("member", spans.members, values, spans.lengths, spans.nodes, varying)


def drifts(results: Response, limit: Limit) -> Iterator[Source]:
    geometry = results.system.geometry
    subject = "member"
    if limit.between is None:
        rows = chosen_rows(geometry.beams, limit.members)
        spans = results.spans.take(rows)
    elif limit.members is None and not len(_in_line(results, limit.between)):  # two nodes are enough
        subject = "node"
        spans = results.layout.stated_spans(np.array(limit.between[1:]), limit.between)
    else:
        spans = results.layout.stated_spans(_on_stated_span(results, limit, limit.between), limit.between)

    def values(cases: Ints) -> Floats:
        moved = results.translations(cases)
        return _cleared(spans.drifts(moved), moved)

    def varying(case: int) -> VaryingExtremes:
        return results.varying.lengths(case, spans.nodes, spans.drift_weights())

    yield Source(subject, spans.members, values, spans.lengths, spans.nodes, varying)


def _on_stated_span(results: Response, limit: Limit, between: tuple[int, int]) -> Ints:
    """The members that the limit applies to."""
    geometry = results.system.geometry
    members = _in_line(results, between)
    if len(members):
        return members[chosen_rows(members, limit.members)]
    if limit.members is not None and reach_across(geometry, limit.members, between):  # as pitched rafters do
        return limit.members
    first, last = (results.node_ids[node] for node in between)
    raise ModelError(
        f"{limit.place}: no straight run of members leads from node {first} to node {last}; under `between`, name "
        "the two ends of one, or under `member`, name just the members that lead from one node to the other"
    )


def _in_line(results: Response, between: tuple[int, int]) -> Ints:
    """The members on the straight line from one node to the other, or else those of a cambered span between them."""
    geometry = results.system.geometry
    members = members_between(geometry, between)
    if len(members) or not len(geometry.beams):
        return members
    return geometry.beams[(np.sort(results.spans.nodes, axis=1) == sorted(between)).all(axis=1)]


def _cleared(differences: Floats, translations: Floats) -> Floats:
    """Without the round-off of subtracting two nearly equal movements. Both arrays run over cases first."""
    floors = 1e-14 * np.nanmax(np.abs(translations), axis=(1, 2))
    return without_round_off(differences.T, floors).T
