"""In words: why a path ends before its full load, and what moves there."""

import numpy as np

from trussfe.analysis.large.path import MOST_STRAIN, Ending, FollowedPath
from trussfe.analysis.large.readings import StateReader
from trussfe.analysis.large.softening import softest_movement
from trussfe.analysis.naming import named_rows
from trussfe.errors import AccuracyError
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms

MOVES_MUCH = 0.5  # beside the greatest movement
MOST_NAMED = 4
NO_SHARE = 1e-6


def bowing_bars(path: FollowedPath) -> Ints:
    """The members that buckle between their pins where the path ends."""
    return (path.beyond or path.last).here.buckled


def critical_movement(path: FollowedPath) -> Floats:
    """(nodes, 6), with the added nodes: how the structure gives way where the path ends. It has no size."""
    equilibrium = path.equilibrium
    movement = np.zeros((len(equilibrium.division.points), 6))
    if len(bowing_bars(path)):
        return movement
    softest = softest_movement(equilibrium, (path.beyond or path.last).factor)
    if softest @ path.last.heading.movements < 0:
        softest = -softest
    movement[:, equilibrium.dofs] = softest.reshape(len(movement), -1)
    return movement


def moving_members(path: FollowedPath, movement: Floats) -> Ints:
    """Those that turn most in this movement, the chief one first."""
    division = path.equilibrium.division
    geometry = division.system.geometry
    if len(bowing_bars(path)):
        return bowing_bars(path)
    start, end = movement[division.member_ends.T, :3]
    turns = norms(end - start) / geometry.flexible_lengths
    if division.rods:
        of_pieces = norms(movement[division.rods.ends, 3:]).max(axis=1)
        np.maximum.at(turns, geometry.beams[division.rods.pieces.member], of_pieces)
    order = np.argsort(-np.round(turns / turns.max(initial=1e-300), 6), kind="stable")
    return order[turns[order] > MOVES_MUCH * turns.max()]


def critical_words(path: FollowedPath, when: str) -> str:
    """What happens at the critical point where a path ends. `when` is such as `at 92% of its loads`."""
    if len(bowing_bars(path)):
        ids = path.equilibrium.division.system.model.members.ids
        return f"there is buckling of {named_rows('bar', ids, bowing_bars(path), MOST_NAMED)} between the pins {when}"
    if path.ending is Ending.GIVES_WAY:
        return f"it gives way {when}, {_what_lets_go(path)}"
    if path.ending is Ending.LIMIT_POINT:
        return f"it reaches a limit point {when} and snaps through, {_what_moves(path)}"
    return f"it reaches a bifurcation {when} and buckles, {_what_moves(path)}"


def failure_reason(path: FollowedPath) -> str:
    """For a path that ends at a critical point before its full load. The remedy follows a semicolon."""
    when = "at once" if path.last.share < NO_SHARE else f"at {_percent(path.last.share)} of its loads"
    remedy = "stiffen or brace the structure there, or reduce the loads"
    if path.ending is Ending.GIVES_WAY:
        remedy = "add a member or a support that resists this movement"
    return f"{critical_words(path, when)}; {remedy}"


def not_converged(path: FollowedPath, case: int) -> AccuracyError:
    system = path.equilibrium.division.system
    advice = "check the units of E, A, I and the loads, and look for members that are far stiffer than the rest"
    if path.last.strain > MOST_STRAIN:
        advice = f"a member has a strain of {path.last.strain:.0%} by then, so check the units of E, A and the loads"
    elif len(system.rigid):
        advice = "a rigid member may have to stretch or bend for the structure to move, so give it a real stiffness"
    return AccuracyError(
        f"in case {system.model.loads.names[case]}, the large-displacement analysis finds no equilibrium beyond "
        f"{_percent(path.last.share)} of the loads, though the structure is stable there; {advice}"
    )


def _percent(share: float) -> str:
    """It never rounds up to the whole."""
    if share < NO_SHARE:
        return "0%"
    digits = 8 if 0.999 < share < 1 else 3
    return f"{100 * share:.{digits}g}%"


def _what_moves(path: FollowedPath) -> str:
    """Such as `with node B moving along y`."""
    system = path.equilibrium.division.system
    movement = critical_movement(path)
    travel = norms(movement[:, :3])
    nodes = np.flatnonzero(travel[: system.shape[0]] > MOVES_MUCH * travel.max())
    if not len(nodes) or travel.max() < 1e-6 * np.abs(movement[:, 3:]).max() * system.geometry.extent:
        members = moving_members(path, movement)
        return f"with {named_rows('member', system.model.members.ids, members, MOST_NAMED)} bending"
    nodes = nodes[np.argsort(-np.round(travel[nodes] / travel.max(), 6), kind="stable")]
    axis = "xyz"[int(np.abs(movement[nodes[0], :3]).argmax())]
    return f"with {named_rows('node', system.model.nodes.ids, nodes, MOST_NAMED)} moving along {axis}"


def _what_lets_go(path: FollowedPath) -> str:
    """Such as `with bar AC going slack`."""
    model = path.equilibrium.division.system.model
    after = StateReader(path.equilibrium, path.loosened or path.last.here)
    causes = []
    bars = np.flatnonzero(after.slack(0.0))
    if len(bars):
        causes.append(f"{named_rows('bar', model.members.ids, bars, MOST_NAMED)} going slack")
    nodes = model.supports.node[after.lifted(0.0)]
    if len(nodes):
        causes.append(f"{named_rows('node', model.nodes.ids, nodes, MOST_NAMED)} lifting off")
    return f"with {' and '.join(causes)}" if causes else _what_moves(path)
