"""The drift, the shear and the stability coefficient of each storey, in any case that has no moving load."""

from collections.abc import Sequence
from functools import cached_property
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import ratio, without_round_off
from trussfe.results.peaks import signed_peak
from trussfe.results.standing import StandingResponse
from trussfe.results.storeys.levels import storeys_of
from trussfe.results.varying import VaryingResponse

ROUND_OFF = 1e-9  # of the largest value of its kind
MODAL_ROUND_OFF = 1e-6  # likewise, in an earthquake: the shapes of the modes have fewer digits
# Of the greatest shear in a storey. A smaller one is a side effect, as of a twist, and its drift has other causes.
MAIN_SHEAR = 0.1
NO_SHEAR = 1e-3  # of the greatest in any storey


class StoreyValues(NamedTuple):
    """Of one case, in the units that are shown. The last axis of all but `weights` runs over the level axes."""

    column_drifts: Floats  # (columns, axes): over the height of the storey, and without their signs
    least_shears: Floats  # (storeys, axes), as are the next two
    greatest_shears: Floats
    stability: Floats  # NaN where there is no shear
    weights: Floats  # (storeys,): the downward load above the storey's foot

    @property
    def shears(self) -> Floats:
        return signed_peak(self.least_shears, self.greatest_shears)


class StoreyResults:
    """A `case` indexes `Model.cases`."""

    def __init__(self, standing: StandingResponse, varying: VaryingResponse) -> None:
        self._standing = standing
        self._varying = varying
        self._system = standing.system
        self.model = standing.model
        self.storeys = storeys_of(standing.system)
        self.axes = [axis for axis in self.model.dofs if axis < 3 and axis != self.model.up]
        self._values: dict[int, StoreyValues] = {}

    @property
    def is_building(self) -> bool:
        """Whether its storeys are worth showing unasked."""
        if self.model.diaphragms.names or self.model.varying.earthquakes:
            return len(self.storeys.names) > 0
        return self.model.type == "frame" and len(self.storeys.names) > 1

    def covered(self, cases: Sequence[int]) -> list[int]:
        """Those of the cases that have results for storeys."""
        if not self.storeys.names:
            return []
        without_traffic = [case for case in cases if not self.model.cases[case].kind.moves]
        return [case for case in without_traffic if self.model.cases[case].varies or self._standing.carried[case]]

    def values(self, case: int) -> StoreyValues:
        if case not in self._values:
            self._values[case] = self._shaken(case) if self.model.cases[case].varies else self._at_rest(case)
        return self._values[case]

    def drifts(self, case: int) -> Floats:
        """(storeys, axes): the largest of any column."""
        return np.maximum.reduceat(self.values(case).column_drifts, self.storeys.first_columns)

    def drift_ratios(self, case: int) -> Floats:
        return self.drifts(case) * self.model.units.size("storey_drift") / self.storeys.heights[:, None]

    def tree(self, cases: Sequence[int]) -> dict[str, Any]:
        """As the JSON has it."""
        return {self.model.cases[case].name: self._of_case(case) for case in self.covered(cases)}

    def _of_case(self, case: int) -> dict[str, Any]:
        values = self.values(case)
        results = {
            "drift": self.drifts(case),
            "drift_ratio": self.drift_ratios(case),
            "shear": values.shears,
            "stability_coefficient": values.stability,
        }
        levels = {}
        for storey, name in enumerate(self.storeys.names):
            level: dict[str, Any] = {"height": float(self.storeys.heights[storey])}
            level["weight"] = float(values.weights[storey])
            for column, axis in enumerate(self.axes):
                found = {key: float(array[storey, column]) for key, array in results.items()}
                level["xyz"[axis]] = {key: None if isnan(value) else value for key, value in found.items()}
            levels[name] = level
        return levels

    def _at_rest(self, case: int) -> StoreyValues:
        """The coefficient is from the horizontal loads alone: a sway under the weight has no shear to go with it."""
        cases = np.array([case])
        drifts = self._column_drifts(self._standing, cases)[0]
        forces = self._forces_above(self._standing, cases)[0]
        shears = forces[:, self.axes]
        weights = 0.0 - forces[:, self.model.up]
        stability = np.full(shears.shape, np.nan)
        if shears.any() and not self._standing.solution.by_statics:
            stability = self._stability(weights, *self._under_horizontal_loads(case))
        return StoreyValues(np.abs(drifts), shears, shears, stability, weights)

    def _shaken(self, case: int) -> StoreyValues:
        """The coefficient is from the earthquake's own drift and shear. Alone, it acts with the weight of the mass."""
        seismic = self._varying.seismic
        least, greatest = seismic.bounds(case, self._column_drifts)
        least_forces, greatest_forces = seismic.bounds(case, self._forces_above)
        standing, _ = seismic.structures[0].parts(case, self._forces_above)
        weights = 0.0 - standing[:, self.model.up]
        if not self.model.cases[case].factors.any():
            weights = self.storeys.is_above @ seismic.masses.lumped() * self.model.gravity / self.model.units.size("fx")
        coefficients = []
        for structure in seismic.structures:
            drifts = structure.peak(case, self._mean_drifts)
            shears = structure.peak(case, self._forces_above)[:, self.axes]
            coefficients.append(self._stability(weights, drifts, shears))
        column_drifts = np.maximum(-least, greatest)
        shear_range = np.array([least_forces, greatest_forces])[..., self.axes]
        least_shears, greatest_shears = without_round_off(shear_range, MODAL_ROUND_OFF * np.abs(shear_range).max())
        return StoreyValues(
            column_drifts=without_round_off(column_drifts, MODAL_ROUND_OFF * column_drifts.max()),
            least_shears=least_shears,
            greatest_shears=greatest_shears,
            stability=np.fmax.reduce(coefficients),
            weights=weights,
        )

    def _stability(self, weights: Floats, drifts: Floats, shears: Floats) -> Floats:
        """All three are in the units that are shown."""
        sizes = np.abs(shears)
        is_main = (sizes >= MAIN_SHEAR * sizes.max(axis=1, keepdims=True)) & (sizes > NO_SHEAR * sizes.max())
        leans = np.abs(drifts) * self.model.units.size("storey_drift") / self.storeys.heights[:, None]
        return np.where(is_main, ratio(weights.clip(min=0)[:, None] * leans, sizes), np.nan)

    def _column_drifts(self, response: StandingResponse, cases: Ints) -> Floats:
        """(cases, columns, axes)."""
        return self._between_ends(response.translations(cases))

    def _between_ends(self, translations: Floats) -> Floats:
        feet, heads = self.storeys.nodes.T
        drifts = (translations[:, heads] - translations[:, feet])[..., self.axes] * self.storeys.scale[:, None]
        return without_round_off(drifts, ROUND_OFF * np.nanmax(np.abs(translations), initial=0))

    def _mean_drifts(self, response: StandingResponse, cases: Ints) -> Floats:
        """(cases, storeys, axes)."""
        return self._means(self._column_drifts(response, cases))

    def _means(self, of_columns: Floats) -> Floats:
        sums = np.add.reduceat(of_columns, self.storeys.first_columns, axis=1)
        return sums / np.bincount(self.storeys.storey)[:, None]

    def _forces_above(self, response: StandingResponse, cases: Ints) -> Floats:
        """(cases, storeys, 3): the loads and the reactions on the joints above each storey's foot."""
        loads = response.system.f @ response.solution.factors(cases)
        forces = self._system.as_vectors(response.system.by_node(loads)) / self.model.units.size("fx")
        forces[:, self.model.supports.node] += self._system.as_vectors(np.nan_to_num(response.reactions[cases]))
        floors = ROUND_OFF * np.abs(forces).sum(axis=(1, 2))
        return without_round_off(self.storeys.is_above @ forces, floors[:, None, None])

    def _under_horizontal_loads(self, case: int) -> tuple[Floats, Floats]:
        """The mean drifts and the shears in first order, without the bars that are slack in this case."""
        system = self._system
        solution = self._standing.solution
        factors = solution.factors(np.array([case]))
        by_node = system.by_node(system.f @ factors)[0] * np.isin(self.model.dofs, self.axes)
        if solution.slack is not None and solution.slack[:, case].any():
            slack = np.zeros(len(self._rows.k), dtype=bool)
            slack[self._rows.of_bars] = solution.slack[system.geometry.bars, case]
            movements = self._rows.factor(slack)(self._horizontal_loads @ factors)
        else:
            movements = self._sideways_movements @ factors
        translations = system.as_vectors(system.by_node(movements)) / self.model.units.size("storey_drift")
        shears = self.storeys.is_above @ system.as_vectors(by_node)[:, self.axes]
        return self._means(self._between_ends(translations))[0], shears / self.model.units.size("fx")

    @cached_property
    def _horizontal_loads(self) -> Floats:
        """(columns, load cases), in the joints' axes."""
        by_node = self._system.by_node(self._system.f) * np.isin(self.model.dofs, self.axes)
        return self._system.in_joint_axes(by_node.reshape(len(by_node), -1).T)

    @cached_property
    def _sideways_movements(self) -> Floats:
        """Under each of those."""
        movements, _ = self._standing.solution.solver.solve(self._horizontal_loads)
        return movements

    @cached_property
    def _rows(self) -> OneSidedRows:
        return OneSidedRows(self._standing.solution.solver)
