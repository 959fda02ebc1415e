"""Cables under their loads: the tension that goes with a chord, and the shape that goes with a tension.

The tension at a cable's start fixes all of it, by statics. It is found as the minimum of the complementary energy,
which is convex, so there is one answer and Newton's method with a line search reaches it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.cable.pieces import EvenPieces, inner
from trussfe.errors import AccuracyError
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import EPSILON, norms, ratio, take_rows

LEAST_TENSION = 1e-9  # of a cable's loads: see `EvenPieces`. It changes a tension by about the square of this
NO_LOAD = 1e-30  # of EA
MOST_STEPS = 40
MOST_HALVINGS = 50


class Span(NamedTuple):
    """What goes with a tension. Each is by cable."""

    chord: Floats  # (cables, 3): from the start to the end
    stiffness: Floats  # (cables, 3, 3): how the tension changes with the chord
    elastic_chord: Floats  # the part of the chord that is due to the stretching


class _Trial(NamedTuple):
    chord: Floats
    flexibility: Floats
    complementary_energy: Floats


@dataclass(frozen=True, eq=False)
class Catenaries:
    """Each cable is one or more pieces, in order from its start. A point load stands between two pieces."""

    length: Floats  # unstressed; this and the next three are by cable
    EA: Floats
    free_strain: Floats  # from heat and lack of fit
    total_load: Floats  # (cables, 3)
    cable: Ints  # this and the rest are by piece
    start: Floats  # these two are shares of the cable's length
    extent: Floats
    load: Floats  # (pieces, 3): on the whole piece
    load_before: Floats  # (pieces, 3): all that lies between the cable's start and the piece

    def times(self, share: float) -> Catenaries:
        """With this share of the loads, the heat and the lack of fit."""
        return replace(
            self,
            free_strain=share * self.free_strain,
            total_load=share * self.total_load,
            load=share * self.load,
            load_before=share * self.load_before,
        )

    def take(self, is_kept: Bools) -> Catenaries:
        if is_kept.all():
            return self
        pieces = is_kept[self.cable]
        numbers = np.cumsum(is_kept) - 1
        return Catenaries(
            length=self.length[is_kept],
            EA=self.EA[is_kept],
            free_strain=self.free_strain[is_kept],
            total_load=self.total_load[is_kept],
            cable=numbers[self.cable[pieces]],
            start=self.start[pieces],
            extent=self.extent[pieces],
            load=self.load[pieces],
            load_before=self.load_before[pieces],
        )

    @property
    def free_length(self) -> Floats:
        return self.length * (1 + self.free_strain)

    @cached_property
    def first_piece(self) -> Ints:
        return self.cable.searchsorted(np.arange(len(self.length)))

    @cached_property
    def load_size(self) -> Floats:
        """By cable: the most that its loads change the tension by, between its start and any point."""
        return self.greatest(np.maximum(norms(self.load_before), norms(self.load_before + self.load)))

    @property
    def is_loaded(self) -> Bools:
        return self.load_size > NO_LOAD * self.EA

    def summed(self, of_pieces: Floats) -> Floats:
        """By cable."""
        if len(self.cable) == len(self.length):
            return of_pieces
        return np.add.reduceat(of_pieces, self.first_piece)

    def greatest(self, of_pieces: Floats) -> Floats:
        """By cable."""
        if len(self.cable) == len(self.length):
            return of_pieces
        return np.maximum.reduceat(of_pieces, self.first_piece)

    def tensions_in(self, tension: Floats, pieces: Ints, places: Floats) -> Floats:
        """(points, 3), at `places` from 0 to 1 along these pieces, from the `tension` at each cable's start."""
        return tension[self.cable[pieces]] - self.load_before[pieces] - places[:, None] * self.load[pieces]

    def reach_in(self, tension: Floats, pieces: Ints, places: Floats) -> Floats:
        """Likewise, the vectors to those points from where their pieces start."""
        cable = self.cable[pieces]
        least = LEAST_TENSION * np.maximum(self.load_size, NO_LOAD * self.EA)[cable]
        means = EvenPieces(tension[cable] - self.load_before[pieces], places[:, None] * self.load[pieces], least)
        of_unit_length = (1 + self.free_strain[cable, None]) * means.mean_direction()
        of_unit_length += means.mean_tension() / self.EA[cable, None]
        return (self.length[cable] * self.extent[pieces] * places)[:, None] * of_unit_length

    def span(self, tension: Floats) -> Span:
        """For this (cables, 3) tension at each start. Every cable must be loaded."""
        trial = _tried(self, tension, LEAST_TENSION * self.load_size)
        mean_loads = self.summed(self.extent[:, None] * (self.load_before + self.load / 2))
        return Span(trial.chord, _inverse(trial.flexibility), (self.length / self.EA)[:, None] * (tension - mean_loads))

    def tension_for(self, chords: Floats) -> Floats:
        """The inverse of `span`."""
        tension, is_found = _minimum(self, chords, _estimate(self, chords), LEAST_TENSION * self.load_size)
        if not is_found.all():
            tension[~is_found] = _by_stages(self.take(~is_found), chords[~is_found])
        return tension


