"""The net downward load, from which sway and mass are made. It works in floats and in exact numbers alike.

Loads at one place add up, so an upward load lessens a downward one. Where the sum acts upwards, nothing is left.
Each load has an `owner`, a whole number such as that of its member, and only the loads of one owner add up.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints

_CANCELLED = 1e-12  # of the loads that were added: a smaller sum is round-off


class NetPoints(NamedTuple):
    row: Ints  # one of the given loads at that place
    downward: Floats  # positive


class NetStretches(NamedTuple):
    row: Ints  # one of the given loads of that owner
    span: Floats  # (stretches, 2)
    downward: Floats  # (stretches, 2): at the two ends of the span, and never negative


def net_at_points(owner: Ints, at: Floats, downward: Floats) -> NetPoints:
    """Of forces that act at the distances `at`. Those of an owner with no upward force stay as they are."""
    is_mixed = np.isin(owner, owner[_is_negative(downward)])
    mixed = np.flatnonzero(is_mixed)
    place, first = _places(owner[mixed], at[mixed])
    row = np.append(np.flatnonzero(~is_mixed), mixed[first])
    net = np.append(downward[~is_mixed], _sums(place, downward[mixed], len(first)))
    pushes = _is_negative(-net)
    return NetPoints(row[pushes], net[pushes])


def net_along(owner: Ints, span: Floats, downward: Floats) -> NetStretches:
    """Of loads that vary linearly; `span` and `downward` are (loads, 2). The stretches that come out may overlap."""
    is_mixed = np.isin(owner, owner[_is_negative(downward).any(axis=1)])
    plain = np.flatnonzero(~is_mixed)
    mixed = np.flatnonzero(is_mixed)
    added = added_up(owner[mixed], span[mixed], downward[mixed])
    return _downward_parts(
        row=np.append(plain, mixed[added.row]),
        span=np.concatenate([span[plain], added.span]),
        downward=np.concatenate([downward[plain], added.downward]),
    )


def added_up(owner: Ints, span: Floats, downward: Floats) -> NetStretches:
    """The sum of the loads from each end of a load to the next. It may be negative."""
    ends = span.ravel()
    place, first = _places(owner.repeat(2), ends)
    at = ends[first]
    start_place, end_place = place.reshape(-1, 2).T

    # An entry for each piece that a load covers. A piece has the number of the place where it starts.
    counts = end_place - start_place
    load = np.arange(len(owner)).repeat(counts)
    piece = np.arange(len(load)) + (end_place - counts.cumsum())[load]
    piece_span = np.column_stack([at[piece], at[piece + 1]])
    slope = (downward[load, 1:] - downward[load, :1]) / (span[load, 1:] - span[load, :1])
    on_piece = downward[load, :1] + slope * (piece_span - span[load, :1])

    _, entry, number = np.unique(piece, return_index=True, return_inverse=True)
    return NetStretches(load[entry], piece_span[entry], _sums(number, on_piece, len(entry)))


def _downward_parts(row: Ints, span: Floats, downward: Floats) -> NetStretches:
    """A load that changes its sign counts up to the point where it is zero."""
    pushes = np.flatnonzero(_is_negative(-downward).any(axis=1))
    span = span[pushes]
    downward = downward[pushes]
    turning, upward_end = np.nonzero(_is_negative(downward))
    first, last = downward[turning].T
    start, end = span[turning].T
    span[turning, upward_end] = start + (end - start) * first / (first - last)
    downward[turning, upward_end] = first - first  # a zero of their own kind
    has_length = span[:, 0] < span[:, 1]
    return NetStretches(row[pushes][has_length], span[has_length], downward[has_length])


def _places(owner: Ints, at: Floats) -> tuple[Ints, Ints]:
    """Numbers the different places, by owner and then by distance. Gives each point's number, and a point at each."""
    order = np.argsort(at, kind="stable")
    order = order[np.argsort(owner[order], kind="stable")]
    follows = np.flatnonzero(np.diff(owner[order]) == 0)
    is_new = np.ones(len(order), bool)
    is_new[follows + 1] = _is_negative(at[order[follows]] - at[order[follows + 1]])
    place = np.empty(len(order), int)
    place[order] = is_new.cumsum() - 1
    return place, order[is_new]


def _sums(index: Ints, values: Floats, size: int) -> Floats:
    sums = np.zeros((size, *values.shape[1:]), values.dtype)
    np.add.at(sums, index, values)
    if values.dtype != object:
        sizes = np.zeros_like(sums)
        np.add.at(sizes, index, np.abs(values))
        sums[np.abs(sums) < _CANCELLED * sizes] = 0
    return sums


def _is_negative(values: Floats) -> Bools:
    return np.abs(values) != values  # with symbols, abs records the sign that it assumes
