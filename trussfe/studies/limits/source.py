"""A source: the places that a limit applies to, and how to find its result there."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Bound, Floats, Ints, Model
from trussfe.numerics.piecewise import Extremes
from trussfe.results.positions import Position, VaryingExtremes
from trussfe.results.response import Response
from trussfe.results.spans import Spans


class Source(NamedTuple):
    """Some nodes or members, or the structure as one item, and how to find their values."""

    subject: str  # `node`, `member`, `spring` or `structure`
    items: Ints
    values: Callable[[Ints], Extremes | Floats]  # from one block of cases, to arrays (cases, items)
    lengths: Floats | None = None  # what L stands for in a bound
    spans: Ints | None = None  # (items, 2): the nodes at the ends
    varying: Callable[[int], VaryingExtremes] | None = None  # as `values`, of one case that varies, if it can
    # As `values`, but quicker: an item may be NaN where its magnitude stays within the size that is given for it.
    beyond: Callable[[Ints, Floats], Extremes] | None = None
    # As `varying`, but quicker: only the greatest magnitude of all is sure, and only if it is beyond the size given.
    varying_peak: Callable[[int, float], VaryingExtremes] | None = None
    position: Callable[[int], Position | None] | None = None  # of the vehicles for a row, if `varying` has none
    movement: str = ""  # of a frequency: which way its mode moves
    doubt: "Doubt | None" = None
    storeys: Sequence[str] = ()  # of a result of storeys: each item's storey and direction, in words

    def bounds(self, bound: Bound) -> Floats:
        """At each item, with L put in."""
        if not bound.per_length or self.lengths is None:
            return np.full(len(self.items), bound.constant)
        return bound.constant + bound.per_length * self.lengths


class Doubt(NamedTuple):
    """A rougher estimate of a source's values that may be worse. A limit that it would break is not checked."""

    values: Callable[[Ints], Floats]
    reason: str
    is_unchecked: Bools | None = None  # by item, if the doubt is that some of their checks could not be made


def id_of(model: Model, subject: str, item: int) -> str:
    """Of a source's node or member; empty for the structure."""
    if subject == "node":
        return model.nodes.ids[item]
    if subject == "member":
        return model.members.ids[item]
    if subject == "spring" and model.springs:
        return model.springs.ids[item]
    return ""


def chosen_rows(items: Ints, chosen: Ints | None) -> Ints:
    """The indices of the `items` that a limit names. If it names none, it applies to all."""
    if chosen is None:
        return np.arange(len(items))
    return np.flatnonzero(np.isin(items, chosen))


def along_beams(results: Response, of: str, rows: Ints, stated: Spans | None = None) -> Source:
    """A result's extremes along these rows of `Geometry.beams`. A deflection may be over `stated` spans."""
    geometry = results.system.geometry

    def values(cases: Ints) -> Extremes:
        return only(results.extremes(cases, of, stated), rows)

    def beyond(cases: Ints, sizes: Floats) -> Extremes:
        of_beams = np.full(len(geometry.beams), np.inf)
        of_beams[rows] = sizes
        return only(results.extremes(cases, of, stated, known=(-of_beams, of_beams)), rows)

    def varying(case: int) -> VaryingExtremes:
        if stated is None:
            return results.varying.extremes(case, of).take(rows)
        return results.varying.extremes_in(case, of, rows, stated)

    def varying_peak(case: int, size: float) -> VaryingExtremes:
        if not results.varying.has_only_traffic(case):
            return varying(case)
        return results.varying.moving.peak_among(case, of, rows, stated or results.spans, size)

    beams = geometry.beams[rows]
    lengths = geometry.flexible_lengths[beams]
    return Source("member", beams, values, lengths, varying=varying, beyond=beyond, varying_peak=varying_peak)


def only(found: Extremes, rows: Ints) -> Extremes:
    """Of these items, from (cases, items)."""
    return Extremes(*(part[:, rows] for part in found))
