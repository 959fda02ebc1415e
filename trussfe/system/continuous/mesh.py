"""How many pieces and terms each member needs, so that its shapes follow the true curve.

The true curve is a wave, or in tension a bend that dies away from each end. A Legendre series of n terms leaves out a
known share of a wave's energy, so the error is known before anything is solved.
"""

from typing import NamedTuple

import numpy as np

from trussfe.elements.element import Element, Stretches
from trussfe.elements.shapes import Strips
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System

TOLERANCE = 1e-8
ORDERS = np.array([2, 4, 6, 8])  # even, since a load that is the same all along needs the even terms
LONGEST_PHASE = 2.2  # radians in half a piece, which the highest order follows to the tolerance
MOST_PIECES = 200
_ORDER_OF_TAPERS = 6  # the least: even without a wave, the curvature of such a member is no straight line
_ROUGH_PIECES = 16  # about how many are kept of too many, for an estimate
_ODD_FACTORIALS = np.cumprod(np.append(1.0, np.arange(1, 2 * ORDERS[-1], 2)))


class Waves(NamedTuple):
    """For each strip, in radians per length."""

    swinging: Floats
    dying: Floats


class Mesh(NamedTuple):
    pieces: Pieces  # of all members
    order: Ints  # these three are by strip
    longest: Floats  # piece, times its gain: see `Element.wave_gains`
    at_ends: Floats  # the longest piece next to an end or a load
    of_beds: Floats  # the waves that a bed gives a strip, whatever else it does

    def error(self, waves: Waves) -> Floats:
        """The share of each strip's energy that its shapes cannot follow."""
        swinging = np.maximum(waves.swinging, self.of_beds)
        return _left_out(np.maximum(swinging * self.longest, waves.dying * self.at_ends) / 2, self.order)


class _Cuts(NamedTuple):
    member: Ints
    at: Floats


def cut_at(system: System, members: Ints, positions: Floats, exact: bool = True) -> Pieces:
    """All members, cut at these places and at the element's own.

    Unless `exact`, a member with too many of these places keeps only some.
    """
    pieces = _cut_at_loads(system, members, positions, exact)
    cut_members, cuts = system.element.cuts()
    if not len(cuts):
        return pieces
    lengths = system.geometry.flexible_lengths
    return Pieces(lengths, np.append(pieces.member, cut_members), np.append(pieces.start, cuts))


def _cut_at_loads(system: System, members: Ints, positions: Floats, exact: bool) -> Pieces:
    lengths = system.geometry.flexible_lengths
    pieces = Pieces(lengths, members, positions)
    counts = np.bincount(pieces.member)
    if counts.max() <= MOST_PIECES:
        return pieces
    if exact:
        table = system.model.members
        member = int(counts.argmax())
        raise ModelError(
            f"{table.places[member]}: the loads on member {table.ids[member]} begin, end or stand at "
            f"{counts.max() - 1:,} places, and this analysis takes {MOST_PIECES - 1} on one member; divide the member"
        )
    steps = counts // _ROUGH_PIECES + 1
    is_kept = np.arange(len(pieces.member)) % steps[pieces.member] == 0
    return Pieces(lengths, pieces.member[is_kept], pieces.start[is_kept])


def mesh_for(element: Element, strips: Strips, coarse: Pieces, waves: Waves, least_order: Ints | int = 2) -> Mesh:
    """Cut the `coarse` pieces further where they are long beside the waves, and choose each strip's order."""
    lengths = coarse.end[coarse.last]
    of_beds = waves_of_beds(element, strips)
    swinging = _greatest(strips.member, np.maximum(waves.swinging, of_beds), len(lengths))
    dying = _greatest(strips.member, waves.dying, len(lengths))
    layer = 2 * LONGEST_PHASE / dying.clip(1e-200)  # the longest piece that follows the bend at an end
    gains = element.wave_gains(Stretches(coarse.member, coarse.start, coarse.length))
    cuts = [
        _Cuts(coarse.member, coarse.start),
        _even_cuts(coarse, swinging[coarse.member] * gains),
        _graded_cuts(coarse, layer[coarse.member] / gains),
    ]
    pieces = Pieces(lengths, np.concatenate([cut.member for cut in cuts]), np.concatenate([cut.at for cut in cuts]))

    gained_lengths = pieces.length * gains[coarse.at(pieces.member, pieces.start)]
    longest = np.maximum.reduceat(gained_lengths, pieces.first)[strips.member]
    at_ends = np.minimum(longest, layer[strips.member])
    errors_by_order = Mesh(pieces, ORDERS[:, None], longest, at_ends, of_beds).error(waves)
    too_low = (errors_by_order > TOLERANCE).sum(axis=0)
    least_order = np.where(element.is_symmetric(strips.member), least_order, np.maximum(least_order, _ORDER_OF_TAPERS))
    order = ORDERS[too_low.clip(max=len(ORDERS) - 1)].clip(least_order)
    return Mesh(pieces, order, longest, at_ends, of_beds)


def waves_of_beds(element: Element, strips: Strips) -> Floats:
    """For each strip, in radians per length; zero without a bed."""
    moduli = element.geometry.model.members.bed_moduli(strips.member, strips.direction)
    in_bending = (moduli * strips.bending_flexibility / strips.length) ** 0.25
    in_shear = np.sqrt(moduli * strips.shear_flexibility * strips.length)
    return np.where(moduli > 0, np.maximum(in_bending, in_shear), 0.0)


def _left_out(phase: Floats, order: Ints) -> Floats:
    """The share of a wave's energy that lies in the first Legendre term beyond the order."""
    return (phase.clip(max=1e6) ** order / _ODD_FACTORIALS[order]) ** 2 / (2 * order + 1)


def _greatest(index: Ints, values: Floats, size: int) -> Floats:
    greatest = np.zeros(size)
    np.maximum.at(greatest, index, values)
    return greatest


def _even_cuts(coarse: Pieces, waves: Floats) -> _Cuts:
    """Into equal parts that are short enough for each piece's waves."""
    wanted = np.minimum(waves / (2 * LONGEST_PHASE) * coarse.length, 1e100)
    in_member = np.add.reduceat(wanted, coarse.first)[coarse.member]
    parts = np.ceil(wanted / np.maximum(in_member / MOST_PIECES, 1)).clip(1, MOST_PIECES).astype(int)
    piece, rank = ranks_within(parts - 1)
    return _Cuts(coarse.member[piece], coarse.start[piece] + coarse.length[piece] * (rank + 1) / parts[piece])


def _graded_cuts(coarse: Pieces, layer: Floats) -> _Cuts:
    """From both ends of each piece, at distances that double: a taut member is straight but for its ends."""
    layers = (coarse.length / layer).clip(1, 1e9)
    doublings = np.where(layers > 1, np.ceil(np.log2(layers / 2)).clip(1), 0)
    piece, rank = ranks_within(doublings.astype(int))
    inset = np.minimum(2.0**rank / layers[piece], 0.5) * coarse.length[piece]
    has_twin = inset < coarse.length[piece] / 2  # a cut in the middle counts once
    places = np.concatenate([coarse.start[piece] + inset, (coarse.end[piece] - inset)[has_twin]])
    return _Cuts(coarse.member[np.concatenate([piece, piece[has_twin]])], places)
