"""The work that each load of a case does as a mechanism moves. It comes from geometry, and from no equilibrium."""

from typing import Literal, NamedTuple

import numpy as np

from trussfe.analysis.plastic.lines import GoverningLines
from trussfe.analysis.plastic.motion import PlasticMotion
from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, SHEAR_Y
from trussfe.elements.element import Spread
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, sum_by
from trussfe.numerics.piecewise import evaluate


class LoadWorks(NamedTuple):
    """The loads of one kind, without the collapse factor."""

    name: str  # such as `fx`, or `spread load`
    on: Literal["node", "member"]
    item: Ints  # the node or the member of each
    size: Floats  # a spread load's resultant
    work: Floats
    at: Floats | None = None  # of a load at a point of a member


def load_works(lines: GoverningLines, motion: PlasticMotion) -> list[LoadWorks]:
    system = lines.system
    works = [
        *_at_nodes(lines, motion),
        *_at_points(lines, motion),
        _spread_forces(lines, motion),
        _on_bars(lines, motion),
    ]
    if system.spread_moments:
        works.append(_spread_moments(lines, motion, system.spread_moments))
    return works


def _at_nodes(lines: GoverningLines, motion: PlasticMotion) -> list[LoadWorks]:
    system = lines.system
    loads = system.by_node((system.node_loads @ lines.factors)[:, None])[0]
    nodes = np.arange(len(loads))
    works = loads * motion.joints
    return [
        LoadWorks(name, "node", nodes, loads[:, place], works[:, place])
        for place, name in enumerate(system.model.force_names)
    ]


def _at_points(lines: GoverningLines, motion: PlasticMotion) -> list[LoadWorks]:
    points = lines.system.point_loads
    beams = lines.system.geometry.beam_number[points.member]
    values = points.values * lines.factors[points.case, None]
    of_forces = values[:, AXIAL_FORCE.dof] * motion.along[beams]
    of_forces += values[:, SHEAR_Y.dof] * motion.across(beams, points.at)
    couples = values[:, MOMENT_Z.dof]
    of_couples = couples * motion.turns(beams, points.at)
    return [
        LoadWorks("force", "member", points.member, norms(values[:, :3]), of_forces, points.at),
        LoadWorks("moment", "member", points.member, couples, of_couples, points.at),
    ]


def _spread_forces(lines: GoverningLines, motion: PlasticMotion) -> LoadWorks:
    spread = _factored(lines.system.spread_loads, lines.factors)
    beams = lines.system.geometry.beam_number[spread.member]
    resultants = spread.intensity.mean(axis=1) * np.diff(spread.span)
    works = resultants[:, AXIAL_FORCE.dof] * motion.along[beams]
    works += _integrals(motion, beams, spread.span, spread.intensity[:, :, SHEAR_Y.dof], integrations=1)
    return _by_member(lines, "spread load", spread.member, resultants, works)


def _spread_moments(lines: GoverningLines, motion: PlasticMotion, moments: Spread) -> LoadWorks:
    spread = _factored(moments, lines.factors)
    beams = lines.system.geometry.beam_number[spread.member]
    resultants = spread.intensity.mean(axis=1) * np.diff(spread.span)
    works = _integrals(motion, beams, spread.span, spread.intensity[:, :, -1], integrations=0)
    return _by_member(lines, "spread moment", spread.member, resultants, works)


def _on_bars(lines: GoverningLines, motion: PlasticMotion) -> LoadWorks:
    """As if each bar stretched evenly, and then what is gained because it stretches at one point."""
    shares = lines.system.bar_shares
    forces = shares.forces * lines.factors[shares.case, None, None]
    works = (forces * motion.ends[shares.member, :, :3]).sum(axis=(1, 2))
    found = _by_member(lines, "load", shares.member, forces.sum(axis=1), works)

    bars = motion.mechanism.bars
    pieces = lines.pieces
    piece = pieces.at(bars.member, np.where(bars.is_before, np.nextafter(bars.at, 0), bars.at))
    held_forces = evaluate(lines.axial.of_loads[:, piece], pieces.places(piece, bars.at))
    return found._replace(work=found.work + sum_by(bars.member, held_forces * bars.amount, len(found.work)))


def _factored(spread: Spread, factors: Floats) -> Spread:
    return spread._replace(intensity=spread.intensity * factors[spread.case, None, None])


def _integrals(motion: PlasticMotion, beams: Ints, span: Floats, intensity: Floats, integrations: int) -> Floats:
    """By parts: of linear loads times the movement across (with one integration), or times its slope (with none)."""
    start, end = span.T
    first, last = intensity.T
    at_ends = last * motion.across(beams, end, integrations) - first * motion.across(beams, start, integrations)
    between = motion.across(beams, end, integrations + 1) - motion.across(beams, start, integrations + 1)
    return np.asarray(at_ends - (last - first) / (end - start) * between)


def _by_member(lines: GoverningLines, name: str, members: Ints, resultants: Floats, works: Floats) -> LoadWorks:
    count = lines.system.geometry.member_count
    sizes = norms(sum_by(members, resultants, count))
    return LoadWorks(name, "member", np.arange(count), sizes, sum_by(members, works, count))
