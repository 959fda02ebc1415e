"""The buckling modes of the whole structure, when each strut has one compression all along."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import block_diag, csr_array, diags_array, eye_array

from trussfe.elements.actions import XZ_PLANE
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import noise
from trussfe.numerics.eigenvalues import Subspace
from trussfe.numerics.factor import factorise
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import from_entries
from trussfe.numerics.piecewise import Pieces
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.lengths.storeys import StoreyColumns
from trussfe.studies.design.lengths.struts import StrutTable
from trussfe.system.assembly import System
from trussfe.system.continuous.chords import RigidChords
from trussfe.system.continuous.mesh import Waves, mesh_for
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import ACROSS, is_held_by_floor, strips_of

ALL_MODES = 700  # unknowns: up to so many, every mode is found
FEW_MODES = 12  # of a larger structure
NEGLIGIBLE_FACTOR = 25  # EN 1993-1-1 6.3.1.2 ignores buckling beyond it, so such modes may stay rough
NO_SWAY = 100  # a greater factor for sway matters to no code, and may stay rough
FINE_STRUTS = 200  # up to so many that are compressed get the fine order

# The orders of the members' shapes.
PLAIN_ORDER = 2  # of one that is not compressed
ROUGH_ORDER = 4  # with this, a clamped strut is 0.6% too stiff
FINE_ORDER = 6

STIFFER = 1e3  # than the solver's stand-in for a rigid row, as nothing corrects it here
BRACE = 1e7  # times the stiffness that a strut between two braces needs
SLACK_SHARE = 0.5  # of two crossed rods, one resists a sway


class LowestModes(NamedTuple):
    factors: Floats  # rising
    vectors: Floats  # (unknowns, modes), each with x K x = 1
    are_all: bool


class Tilts:
    """How far a sway tilts the storey column that each member is in, in each plane."""

    def __init__(self, system: System, storeys: StoreyColumns) -> None:
        planes, rows = np.nonzero(storeys.can_tilt[:, storeys.members])
        self.planes: Ints = planes
        self.members: Ints = storeys.members[rows]
        across = system.geometry.axes(self.members)[np.arange(len(rows)), np.array(ACROSS)[planes]]
        nodes = np.column_stack([storeys.bottom[rows], storeys.top[rows]])
        moves = system.translations
        weights = np.einsum("rnij,rj->rni", system.joint_axes[nodes], across)[:, :, :moves]
        weights = weights * [[-1], [1]] / storeys.height[rows, None, None]
        columns = nodes[:, :, None] * system.shape[1] + np.arange(moves)
        shape = (len(rows), len(system.free))
        self.matrix = from_entries(np.arange(len(rows))[:, None, None], columns, weights, shape, dense=False)


def joint_stiffness(response: StandingResponse, cases: list[int]) -> Matrix:
    """K, with a part of the stiffness of each bar that is slack in any of these standing cases."""
    system = response.system
    k = response.solution.solver.equations.k.copy()
    k[system.rigid] *= STIFFER
    if response.solution.slack is not None:
        goes_slack = response.solution.slack[system.geometry.bars][:, cases].any(axis=1)
        k[np.flatnonzero(goes_slack)] *= SLACK_SHARE
    return _weighted_squares(csr_array(system.B.matrix), k)


def tilting_factor(system: System, stiffness: Matrix, tilts: Tilts, compression: Floats) -> float:
    """At which the storeys would sway if their columns stayed straight. `compression` is by member."""
    weights = (compression.clip(0) * system.geometry.lengths_between_nodes)[tilts.members]
    if not weights.any():
        return np.inf
    found = _lowest_modes(stiffness, _weighted_squares(tilts.matrix, weights), system.free, 1, NO_SWAY)
    return float(found.factors.min(initial=np.inf))


class FrameModes:
    """With `tilts`, the slopes are measured from the storey columns' chords: a second-order analysis has the rest."""

    def __init__(
        self, system: System, stiffness: Matrix, struts: StrutTable, compression: Floats, tilts: Tilts | None
    ) -> None:
        """`compression` is by strut."""
        self._system = system
        self._struts = struts
        self._space = space = self._space_for(compression)
        self._planes = np.searchsorted(ACROSS, space.strips.direction[space.points.strip])
        self._strut = struts.at(self._planes, space.member, space.x)
        self._free: Bools = np.append(system.free, np.ones(space.size - space.columns, dtype=bool))
        self._stiffness = csr_array(block_diag([stiffness, eye_array(space.size - space.columns)]))
        if XZ_PLANE in struts.planes and np.any(struts.braces):
            self._stiffness += self._of_braces()
        self._slopes = space.sparse_values()
        if tilts:
            self._slopes -= self._chord_slopes(tilts)
        self._of_arms: Matrix = csr_array((space.size, space.size))

    def add_arms(self, response: StandingResponse, cases: Ints) -> None:
        """A compressed arm tips over as a member does. Each takes the most that any of these cases gives it."""
        chords = RigidChords(self._system)
        forces = chords.axial_forces(response.solution.forces[:, cases], response.solution.factors(cases))
        self._of_arms = _weighted_squares(chords.slopes(self._space.size, False), -forces.min(axis=1) * chords.lengths)

    def lowest(self, compression: Floats, count: int = FEW_MODES) -> LowestModes:
        geometric = _weighted_squares(self._slopes, compression[self._strut] * self._space.lengths) + self._of_arms
        return _lowest_modes(self._stiffness, geometric, self._free, count, NEGLIGIBLE_FACTOR)

    def squared_slopes(self, vectors: Floats) -> tuple[Floats, Floats]:
        """Two of (struts, modes): the integral of the square of the slope, and the part of it that is bowing."""
        struts = self._struts
        space = self._space
        points = np.arange(len(self._strut))
        # A member that is drawn backwards, or rolled over, measures its slope the other way.
        senses = np.zeros((len(ACROSS), self._system.geometry.member_count))
        senses[:, struts.parts.member] = struts.parts.sides * struts.parts.senses
        slopes = (self._slopes @ vectors) * senses[self._planes, space.member, None]
        integrate = from_entries(self._strut, points, space.lengths, (len(struts), len(points)), dense=False)
        squares = integrate @ slopes**2
        return squares, (squares - (integrate @ slopes) ** 2 / struts.length[:, None]).clip(0)

    def _space_for(self, compression: Floats) -> Space:
        """The members are cut only where a strut begins, and where their element needs it."""
        system = self._system
        struts = self._struts
        parts = struts.parts
        is_cut = np.any([segments.begins for segments in struts.segments], axis=0)
        lengths = system.geometry.flexible_lengths
        pieces = Pieces(lengths, parts.member[is_cut], parts.near[is_cut]).with_cuts(*system.element.cuts())

        strips = strips_of(system, np.arange(len(lengths)), ACROSS)
        is_compressed = np.zeros(len(lengths), dtype=bool)
        is_compressed[parts.member[(compression[struts.of_part] > 0).any(axis=0)]] = True
        order = FINE_ORDER if np.count_nonzero(compression > 0) <= FINE_STRUTS else ROUGH_ORDER
        orders = np.where(is_compressed[strips.member], order, PLAIN_ORDER)
        no_waves = Waves(np.zeros(len(orders)), np.zeros(len(orders)))
        return Space(system, strips, mesh_for(system.element, strips, pieces, no_waves, orders), slopes=True)

    def _of_braces(self) -> Matrix:
        """Stiff springs along local z. A floor is in K already, and moves with the frame."""
        system = self._system
        struts = self._struts
        parts = struts.parts
        space = Space(system, self._space.strips, self._space.mesh, slopes=False, piece_ends=True)
        strips = space.strips
        can_be_braced = strips.direction == XZ_PLANE.translation
        can_be_braced &= ~is_held_by_floor(system, strips.member, strips.direction)
        points = np.flatnonzero(can_be_braced[space.points.strip])
        members = space.member[points]
        pieces = space.mesh.pieces
        middles = (pieces.start + pieces.length / 2)[space.points.piece[points]]
        strut = struts.at(np.full(len(points), XZ_PLANE.number), members, middles)

        braced_members = np.append(parts.member[struts.braces.near], parts.member[struts.braces.far])
        braced_x = np.append(parts.near[struts.braces.near], parts.far[struts.braces.far])
        is_at_brace = np.isin(self._places(members, space.x[points]), self._places(braced_members, braced_x))
        is_braced = is_at_brace | struts.is_held_all_along[strut]
        lengths = system.geometry.flexible_lengths[members]
        rigidities = np.nan_to_num(system.element.least_rigidity(XZ_PLANE.moment, members), posinf=0)
        springs = BRACE * np.pi**2 * rigidities / np.maximum(struts.length[strut], lengths / 10) ** 3
        return _weighted_squares(space.sparse_values()[points[is_braced]], springs[is_braced])

    def _places(self, members: Ints, x: Floats) -> Floats:
        """Numbers that are equal for points that differ only by round-off."""
        return 2 * members + np.round(x / self._system.geometry.flexible_lengths[members], 6)

    def _chord_slopes(self, tilts: Tilts) -> Matrix:
        space = self._space
        row_of = np.full((len(ACROSS), self._system.geometry.member_count), -1)
        row_of[tilts.planes, tilts.members] = np.arange(len(tilts.members))
        rows = row_of[self._planes, space.member]
        points = np.flatnonzero(rows >= 0)
        # Local x points down in a member that is drawn from the top.
        senses = np.sign(self._system.geometry.directions[space.member[points], self._system.model.up])
        of_points = from_entries(points, rows[points], senses, (len(rows), len(tilts.members)), dense=False)
        return of_points @ tilts.matrix @ eye_array(space.columns, space.size)


