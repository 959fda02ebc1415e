"""Analytic gradients for the sizes of bars in a linear analysis, on the factor in hand.

To stiffen a bar by a share is to give it, as a lack of fit, minus that share of its elastic stretch. The stretch
comes from its force, so heat and settlements need no terms of their own.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.vibration import vibration_modes
from trussfe.model import Floats, Ints, features
from trussfe.model.features import FastPath
from trussfe.numerics.arrays import ratio, sum_by
from trussfe.numerics.piecewise import Extremes
from trussfe.results.response import Response
from trussfe.studies.limits.in_bars import factors_of
from trussfe.studies.sizing.constraints import ConstraintBlock
from trussfe.studies.sizing.sizes import Sizes
from trussfe.system.continuous.masses import Masses

# Where these do not cover a model, each size is changed by a small step, which takes an analysis for each.
STATIC_GRADIENTS = FastPath(
    supports=(*features.LINEAR_STRUCTURE, *features.STANDING_LOADS, features.MOVING_LOADS, features.EARTHQUAKES),
)
FREQUENCY_GRADIENT = FastPath(
    supports=(
        *features.LINEAR_STRUCTURE,
        *features.STANDING_LOADS,
        features.LIFTING_SUPPORTS,
        features.SECOND_ORDER,
        features.MOVING_LOADS,
        features.EARTHQUAKES,
    ),
)


def has_gradient(sizes: Sizes, block: ConstraintBlock) -> bool:
    """Whether `Gradients.of` takes this block."""
    model = sizes.model
    if not model.members.is_bar[sizes.sized].all():
        return False
    if block.of == "frequency":
        is_a_least_frequency = (block.scale < 0).all() and (block.room > 0).all()
        is_the_lowest = all(limit.axis is None for limit in model.limits if limit.of == "frequency")
        return bool(is_a_least_frequency) and is_the_lowest and FREQUENCY_GRADIENT.covers(model)
    if model.cases.varying(block.cases.tolist()) or not STATIC_GRADIENTS.covers(model):
        return False
    if block.subject == "node":
        return block.of in ("u", *model.dof_names, *model.force_names)
    return block.of in ("N", "stress", "euler_ratio") and bool(model.members.is_bar[block.items].all())


class _Changes(NamedTuple):
    """The gradients of the system's u and q."""

    movements: Floats  # (cases, columns, sizes)
    forces: Floats  # (cases, rows, sizes)