def _by_stages(cables: Catenaries, chords: Floats) -> Floats:
    """The energy has a sharp point where a piece goes slack. This rounds it widely at first, and then ever less."""
    tension = _estimate(cables, chords)
    for share in np.geomspace(0.1, LEAST_TENSION, 9):
        tension, is_found = _minimum(cables, chords, tension, share * cables.load_size)
    if not is_found.all() and np.isfinite(chords).all():
        raise AccuracyError("the shape of a cable cannot be found; look for extreme values in its length, EA and loads")
    return tension


def _estimate(cables: Catenaries, chords: Floats) -> Floats:
    """The tension of a shallow cable: the reaction of a simple span, and a force along the chord."""
    spans = norms(chords)
    directions = ratio(chords, spans[:, None])
    middles = cables.load_before + cables.load / 2
    reaction = cables.summed(cables.extent[:, None] * middles)
    shears = np.cross(reaction[cables.cable] - middles, directions[cables.cable])
    changes = np.cross(cables.load, directions[cables.cable])
    mean_square = cables.summed(cables.extent * (inner(shears, shears) + inner(changes, changes) / 12))

    # The force N solves N / EA - mean_square / (2 N²) = strain. Each branch is within a third of that root.
    strain = (spans - cables.free_length) / cables.length
    if_just_taut = np.cbrt(cables.EA * mean_square / 2)
    if_slack = np.sqrt(ratio(mean_square, -2 * strain.clip(max=0))) * spans / cables.length
    force = np.where(strain < 0, np.minimum(if_just_taut, if_slack), np.hypot(if_just_taut, cables.EA * strain))
    return reaction + force[:, None] * directions


def _tried(cables: Catenaries, tension: Floats, least: Floats) -> _Trial:
    cable = cables.cable
    means = EvenPieces(tension[cable] - cables.load_before, cables.load, least[cable])
    free_lengths = cables.free_length[cable] * cables.extent
    compliances = (cables.length / cables.EA)[cable] * cables.extent
    chords = free_lengths[:, None] * means.mean_direction() + compliances[:, None] * means.mean_tension()
    flexibility = free_lengths[:, None, None] * means.turning() + compliances[:, None, None] * np.eye(3)
    energies = free_lengths * means.mean_size() + compliances * means.mean_square() / 2
    return _Trial(cables.summed(chords), cables.summed(flexibility), cables.summed(energies))


def _minimum(cables: Catenaries, chords: Floats, tension: Floats, least: Floats) -> tuple[Floats, Bools]:
    """The tension that Newton's method reaches from this one, and where it is the answer."""
    tension = tension.copy()
    trial = _tried(cables, tension, least)
    round_off = 8 * EPSILON * np.maximum(norms(chords), cables.free_length)
    is_open = np.ones(len(tension), dtype=bool)
    for _ in range(MOST_STEPS):
        gaps = chords[is_open] - trial.chord[is_open]
        steps = np.einsum("cij,cj->ci", _inverse(trial.flexibility[is_open]), gaps)
        moves = norms(gaps) > round_off[is_open]
        moves &= norms(steps) > 32 * EPSILON * (norms(tension[is_open]) + cables.load_size[is_open])
        is_open[is_open] = moves
        if not moves.any():
            break
        start = take_rows(trial, is_open)
        tension[is_open], reached = _downhill(
            cables.take(is_open), chords[is_open], tension[is_open], least[is_open], start, steps[moves]
        )
        for whole, part in zip(trial, reached, strict=True):
            whole[is_open] = part
    return tension, ~is_open


def _downhill(
    cables: Catenaries, chords: Floats, tension: Floats, least: Floats, start: _Trial, steps: Floats
) -> tuple[Floats, _Trial]:
    """Each step is halved until it lowers the energy by a fair part of what its slope promises."""
    promised = inner(steps, chords - start.chord)
    round_off = 64 * EPSILON * start.complementary_energy
    reached = _tried(cables, tension + steps, least)
    for _ in range(MOST_HALVINGS):
        gained = inner(steps, chords) + start.complementary_energy - reached.complementary_energy
        is_too_long = gained < promised / 4 - round_off
        if not is_too_long.any():
            break
        steps[is_too_long] /= 2
        promised[is_too_long] /= 2
        shorter = _tried(cables.take(is_too_long), (tension + steps)[is_too_long], least[is_too_long])
        for whole, part in zip(reached, shorter, strict=True):
            whole[is_too_long] = part
    return tension + steps, reached


def _inverse(flexibility: Floats) -> Floats:
    """A trace of round-off on the diagonal keeps it positive where a cable is almost straight and almost unloaded."""
    trace = np.einsum("cii->c", flexibility)
    return np.linalg.inv(flexibility + 4 * EPSILON * trace[:, None, None] * np.eye(3))
