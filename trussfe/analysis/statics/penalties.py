"""The finite stiffness that stands in for each rigid row while the equations are solved.

The answer does not depend on it, except where rigid rows are redundant among themselves. So rigid members that touch
are given equal rigidities: their forces are then the limit of equal, growing EA, EI and GJ.
"""

from typing import NamedTuple

import numpy as np

from trussfe.elements.deformations import STRETCH
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import connected_parts
from trussfe.system.assembly import System

PENALTY = 100  # times a typical stiffness: stiffer takes fewer steps, but magnifies round-off
TIE_PENALTY = 1000  # a tie competes with all the beams at its joint
NO_SHARE = 1e-20  # leaves a force far below round-off


class _TypicalStiffness(NamedTuple):
    """Of the stiffer elastic rows."""

    sliding: float  # against a joint's translation
    turning: float  # against its rotation


def with_penalties(system: System) -> Floats:
    """k, with a finite stiffness for each rigid row."""
    k = system.k.copy()
    if not len(system.rigid):
        return k
    typical = _typical_stiffness(system)
    ties_a_translation = system.ties.dof < 3
    k[system.tie_rows] = TIE_PENALTY * np.where(ties_a_translation, typical.sliding, typical.turning)
    if system.connectors:
        of_rigid = PENALTY * np.where(system.connectors.dof < 3, typical.sliding, typical.turning)
        k[system.connector_rows] = np.where(np.isinf(system.connectors.k), of_rigid, system.connectors.k)
    rows = system.rigid[system.rigid < system.member_rows]
    if len(rows):
        k[rows] = PENALTY * _rigidities(system, rows, typical) / system.deformations.unit_flexibility(rows)
        # An elastic member takes no force where a diaphragm keeps it from deforming, so neither does a rigid one.
        k[rows[_within_diaphragms(system, rows)]] *= NO_SHARE
    return k


def _typical_stiffness(system: System) -> _TypicalStiffness:
    is_elastic = np.isfinite(system.k)
    k = system.k[is_elastic]
    rows_of_B = system.B.values[is_elastic]
    if len(k):
        strain_per_length = norms(rows_of_B[:, 0] / system.lever_arms[: system.B.width]).clip(1e-150)
        sliding = _upper_decile(k * strain_per_length**2)
    else:
        sliding = _load_per_imposed_movement(system)

    strain_per_turn = norms(rows_of_B[:, :, system.translations :]).max(axis=1)
    turning = k * strain_per_turn**2
    if turning.any():
        return _TypicalStiffness(sliding, _upper_decile(turning[turning > 0]))
    typical_length = float(np.median(system.geometry.lengths_between_nodes))
    return _TypicalStiffness(sliding, sliding * typical_length**2)


def _load_per_imposed_movement(system: System) -> float:
    """A stiffness for a wholly rigid structure. It lets neither the loads nor the imposed movements drown the other."""
    load = np.abs(system.f).max()
    movement = np.abs(np.vstack([system.v0, system.settlements])).max()
    if load and movement:
        return load / movement
    return 1.0


def _upper_decile(values: Floats) -> float:
    rank = int(0.9 * len(values))
    return float(np.partition(values, rank)[rank])


def _rigidities(system: System, rows: Ints, typical: _TypicalStiffness) -> Floats:
    """The EA, EI or GJ that gives these members' rows about the typical stiffness."""
    members = system.deformations.member[rows]
    lengths = system.geometry.flexible_lengths[members]
    stretches = system.deformations.kind[rows] == STRETCH
    bends_or_twists = ~stretches
    rigidities = np.empty(len(rows))
    if stretches.any():
        rigidities[stretches] = typical.sliding * np.median(lengths[stretches])
    if bends_or_twists.any():
        # Each cluster has its own EI: the one that suits a long beam would be far too large for a short offset.
        ends = system.model.members.ends[members[bends_or_twists]]
        cluster = connected_parts(ends, system.shape[0])[ends[:, 0]]
        longest = np.zeros(system.shape[0])
        np.maximum.at(longest, cluster, lengths[bends_or_twists])
        of_clusters = np.maximum(typical.sliding * longest**3 / 12, typical.turning * longest)
        rigidities[bends_or_twists] = of_clusters[cluster]
    return rigidities


def _within_diaphragms(system: System, rows: Ints) -> Bools:
    """Whether a diaphragm already prevents each of these deformations."""
    ties = system.ties
    if not len(ties.dof):
        return np.zeros(len(rows), dtype=bool)
    # The diaphragms are the first bodies, and each other joint is a body of its own.
    body = np.arange(system.shape[0]) + len(system.model.diaphragms.names)
    body[ties.nodes] = ties.diaphragm[:, None]
    start_body, end_body = body[system.B.nodes[rows]].T
    rows_of_B = system.deformations.global_rows()[rows] / system.lever_arms[: system.B.width]
    out_of_plane = np.abs(rows_of_B[:, :, _leaves_level_plane(system.model)]).max(axis=(1, 2))
    return (start_body == end_body) & (out_of_plane <= 1e-12 * system.row_sizes[rows])


def _leaves_level_plane(model: Model) -> Bools:
    """For each of the model's degrees of freedom: whether it moves up, or turns about a level axis."""
    moves_up = np.arange(3) == model.up
    tilts = ~moves_up
    return np.concatenate([moves_up, tilts])[list(model.dofs)]