class Gradients:
    """By the logarithm of each size's EA, times `stiffer`, plus that of its weight, times `heavier`.

    The A in a stress and the I in an Euler load stay as they are. Arrays run over cases first and over sizes last.
    """

    def __init__(self, sizes: Sizes, results: Response, stiffer: float, heavier: float) -> None:
        self.sizes = sizes
        self.results = results
        self.system = results.system
        self.model = results.model
        self.stiffer = stiffer
        self.heavier = heavier
        self._peaks: dict[tuple[str, bytes], Extremes] = {}  # by result and cases: many limits share them
        # These three have a row for each sized bar.
        self._rows = np.searchsorted(self.system.geometry.bars, sizes.sized)  # of B
        self._size = sizes.of_member[sizes.sized]
        self._weights = (self.system.element.mean_weights() * sizes.lengths)[sizes.sized]

    def of(self, block: ConstraintBlock) -> Floats:
        """(rows, sizes)."""
        if block.of == "frequency":
            return -block.use * self._of_eigenvalue()
        found = self._at_nodes(block) if block.subject == "node" else self._in_bars(block)
        to_use = block.scale / self.model.units.size(block.of)
        return (found * to_use[:, None]).reshape(-1, len(self.sizes))

    def _in_bars(self, block: ConstraintBlock) -> Floats:
        rows = np.searchsorted(self.system.geometry.bars, block.items)
        forces = self._changes.forces[block.cases[:, None], rows]
        if self.heavier and self.model.loads.self_weight.any():
            sized = np.flatnonzero(self.sizes.of_member[block.items] >= 0)
            of_own_weight = self.heavier * self._forces_of_own_weight(block, rows)
            forces[:, sized, self.sizes.of_member[block.items[sized]]] += of_own_weight[:, sized]
        if block.of == "euler_ratio":
            is_compressed = block.use != 0
            ratio_per_force = -1 / self.results.layout.weakest_euler_loads(self.system.element, block.items)
            return forces * np.where(is_compressed, ratio_per_force, 0.0)[:, :, None]
        if block.of == "stress":
            return forces / self.model.members.A[block.items, None]
        return forces

    def _forces_of_own_weight(self, block: ConstraintBlock, rows: Ints) -> Floats:
        """(cases, items): what each bar's weight and its sway add to its mean force, at the place that the row sees."""
        factors = factors_of(self.results, block.cases.tolist())
        key = (block.of, block.cases.tobytes())
        if key not in self._peaks:
            loads = self.results.bar_loads
            self._peaks[key] = loads.added_stresses(factors) if block.of == "stress" else loads.added_forces(factors)
        found = self._peaks[key]
        is_greatest = block.is_upper_bound and block.of != "euler_ratio"
        places = (found.max_at if is_greatest else found.min_at)[:, rows]
        from_middle = np.nan_to_num(self.sizes.lengths[block.items] / 2 - places)
        along = factors @ self._per_weight[:3].T @ self.system.geometry.directions[block.items].T
        return along * self.system.element.mean_weights()[block.items] * from_middle

    @cached_property
    def _per_weight(self) -> Floats:
        """(6, load cases): the force on a member, for each unit of its weight."""
        model = self.model
        per_weight = np.zeros((6, len(model.loads.cases)))
        per_weight[model.up] = -model.loads.self_weight
        for case, sideways in zip(model.cases.sways(), model.loads.sway_weights, strict=True):
            per_weight[:3, case] = sideways
        return per_weight

    def _at_nodes(self, block: ConstraintBlock) -> Floats:
        model = self.model
        picked = block.cases[:, None], block.items
        if block.of in model.force_names:
            return self._reactions[picked][:, :, model.force_names.index(block.of)]
        if block.of != "u":
            return self._displacements[picked][:, :, model.dof_names.index(block.of)]
        count = self.system.translations
        moved = np.nan_to_num(self.results.displacements[picked][:, :, :count])
        directions = ratio(moved, np.linalg.norm(moved, axis=2, keepdims=True))
        return np.einsum("cnd,cnds->cns", directions, self._displacements[picked][:, :, :count])

    @cached_property
    def _loads(self) -> Floats:
        """(columns, sizes, load cases): each size's self-weight and its sway, half at each end of each bar."""
        model = self.model
        system = self.system
        count = len(self.sizes)
        node_and_size = (model.members.ends[self.sizes.sized] * count + self._size[:, None]).ravel()
        at_nodes = sum_by(node_and_size, self._weights.repeat(2) * (self.heavier / 2), len(model.nodes.ids) * count)
        loads = at_nodes.reshape(-1, 1, count, 1) * self._per_weight[model.dofs, None]
        in_joint_axes = system.in_joint_axes(loads.reshape(system.B.shape[1], -1))
        return in_joint_axes.reshape(-1, count, len(model.loads.cases))

    @cached_property
    def _changes(self) -> _Changes:
        solution = self.results.solution
        columns, sizes, load_cases = self._loads.shape
        stretches = solution.forces[self._rows, :load_cases] / self.system.k[self._rows, None]
        misfits = np.zeros((len(self.system.k), sizes, load_cases))
        misfits[self._rows, self._size] = -self.stiffer * stretches
        movements, forces = solution.solver.solve(self._loads.reshape(columns, -1), misfits.reshape(len(misfits), -1))
        return _Changes(self._by_case(movements), self._by_case(forces))

    def _by_case(self, of_load_cases: Floats) -> Floats:
        """From (n, sizes x load cases) to (cases, n, sizes), with the combinations."""
        by_size = of_load_cases.reshape(len(of_load_cases), len(self.sizes), -1)
        return self.results.solution.combined(by_size).transpose(2, 0, 1)

    @cached_property
    def _displacements(self) -> Floats:
        return self._by_node(self._changes.movements)

    @cached_property
    def _reactions(self) -> Floats:
        of_cases = zip(self._changes.forces, self._by_case(self._loads), strict=True)
        return self._by_node(np.stack([self.system.reactions(forces, loads) for forces, loads in of_cases]))

    def _by_node(self, columns: Floats) -> Floats:
        """(cases, nodes, dofs, sizes), in global axes."""
        return np.stack([self.system.in_global_axes(of_case).reshape(*self.system.shape, -1) for of_case in columns])

    def _of_eigenvalue(self) -> Floats:
        """Of the logarithm of the lowest: each size's share of the strain energy, less its share of the kinetic."""
        system = self.system
        mode = vibration_modes(self.results.solution.solver, Masses(system), 1, lumped=False)[0]
        assert mode.shape.unknowns is not None
        columns = system.B.shape[1]
        joints = mode.shape.unknowns[:columns, None]
        internal = mode.shape.unknowns[columns:]
        strain = np.nan_to_num(system.k, posinf=0) * system.B.times(joints)[:, 0] ** 2
        start, end = system.by_node(joints)[0, self.model.members.ends[self.sizes.sized].T, : system.translations]
        kinetic = self._weights / self.model.gravity * (start**2 + start * end + end**2).sum(axis=1) / 3
        shares = self.stiffer * strain[self._rows] - self.heavier * (2 * np.pi * mode.frequency) ** 2 * kinetic
        return np.bincount(self._size, shares) / (strain.sum() + internal @ internal)