def _weighted_squares(rows: Matrix, weights: Floats) -> Matrix:
    return csr_array(rows.T @ (diags_array(weights) @ rows))


def _lowest_modes(stiffness: Matrix, geometric: Matrix, free: Bools, count: int, rough_above: float) -> LowestModes:
    """Of K x = λ G x, with λ positive: all of a small problem, and `count` of a large one."""
    kept = np.flatnonzero(free)
    K = stiffness[kept][:, kept]
    G = geometric[kept][:, kept]
    are_all = len(kept) <= (ALL_MODES if count > 1 else ALL_MODES // 5)
    if not G.count_nonzero():
        return LowestModes(np.zeros(0), np.zeros((len(free), 0)), True)
    if are_all:
        inverses, shapes = _all_eigenpairs(K.toarray(), G.toarray())
    else:
        solve = factorise(K.tocsc()).solve
        subspace = Subspace(lambda x: K @ x, lambda x: G @ x, len(kept), count + 2)
        subspace.extend(solve(G @ noise(len(kept), count + 2, seed=70)))
        subspace.converge(solve, count, 0.02, 1 / rough_above, 40)
        inverses = subspace.values[:count]
        shapes = subspace.vectors(count)
    is_real = inverses > 1e-9 * np.abs(inverses).max(initial=0)
    vectors = np.zeros((len(free), np.count_nonzero(is_real)))
    vectors[kept] = shapes[:, is_real]
    return LowestModes(1 / inverses[is_real], vectors, are_all)


def _all_eigenpairs(K: Floats, G: Floats) -> tuple[Floats, Floats]:
    """Each 1/λ, greatest first, and its vector."""
    scale = K.diagonal() ** -0.5
    inverse_root = np.linalg.inv(np.linalg.cholesky(K * scale * scale[:, None])) * scale
    inverses, turns = np.linalg.eigh(inverse_root @ G @ inverse_root.T)
    return inverses[::-1], inverse_root.T @ turns[:, ::-1]
