"""The method of sections: a cut through a plane truss, and an equation for each bar that leaves the others out."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, named
from trussfe.model import Bools, Ints
from trussfe.results.working.free_bodies import ABOUT_Z, Balance, FreeBodies
from trussfe.results.working.matrices import Objection, Working
from trussfe.results.working.statics import Equation, EquationGroup, equations_of, objection_to_statics, stages

MOST_CHOSEN = 4  # bars in a cut that trussfe chooses: a K truss needs four


class TrussCut(NamedTuple):
    bars: list[int]  # those that are cut
    side: Bools  # the free body
    reactions: list[EquationGroup]  # none if no support is on that side
    forces: list[EquationGroup]  # one for each bar whose force this cut gives

    @property
    def plan(self) -> list[EquationGroup]:
        return self.reactions + self.forces


def objection_to_sections(working: Working) -> Objection | None:
    beams = working.system.geometry.beams
    if len(beams):
        bending = named("member", [working.model.members.ids[beam] for beam in beams])
        return Objection(f"the method of sections is for pin-ended bars, but the model has bending {bending}", beams[0])
    return objection_to_statics(working, "the method of sections")


def section_through(bodies: FreeBodies, bars: list[int]) -> TrussCut:
    """Raises unless these bars make one cut that gives the force in at least one of them."""
    members = bodies.working.model.members
    typed = f"--cut {','.join(members.ids[bar] for bar in bars)}"
    sides = [side for side in bodies.pieces_without(bars) if _crossing(bodies, side) == sorted(bars)]
    if not sides:
        raise ModelError(
            f"{typed}: this is not a cut that parts the truss in two; name every bar that one line through the truss "
            "crosses, and no other, or leave out --cut"
        )
    section = _easiest(bodies, bars, sides, _reaction_stages(bodies))
    if section is None:
        raise ModelError(
            f"{typed}: no equation of either side has just one unknown force; cut at most three bars, which do not "
            "all meet at one point, or use --by joints"
        )
    return section


def chosen_section(bodies: FreeBodies) -> TrussCut:
    """A cut across the truss that gives all its forces: through three bars if it can be, and near the middle."""
    of_reactions = _reaction_stages(bodies)
    partly = None
    for side in _sides_to_try(bodies):
        bars = _crossing(bodies, side)
        other = bodies.body_of(bodies.working.nodes.tolist()) & ~side
        section = _easiest(bodies, bars, [side, other], of_reactions)
        if section is not None and len(section.forces) == len(bars):
            return section
        partly = partly or section
    if partly is None:
        raise ModelError("no straight cut through this truss gives a force; name one with --cut, or use --by joints")
    return partly


def _crossing(bodies: FreeBodies, side: Bools) -> list[int]:
    is_inside = side[bodies.working.model.members.ends]
    return [int(bar) for bar in np.flatnonzero(is_inside[:, 0] != is_inside[:, 1])]


def _sides_to_try(bodies: FreeBodies) -> list[Bools]:
    """What lies to the left of each upright line, and below each level one."""
    working = bodies.working
    points = (working.exact.floats.model if working.is_exact else working.model).nodes.coordinates[working.nodes, :2]
    ranked = []
    for along, across in (points.T, points.T[::-1]):
        order = np.lexsort((across, along))
        for count in range(1, len(order)):
            side = bodies.body_of(working.nodes[order[:count]].tolist())
            bars = len(_crossing(bodies, side))
            is_through_joints = along[order[count - 1]] == along[order[count]]
            if 0 < bars <= MOST_CHOSEN:
                ranked.append(((abs(bars - 3), is_through_joints, abs(2 * count - len(order))), side))
    return [side for _, side in sorted(ranked, key=lambda entry: entry[0])]


def _reaction_stages(bodies: FreeBodies) -> list[EquationGroup]:
    equations = equations_of(bodies, (balance for balance in bodies.balances() if balance.body != "joint"))
    return list(stages(bodies, [each for each in equations if not (each.row[bodies.reactions :] != 0).any()]))


def _easiest(
    bodies: FreeBodies, bars: list[int], sides: list[Bools], of_reactions: list[EquationGroup]
) -> TrussCut | None:
    """A side with no support needs no reactions; otherwise the smaller side has the shorter sums."""
    can_be_found = {int(number) for stage in of_reactions for number in stage.found}
    for side in sorted(sides, key=lambda side: (bool(_reactions_on(bodies, side)), side.sum())):
        needed = _reactions_on(bodies, side)
        forces = list(_force_stages(bodies, bars, side)) if needed <= can_be_found else []
        if forces:
            return TrussCut(bars, side, of_reactions if needed else [], forces)
    return None


def _reactions_on(bodies: FreeBodies, side: Bools) -> set[int]:
    return {push.force for push in bodies.pushes[: bodies.reactions] if side[push.part]}


def _force_stages(bodies: FreeBodies, bars: list[int], side: Bools) -> Iterator[EquationGroup]:
    unknown = bodies.reactions + np.array(bars)
    usual = equations_of(bodies, _usual_balances(bodies, bars, side))
    usual.sort(key=lambda equation: len(_among(equation, unknown)))
    equations = usual + equations_of(bodies, _other_balances(bodies, bars, side))
    while alone := [equation for equation in equations if len(_among(equation, unknown)) == 1]:
        found = _among(alone[0], unknown)
        yield EquationGroup(alone[:1], found)
        unknown = np.setdiff1d(unknown, found)


def _among(equation: Equation, unknowns: Ints) -> Ints:
    return np.asarray(unknowns[equation.row[unknowns] != 0])


def _usual_balances(bodies: FreeBodies, bars: list[int], side: Bools) -> Iterator[Balance]:
    yield bodies.along("cut", side, bodies.units[1])
    yield bodies.along("cut", side, bodies.units[0])
    ends = bodies.working.model.members.ends[bars].ravel().tolist()
    for node in dict.fromkeys([*ends, *bodies.working.nodes.tolist()]):
        yield bodies.about("cut", side, node)


def _other_balances(bodies: FreeBodies, bars: list[int], side: Bools) -> Iterator[Balance]:
    """Across each bar, and about the point where the lines of two bars meet."""
    arithmetic = bodies.arithmetic
    for bar in bars:
        yield bodies.along("cut", side, bodies.axes(bar)[1])
    for pair in combinations(bars, 2):
        along = bodies.axes(pair[0])[0, :2]
        across = bodies.axes(pair[1])[1, :2]
        first, second = bodies.points[bodies.working.model.members.ends[list(pair), 0]]
        closing = arithmetic.dot(along, across)
        if closing != 0:
            distance = arithmetic.dot(second - first, across) / closing
            yield Balance("cut", side, bodies.units[ABOUT_Z], arithmetic.total(first, distance * along))
