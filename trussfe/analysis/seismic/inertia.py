"""Mass times acceleration as ordinary loads, so that the static analysis finds and verifies every result."""

from dataclasses import replace
from functools import cache

import numpy as np

from trussfe.analysis.eigen.problem import Form
from trussfe.model import Bools, DistributedLoads, Floats, Ints, Loads, NodeLoads, PointLoads
from trussfe.model.loads import joined_rows
from trussfe.numerics.interpolation import gauss_rule, legendre_values
from trussfe.system.continuous.space import Batch, Space
from trussfe.system.continuous.strips import TWIST, is_held_by_floor

# A load along a piece is a curve, and straight ramps stand in for it. Their number goes by the order of the piece's
# shapes, so that none spans more than a third of a radian of any mode's wave.
RAMPS_BY_ORDER = {2: 1, 4: 4, 6: 8, 8: 16}


def with_inertia(loads: Loads, form: Form, patterns: Floats, first_case: int) -> Loads:
    """Adds a case for each of the `patterns` of acceleration, (unknowns, patterns), from `first_case` on."""
    space = form.space
    cases = first_case + np.arange(patterns.shape[1])
    forces = form.weights[:, None] * space.sampled(patterns)
    goes_to_joints = _goes_to_joints(space)[space.points.strip]
    on_joints = (space.values.T @ (forces * goes_to_joints[:, None]))[: space.columns]
    assert form.at_joints is not None
    on_joints += form.at_joints[:, None] * patterns[: space.columns]

    on_members = forces * ~goes_to_joints[:, None]
    parts = zip(space.batches, space.by_batch(on_members), space.by_batch(space.points.weight), strict=True)
    ramps = [_ramps(space, batch, of_batch, lengths, cases) for batch, of_batch, lengths in parts if of_batch.any()]
    return replace(
        loads,
        forces=joined_rows(loads.forces, _node_loads(space, on_joints, cases)),
        distributed=joined_rows(loads.distributed, *ramps),
        points=joined_rows(loads.points, _point_loads(space, on_members, cases)),
    )


def _goes_to_joints(space: Space) -> Bools:
    """By strip: a bar does not bend, and neither does a beam in the plane of its floor. No load twists a member."""
    strips = space.strips
    is_bar = space.system.model.members.is_bar[strips.member]
    return is_bar | (strips.direction == TWIST) | is_held_by_floor(space.system, strips.member, strips.direction)


def _node_loads(space: Space, on_joints: Floats, cases: Ints) -> NodeLoads:
    system = space.system
    by_node = system.by_node(on_joints)
    by_node[:, system.undetermined()] = 0  # the spin of a shaft between hinges is no part of any mode
    case, node = np.nonzero(by_node.any(axis=2))
    values = np.zeros((len(node), 6))
    values[:, system.model.dofs] = by_node[case, node]
    return NodeLoads(cases[case], node, values, [])


def _point_loads(space: Space, forces: Floats, cases: Ints) -> PointLoads:
    """The point masses are at the points that stand for no length."""
    points = np.flatnonzero((space.points.weight == 0) & forces.any(axis=1))
    directions = np.eye(6)[space.strips.direction[space.points.strip[points]]]
    lengths = space.system.geometry.flexible_lengths[space.member[points]]
    return PointLoads(
        case=np.tile(cases, len(points)),
        member=space.member[points].repeat(len(cases)),
        at=space.x[points].clip(max=lengths).repeat(len(cases)),
        values=(forces[points, :, None] * directions[:, None]).reshape(-1, 6),
        local=np.ones(len(points) * len(cases), dtype=bool),
    )


def _ramps(space: Space, batch: Batch, forces: Floats, lengths: Floats, cases: Ints) -> DistributedLoads:
    """`forces` is (strips, points, cases), and `lengths` is what each of those points stands for."""
    pieces = space.mesh.pieces
    gauss = slice(batch.terms)  # the points at a piece's ends follow these
    forces = forces.reshape(batch.pieces.size, -1, len(cases))[:, gauss]
    lengths = lengths.reshape(batch.pieces.size, -1, 1)[:, gauss]
    rows = np.flatnonzero(forces.any(axis=(1, 2)))
    piece = batch.pieces.ravel()[rows]
    strip = batch.strips.repeat(batch.pieces.shape[1])[rows]

    count = RAMPS_BY_ORDER[int(space.mesh.order[batch.strips[0]])]
    at_ends = np.einsum("rep,npc->nrce", _ramp_weights(batch.terms, count), forces[rows] / lengths[rows])
    shares = np.linspace(0, 1, count + 1)
    cuts = pieces.start[piece, None] * (1 - shares) + pieces.end[piece, None] * shares
    spans = np.stack([cuts[:, :-1], cuts[:, 1:]], axis=2).reshape(-1, 2).repeat(len(cases), axis=0)
    directions = np.eye(3)[space.strips.direction[strip]]
    loads = DistributedLoads.in_global_axes(
        case=np.tile(cases, len(rows) * count),
        member=space.strips.member[strip].repeat(count * len(cases)),
        span=spans,
        intensity=(at_ends[..., None] * directions[:, None, None, None]).reshape(-1, 2, 3),
    )
    return replace(loads, local=np.ones(len(spans), dtype=bool))


@cache
def _ramp_weights(terms: int, count: int) -> Floats:
    """(ramps, 2, points): from a curve's values at a piece's Gauss points, to those at the ends of equal ramps.

    Each ramp has the resultant and the moment of the curve over its own length.
    """
    places, weights = gauss_rule(terms)
    to_series = np.linalg.inv(legendre_values(places, terms))
    within_ramps = (np.arange(count)[:, None] + places) / count
    sampled = legendre_values(within_ramps, terms) @ to_series  # (ramps, points in the ramp, points in the piece)
    to_ends = np.array([4 - 6 * places, 6 * places - 2]) * weights
    return to_ends @ sampled
