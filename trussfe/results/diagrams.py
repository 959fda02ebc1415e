"""Internal actions, stresses and deflected lines along the bending members, exactly."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from trussfe.elements.actions import ACTIONS, PLANES
from trussfe.elements.element import Stretches
from trussfe.elements.fibres import Fibres
from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.model import QUANTITY_OF, Floats, Ints, Model
from trussfe.model.units import RESULT_KINDS, results_of
from trussfe.numerics.arrays import norms, ratio, without_round_off
from trussfe.numerics.piecewise import (
    Extremes,
    Pieces,
    added,
    bounds,
    evaluate,
    sign_changes,
    square,
    turning_points,
)
from trussfe.results.lines import CaseLines

Known = tuple[Floats, Floats]  # for each bending member, the least and the greatest value that other cases give
Kept = Ints | slice  # some pieces
Candidates = tuple[Floats, Floats]  # (candidates, pieces): the places where an extreme may be, and the values there


def station_names(model: Model) -> list[str]:
    """The results that have one value at each point of a bending member, in this kind of structure."""
    return results_of(model.dofs, "stations", model.members.bed_directions)


def diagram_names(model: Model) -> list[str]:
    """Those of them whose extremes are reported too: the internal actions and the deflected line."""
    with_extremes = results_of(model.dofs, "extremes", model.members.bed_directions)
    return [name for name in station_names(model) if name in with_extremes]


def gaps_from_chord(model: Model, lines: CaseLines, chords: Floats) -> list[Floats]:
    """In each plane of bending, the deflected line less a straight one, whose ends move by (beams, 2, 3) `chords`."""
    if model.large_displacement:
        return _gaps_from_turned_chord(lines, chords)
    pieces = lines.pieces
    gaps = []
    for plane in PLANES:
        if plane.translation in model.dofs:
            start, end = chords[:, :, plane.translation].T
            slope = (end - start) / pieces.end[pieces.last]
            gaps.append(pieces.plus_line(lines.polynomial(f"d{plane.across}"), -start, -slope))
    return gaps


def _gaps_from_turned_chord(lines: CaseLines, chords: Floats) -> list[Floats]:
    """The three components of the gap that is square to the line, which may have turned far."""
    pieces = lines.pieces
    slopes = (chords[:, 1] - chords[:, 0]) / pieces.end[pieces.last, None]
    along = slopes + np.eye(3)[0]
    along = ratio(along, norms(along)[:, None])[pieces.member].T
    gaps = [
        pieces.plus_line(lines.polynomial(name), -chords[:, 0, axis], -slopes[:, axis])
        for axis, name in enumerate(("dx", "dy", "dz"))
    ]
    lengthwise = added(*(gap * share for gap, share in zip(gaps, along, strict=True)))
    return [added(gap, -share * lengthwise) for gap, share in zip(gaps, along, strict=True)]


class Diagrams:
    """Of one case or of several. `beams` index `Geometry.beams`, which repeat for each case in turn.

    Values come in the units that results are shown in. A point load at a member's very end acts on its end force,
    not on the diagram.
    """

    def __init__(self, geometry: Geometry, lines: CaseLines, round_off: dict[str, Floats]) -> None:
        """`round_off` is by quantity and case, in consistent units."""
        self._geometry = geometry
        self._model = geometry.model
        self._element = element_of(geometry)
        self.pieces = lines.pieces
        self._polynomial = lines.polynomial
        self._case, beam = np.divmod(self.pieces.member, len(geometry.beams))  # of each piece
        self._member = geometry.beams[beam]
        self._round_off = round_off

    def polynomial(self, name: str) -> Floats:
        """On `pieces`, in consistent units and with its round-off."""
        return self._polynomial(name)

    def values(self, name: str, beams: Ints, x: Floats) -> Floats:
        """At distances `x`, in consistent units, from the members' starts; at a point load, just beyond it."""
        pieces, places = self._located(beams, x)
        return self._shown(name, evaluate(self._polynomial(name)[:, pieces], places), self._floor(name)[pieces])

    def actions(self, beams: Ints, x: Floats) -> Floats:
        """(actions, points): as `values`, but of all of `ACTIONS`, and in consistent units."""
        pieces, places = self._located(beams, x)
        found = np.zeros((len(ACTIONS), len(x)))
        for action in ACTIONS:
            if action.name in diagram_names(self._model):
                values = evaluate(self._polynomial(action.name)[:, pieces], places)
                found[action.dof] = without_round_off(values, self._floor(action.name)[pieces])
        return found

    def stresses(self, beams: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest normal stress in the section, at such distances."""
        pieces, places = self._located(beams, x)
        least, most = self._fibres.at(places, pieces)
        floor = self._floor("stress")[pieces]
        return self._shown("stress", least, floor), self._shown("stress", most, floor)

    def outline(self, name: str, points: int) -> tuple[Floats, Floats]:
        """Positions and values, both (pieces, points), to draw: a jump falls between one piece and the next."""
        places = np.linspace(0, 1, points)[:, None]
        x = self.pieces.start + places * self.pieces.length
        return x.T, self._shown(name, evaluate(self._polynomial(name), places), self._floor(name)).T

    def extremes(self, name: str, known: Known | None = None) -> Extremes:
        """Where a member is proven to stay within what is `known`, it may be skipped, and is then NaN."""
        if name == "stress":
            return self._extreme_stresses(known)
        if name == "u":
            return self._extreme_lengths(name, [self._polynomial(axis) for axis in ("dx", "dy", "dz")], known)
        polynomial = self._polynomial(name)
        beams = self._beyond(name, known, *bounds(polynomial)) if known else None
        return self._extremes(name, lambda kept: _candidates(polynomial[:, kept]), beams)

    def deflections(self, chords: Floats, known: Known | None = None) -> Extremes:
        """The distance of each member from a straight line, across the member.

        `chords` is (cases, beams, 2, 3): the movement of that line at the member's two ends, in its local axes.
        """
        gaps = gaps_from_chord(self._model, CaseLines(self.pieces, self._polynomial), chords.reshape(-1, 2, 3))
        return self._extreme_lengths("deflection", gaps, known)

    def _extreme_lengths(self, name: str, components: list[Floats], known: Known | None) -> Extremes:
        beams = self._beyond(name, known, *_length_bounds(components)) if known else None
        return self._extremes(name, lambda kept: _length_candidates([part[:, kept] for part in components]), beams)

    def _extreme_stresses(self, known: Known | None) -> Extremes:
        members = self._geometry.beams
        if np.isnan(self._element.section_at(members, np.zeros(len(members))).Wz).all():
            return Extremes(*self._no_extremes())

        def candidates(kept: Kept) -> Candidates:
            fibres = self._fibres_of(kept)
            places = fibres.candidates()
            return np.vstack([places, places]), np.vstack(fibres.at(places))

        beams = self._beyond("stress", known, *self._fibres.bounds()) if known else None
        return self._extremes("stress", candidates, beams)

    def _beyond(self, name: str, known: Known, low: Floats, high: Floats) -> Ints:
        """The beams that may go beyond what is known, from these bounds on each piece."""
        floor = self._floor(name)
        beam = self.pieces.member - self._case * len(self._geometry.beams)
        least, most = known
        within = (self._shown(name, low, floor) >= least[beam]) & (self._shown(name, high, floor) <= most[beam])
        return np.flatnonzero(np.bincount(self.pieces.member[~within], minlength=len(self.pieces.first)))

    def _extremes(self, name: str, candidates: Callable[[Kept], Candidates], beams: Ints | None) -> Extremes:
        """Of these beams, or of all."""
        if beams is None:
            return self._extremes_on(name, candidates, self.pieces, slice(None))
        of_all = self._no_extremes()
        of_all[:, beams] = self._extremes_on(name, candidates, *self.pieces.of_members(beams))
        return Extremes(*of_all)

    def _extremes_on(self, name: str, candidates: Callable[[Kept], Candidates], pieces: Pieces, kept: Kept) -> Extremes:
        """`kept` says where these pieces are among all."""
        floor = self._floor(name)[kept]
        found = pieces.extremes(*candidates(kept), floor)
        floor = floor[pieces.first]
        return found._replace(min=self._shown(name, found.min, floor), max=self._shown(name, found.max, floor))

    def _no_extremes(self) -> Floats:
        return np.full((len(Extremes._fields), len(self.pieces.first)), np.nan)

    def _located(self, beams: Ints, x: Floats) -> tuple[Ints, Floats]:
        """The piece, and the place in it. By round-off, a station may fall short of the load that it is meant for."""
        members = self._member[self.pieces.first[beams]]
        slack = 4 * (self._geometry.flexible_lengths * self._geometry.direction_round_off())[members]
        pieces = self.pieces.at(beams, x + slack)
        return pieces, self.pieces.places(pieces, x)

    def _shown(self, name: str, values: Floats, floor: Floats) -> Floats:
        return without_round_off(values, floor) / self._model.units.size(name)

    def _floor(self, name: str) -> Floats:
        """For each piece, the size up to which a value is taken for round-off."""
        quantity = QUANTITY_OF[name]
        if quantity == "stress":
            return self._fibres.error_from(self._floor("N"), self._floor("Mz"))
        bed = RESULT_KINDS[name].bed
        if bed is not None:
            return self._floor("dy") * self._model.members.bed_moduli(self._member, bed)
        floor = self._round_off[quantity][self._case]
        if quantity not in ("displacement", "rotation"):
            return floor
        # A member may bend between joints that do not move.
        of_lines = 1e-14 * self._line_sizes[self._case]
        if quantity == "rotation":
            of_lines /= self._geometry.flexible_lengths[self._member]
        return np.fmax(floor, of_lines)

    @cached_property
    def _line_sizes(self) -> Floats:
        """Of the deflected lines, in each case."""
        along_y = np.fmax.reduce(np.abs(self._polynomial("dy")))
        along_z = np.fmax.reduce(np.abs(self._polynomial("dz")))
        first_of_each_case = self.pieces.first[:: len(self._geometry.beams)]
        return np.fmax.reduceat(np.fmax(along_y, along_z), first_of_each_case)

    @cached_property
    def _fibres(self) -> Fibres:
        return self._fibres_of(slice(None))

    def _fibres_of(self, kept: Kept) -> Fibres:
        stretches = Stretches(self._member[kept], self.pieces.start[kept], self.pieces.length[kept])
        axial, about_z, about_y = (self._polynomial(name)[:, kept] for name in ("N", "Mz", "My"))
        return self._element.fibres(stretches, axial, about_z, about_y)


def _candidates(polynomial: Floats) -> Candidates:
    places = turning_points(polynomial)
    return places, evaluate(polynomial, places)


def _length_candidates(components: list[Floats]) -> Candidates:
    """Of the length of a vector with these polynomials as its components."""
    if len(components) == 1:  # the same places, from a polynomial of half the degree
        places = np.vstack([turning_points(components[0]), sign_changes(components[0])])
    else:
        places = turning_points(added(*map(square, components)))
    return places, np.sqrt(sum(evaluate(part, places) ** 2 for part in components))


def _length_bounds(components: list[Floats]) -> tuple[Floats, Floats]:
    """Of a vector, from the box that its components stay in."""
    box = [bounds(part) for part in components]
    nearest = sum(np.maximum(low, -high).clip(min=0) ** 2 for low, high in box)
    furthest = sum(np.maximum(-low, high) ** 2 for low, high in box)
    return np.sqrt(nearest), np.sqrt(furthest)
