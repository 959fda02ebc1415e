"""How every row changes with every size: analytically where that can be had, and otherwise by a small step."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.progress import stage
from trussfe.results.response import Response
from trussfe.studies.sizing.constraints import ConstraintBlock, by_row, uses
from trussfe.studies.sizing.gradients import Gradients, has_gradient
from trussfe.studies.sizing.sizes import with_members
from trussfe.studies.sizing.trials import NO_SIZE, Analysed, SizingTrials

STEP = 1e-6
STEEL_STEP = 1e-3  # a design's buckling loads have fewer right digits


class Sensitivities:
    """Of a choice that carries its loads. All are by the logarithms of the properties, named as in `Members`."""

    def __init__(self, trials: SizingTrials, found: Analysed, idle_limits: Collection[int] = ()) -> None:
        """The `idle_limits` are worth no step: where one would be needed, their slopes are taken as zero."""
        self.trials = trials
        self.sizes = trials.sizes
        self.results = found.results
        self.blocks = found.blocks
        self.use = uses(found.blocks)
        self.members = found.results.model.members
        self._without_gradient = sorted({block.limit for block in self.blocks if not has_gradient(self.sizes, block)})
        self._awake_limits = [number for number in range(len(trials.limits)) if number not in idle_limits]
        self.stepped_limits = [limit for limit in self._without_gradient if limit not in idle_limits]

    def to_areas(self) -> Floats:
        """(rows, areas): the stiffness, the weight and the A in a stress all change together."""
        numbers = np.flatnonzero(self.sizes.is_area)
        found = self.to(("EA", "weight"), numbers)
        owner = self.trials.rows.owner
        rows = np.flatnonzero(self.are("stress") & (owner != NO_SIZE))
        found[rows, owner[rows]] -= self.use[rows]
        return found[:, numbers]

    def to(self, names: Sequence[str], numbers: Ints) -> Floats:
        """(rows, sizes), for the sizes with these numbers. What divides a stress or an Euler ratio stays as it is."""
        found = np.zeros((len(self.use), len(self.sizes)))
        is_stepped = np.isin(self.trials.rows.limit, self.stepped_limits)
        has_gradients = ~np.isin(self.trials.rows.limit, self._without_gradient)
        changes_bars = "EA" in names or "weight" in names
        if changes_bars and has_gradients.any():
            found[has_gradients] = self._analytically(names)
        if self.stepped_limits:
            for number in numbers.tolist():
                stage("changing each size", number, len(self.sizes))
                found[is_stepped, number] = self._by_step(names, self.sizes.all[number].members, self.stepped_limits)
        return found

    def stress_shares(self) -> dict[str, Floats]:
        """The share of each row's stress that its member's A, Wz and Wy divide."""
        limits = [number for number in self._awake_limits if self.trials.limits[number].of == "stress"]
        bends = ~self.members.is_bar
        if limits and len(self.results.bar_ids):
            every_load = np.ones((1, len(self.results.model.loads.cases)))
            loads = self.results.bar_loads
            bends[self.members.is_bar] = (loads.bent(every_load) & ~np.isnan(loads.moduli)).any(axis=0)
        beams = self.sizes.sized[bends[self.sizes.sized]]
        shares = {"Wz": np.zeros(len(self.use)), "Wy": np.zeros(len(self.use))}
        if limits and len(beams):
            rows = np.isin(self.trials.rows.limit, limits)
            moduli = ("Wz", "Wy") if self.sizes.model.dimension == 3 else ("Wz",)
            for name in moduli:
                relief = -self._by_step([name], beams, limits) / self.use[rows]
                shares[name][rows] = np.nan_to_num(relief).clip(0, 1)
        shares["A"] = (1 - shares["Wz"] - shares["Wy"]).clip(0)
        return shares

    def are(self, result: str) -> Bools:
        """Which rows limit this result."""
        return self.where(lambda of: of == result)

    def where(self, test: Callable[[str], bool]) -> Bools:
        """Which rows limit a result whose name passes the test."""
        return by_row(self.blocks, [test(block.of) for block in self.blocks])

    def _analytically(self, names: Sequence[str]) -> Floats:
        """The rows of the limits that have gradients."""
        stiffer = 1.0 if "EA" in names else 0.0
        heavier = 1.0 if "weight" in names else 0.0
        gradients = Gradients(self.sizes, self.results, stiffer, heavier)
        self.trials.work += self.trials.cost() * (1 + len(self.sizes) / 30)
        return np.vstack([gradients.of(block) for block in self.blocks if block.limit not in self._without_gradient])

    def _by_step(self, names: Sequence[str], members: Ints, limits: list[int]) -> Floats:
        """The rows of these limits, when these properties of these members grow together."""
        arrays = {name: np.array(getattr(self.members, name)) for name in names}
        step = STEEL_STEP if self.trials.checks_steel else STEP
        for values in arrays.values():
            values[members] *= np.exp(step)
        before = uses([block for block in self._blocks_without_step if block.limit in limits])
        found = self.trials.analyse(with_members(self.results.model, arrays), limits, near=self.results)
        if found is None:
            return np.zeros(len(before))
        after = uses([self._with_present_euler_loads(block, found.results) for block in found.blocks])
        return (after - before) / step

    @cached_property
    def _blocks_without_step(self) -> list[ConstraintBlock]:
        """Found in the very way of those with a step, so that nothing but the step makes them differ."""
        model = self.results.model
        if not (model.varying.moving and self.results.beam_ids):
            return self.blocks
        found = self.trials.analyse_for_free(model, self._awake_limits, near=self.results)
        return found.blocks if found else self.blocks

    def _with_present_euler_loads(self, block: ConstraintBlock, changed: Response) -> ConstraintBlock:
        if block.of != "euler_ratio":
            return block
        present = self.results.layout.weakest_euler_loads(self.results.system.element, block.items)
        gain = changed.layout.weakest_euler_loads(changed.system.element, block.items) / present
        return block._replace(use=block.use * np.nan_to_num(gain, nan=1.0))
