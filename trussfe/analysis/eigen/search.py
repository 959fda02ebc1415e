"""The lowest eigenvalues on one set of shapes.

The negative pivots of K - λ G count the eigenvalues below λ, and so show that none was missed.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.conditioning import for_counting
from trussfe.analysis.eigen.problem import Form, times_G, times_K
from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.numerics.arrays import noise
from trussfe.numerics.eigenvalues import Operator, Subspace, room
from trussfe.numerics.factor import Singular
from trussfe.numerics.memory import require_memory
from trussfe.progress import stage
from trussfe.system.continuous.stiffness import Stiffness, Tangent

# These two are residuals. An eigenvalue's error is about the square of its residual.
ROUGH = 1e-2
FINE = 1e-5

STEPS_ON_EACH_FACTOR = (12, 24, 48, 96, 96, 96, 96, 96)  # after so many, a better shift is worth a new factor
COUNTING_MARGINS = (2e-5, 2e-5, 1e-4, 1e-3, 1e-2)  # how far below the highest eigenvalue each try counts
MOST_SHIFT_TRIALS = 12
MAY_REPEAT = 1e-4  # a spare vector whose eigenvalue is as near as this to the highest may turn out to share it

AT_CRITICAL_LOAD = (
    "under these loads the structure has no stiffness left against some movement, so its lowest frequency is zero; "
    "lower the loads, or hold what is free to move"
)


class CoarseModes(NamedTuple):
    """What a search on coarser shapes found."""

    at_joints: Floats  # (columns, modes)
    highest: float  # eigenvalue


def block_for(count: int) -> int:
    """How many vectors a search works on. The spare ones speed up the wanted ones."""
    return count + 2 + count // 5


class ModeSearch:
    """For the lowest `count` eigenvalues below `ceiling`. `plain_solve` is a factor of K, if there is one already."""

    def __init__(
        self,
        stiffness: Stiffness,
        form: Form,
        plain_solve: Operator | None,
        count: int,
        ceiling: float,
        coarse: CoarseModes | None = None,
    ) -> None:
        self.stiffness = stiffness
        self.form = form
        self.count = count
        self.ceiling = ceiling
        size = form.space.size
        block = block_for(count)
        require_memory(8.0 * size * (room(block) + 8 * block), f"finding {count:,} modes")
        self._times_G = times_G(stiffness, form)
        self.plain_solve = plain_solve
        self.solve = self._solver_without_shift()  # with K - shift G
        self._shift = 0.0
        self._seed = 30
        self.subspace = Subspace(times_K(stiffness, form), self._times_G, size, block)

        if coarse is None:
            self._add_noise()
            return
        internal_shapes = size - len(coarse.at_joints)
        self.subspace.extend(np.pad(coarse.at_joints, [(0, internal_shapes), (0, 0)]))
        if len(self.values) < count or self.values[-1] > 1.01 * coarse.highest:  # some mode lay inside the members
            self._add_noise()

    @property
    def values(self) -> Floats:
        """The eigenvalues so far, in rising order. Each is at or above the true one."""
        inverses = self.subspace.values[: self.count]
        return 1 / inverses[inverses > self._least_inverse]

    def vectors(self) -> Floats:
        """(unknowns, modes): those of `values`."""
        return self.subspace.vectors(len(self.values))

    def errors(self) -> Floats:
        """The relative errors of `values`, on these shapes."""
        return self.subspace.errors(len(self.values))

    def converge(self, tolerance: float) -> None:
        stage("finding modes")
        wanted = self.count
        for steps in STEPS_ON_EACH_FACTOR:
            if self.subspace.converge(self.solve, wanted, tolerance, self._least_inverse, steps):
                return
            if len(self.values) < wanted:  # perhaps there are no more
                wanted = min(wanted, self._tangent(1 / self._least_inverse).negative)
            if wanted:
                self._shift_towards_lowest()

    def verify_count(self) -> None:
        """If more eigenvalues lie below the highest than were found, look again, with the factor that showed them."""
        stage("counting the modes")
        if not self.subspace.values.any():  # G is zero wherever anything can move
            return
        for margin in COUNTING_MARGINS:
            level = self._level_to_count_at(margin)
            lever_arms = self.form.space.system.lever_arms
            gaps = np.abs(self.values / level - 1).clip(max=1)
            tangent = self._tangent(level, for_counting(self.stiffness, lever_arms, self.vectors(), gaps))
            if tangent.negative == np.count_nonzero(self.values < level):
                return
            self.subspace.extend(tangent.solve(self._times_G(self._noise())))
            self._add_noise()
            self.converge(FINE)
        raise AccuracyError(
            "the modes cannot be counted with certainty, so one might be missing; look for members that are far "
            "stiffer or shorter than the rest, or ask for fewer modes"
        )

    def take_in_repeats(self) -> None:
        """Raise `count` by the spare vectors that may share the highest eigenvalue."""
        if len(self.values) < self.count:
            return
        spare = self.subspace.values[self.count : self.subspace.block]
        repeats = int(np.count_nonzero(spare * self.values[-1] > 1 - MAY_REPEAT))
        if repeats:
            self.count += repeats
            self.subspace.converge(self.solve, self.count, FINE, self._least_inverse, STEPS_ON_EACH_FACTOR[0])

    @property
    def _least_inverse(self) -> float:
        """The subspace works with 1/λ. Anything smaller is beyond the ceiling, or is round-off."""
        of_round_off = 1e-10 * float(self.subspace.values.max(initial=0))
        return max(1 / self.ceiling, of_round_off, 1e-100)

    def _level_to_count_at(self, margin: float) -> float:
        """Just below the highest wanted eigenvalue, and clear of all the others."""
        values = self.values
        has_all = len(values) == self.count
        level = values[-1] * (1 - margin) if has_all else 1 / self._least_inverse
        while (np.abs(values / level - 1) < margin / 2).any():
            level *= 1 - margin
        return level

    def _solver_without_shift(self) -> Operator:
        if self.form.axial is not None:
            tangent = self._tangent(0.0)
            if tangent.negative:
                raise AccuracyError(AT_CRITICAL_LOAD)
            return tangent.solve

        plain_solve = self.plain_solve or self.stiffness.factor()
        self.plain_solve = plain_solve
        columns = self.form.space.columns

        def solve(loads: Floats) -> Floats:
            unknowns = loads.copy()  # each internal shape has unit stiffness
            unknowns[:columns] = plain_solve(loads[:columns])
            return unknowns

        return solve

    def _noise(self) -> Floats:
        self._seed += 1
        return self.stiffness.on_free(noise(self.form.space.size, self.subspace.block, seed=self._seed))

    def _add_noise(self) -> None:
        self.subspace.extend(self.solve(self._times_G(self._noise())))
        if len(self.subspace.values) < self.subspace.block:  # the lowest modes drown the others
            self.subspace.extend(self._noise())

    def _tangent(self, level: float, stiffness: Stiffness | None = None) -> Tangent:
        """K - level G, factorised. The level is lowered a little if it falls on an eigenvalue."""
        form = self.form
        for nudge in (1, 1 - 1e-7, 1 - 1e-6):
            scale = -level * nudge
            at_joints = None if form.at_joints is None else scale * form.at_joints
            try:
                return Tangent(
                    stiffness or self.stiffness, form.space, scale * form.weights, at_joints, axial=form.axial
                )
            except Singular:
                continue
        raise AccuracyError("the modes cannot be counted; look for extreme values among the lengths and properties")

    def _shift_towards_lowest(self) -> None:
        """A factor just below the lowest eigenvalue draws close ones apart, and quiets the members in tension.

        It brackets that eigenvalue between `below` and `above`, until they are within a factor of two.
        """
        above = self.values[0] if len(self.values) else 1 / self._least_inverse
        if self._shift > 0.9 * above:
            return
        below = max(self._shift, 1e-12 * above)
        tangent_below = None
        level = 0.95 * above
        for trial in range(MOST_SHIFT_TRIALS):
            tangent = self._tangent(level)
            if tangent.negative:
                above = level
            else:
                below = level
                tangent_below = tangent
            if tangent_below is not None and below > 0.5 * above:
                break
            is_probably_near = tangent_below is None and trial < 2
            level = above / 2 if is_probably_near else np.sqrt(below * above)
        if tangent_below is not None:
            self._shift = below
            self.solve = tangent_below.solve
            self._add_noise()
