"""What the limits would be with other sizes, from the sensitivities at one choice, as a sum of one term for each size.

A row says that a demand must not exceed a capacity. The capacity of a stress or an Euler ratio follows exactly from
the member's own section, and that of a utilisation roughly. Any other is 1. A demand that is a movement is taken to be
linear in the flexibilities, and one that is a force in their logarithms. Both are exact in a determinate structure.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.model.units import RESULT_KINDS
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.trials import NO_SIZE, SizingTrials, Trial

MOST_CAPACITY = 30.0  # times the present one: more would only unbalance the linear programmes
FEW_SIZES = 8
MOST_UNOWNED_ROWS = 40  # that lead one limit, among those of no size


class Options(NamedTuple):
    """Some areas or sections for one size."""

    values: Floats  # as in a choice
    ratios: dict[str, Floats]  # of their properties to the present ones


class _Lever(NamedTuple):
    """Properties that can change a demand. They change together, and the first stands for them all."""

    names: tuple[str, ...]
    sizes: Ints  # those in which they can


class Approximation:
    def __init__(self, trials: SizingTrials, trial: Trial, idle_limits: Collection[int] = ()) -> None:
        """`trial` must carry its loads. The demands of the `idle_limits` may be taken to stay as they are."""
        found = trials.analysed(trial.choice)
        assert found is not None
        self.trials = trials
        self.sizes = trials.sizes
        self.rows = trials.rows
        self.trial = trial
        self.present = self.excess_of(trial)
        sensitivities = Sensitivities(trials, found, idle_limits)
        self._has_shares = sensitivities.where(lambda of: of in ("stress", "utilisation"))
        self._is_euler = sensitivities.are("euler_ratio")
        self._is_movement = sensitivities.where(_grows_with_flexibility)
        is_left_to_a_bar = self.present != trials.excess(trial)
        self._slopes: dict[str, Floats] = {}
        for lever in self._levers(is_stepped=bool(sensitivities.stepped_limits)):
            slopes = sensitivities.to(lever.names, lever.sizes)
            slopes[is_left_to_a_bar] = 0
            self._slopes[lever.names[0]] = self._slopes.get(lever.names[0], 0.0) + slopes
        self._shares = sensitivities.stress_shares()  # of each row's use, by the property that divides it
        if trials.checks_steel:
            from trussfe.studies.sizing.steel import resistance_shares

            is_steel = sensitivities.are("utilisation")
            for name, shares in resistance_shares(found.results, found.blocks).items():
                self._shares[name] = np.where(is_steel, shares, self._shares.get(name, 0.0))

    def excess_of(self, trial: Trial) -> Floats:
        """By row. A critical factor that is a bar's Euler load is left to that bar's own row, which knows the cure."""
        use = trial.use.copy()
        for implied in range(len(self.sizes.model.limits), len(self.trials.limits)):
            cases = next(len(block.cases) for block in self.trials.layout if block.limit == implied)
            of_bars = use[self.rows.limit == implied].reshape(cases, -1).max(axis=1)
            of_typed_limit = np.flatnonzero(self.rows.limit == self.trials.typed_limit[implied])
            rows = of_typed_limit[-cases:]  # those of its lower bound
            use[rows] = np.where(use[rows] > 1.02 * of_bars, use[rows], 0.0)
        return use - self.rows.room

    def options(self, number: int, values: Floats) -> Options:
        """These areas or sections for the size with this number. A ratio of unknown properties is 1."""
        properties = self.sizes.properties(number, np.append(values, self.trial.choice[number]))
        if "EIz" in properties:
            properties["weaker"] = np.fmin(properties["EIy"], properties["EIz"])
            properties["least_inertia"] = np.fmin(properties["Iy"], properties["Iz"])
            properties["lateral"] = np.sqrt(properties["Iy"] * properties["J"])
        ratios = {}
        for name, column in properties.items():
            ratio = column[:-1] / column[-1]
            ratios[name] = np.where(np.isnan(ratio), 1.0, ratio)
        return Options(values, ratios)

    def changes(self, number: int, options: Options, rows: Ints) -> Floats:
        """(rows, options): what each option adds to the excess of demand over capacity."""
        found = np.zeros((len(rows), len(options.values)))
        for name, slopes in self._slopes.items():
            if name not in options.ratios:
                continue
            ratio = options.ratios[name]
            if name == "weight":
                found += slopes[rows, number, None] * (ratio - 1)
            else:
                steps = np.where(self._is_movement[rows, None], 1 - 1 / ratio, np.log(ratio))
                found += slopes[rows, number, None] * steps
        is_own = self.rows.owner[rows] == number
        found[is_own] -= self.rows.room[rows[is_own], None] * (self._capacities(options, rows[is_own]) - 1)
        return found

    def excess(self, choices: Floats, rows: Ints) -> Floats:
        """(choices, rows), for a choice in each row of `choices`."""
        found = np.tile(self.present[rows], (len(choices), 1))
        changed = np.flatnonzero((choices != self.trial.choice).any(axis=0))
        for number in changed.tolist():
            values, which = np.unique(choices[:, number], return_inverse=True)
            found += self.changes(number, self.options(number, values), rows).T[which]
        return found

    def error_at(self, trial: Trial, rows: Ints) -> Floats:
        """What must be added to the excess, to make it true of this trial."""
        capacity = np.ones(len(rows))
        for number in np.flatnonzero(trial.choice != self.trial.choice).tolist():
            is_own = self.rows.owner[rows] == number
            option = self.options(number, trial.choice[[number]])
            capacity[is_own] = self._capacities(option, rows[is_own])[:, 0]
        return self.excess_of(trial)[rows] * capacity - self.excess(trial.choice[None], rows)[0]

    def leading_rows(self, trial: Trial) -> Ints:
        """The worst few of each limit in each size, and more of those that belong to no size."""
        excess = self.excess_of(trial)
        family = self.rows.limit * (len(self.sizes) + 1) + self.rows.owner + 1  # one for each limit and owner
        order = np.lexsort((-excess, family))
        place_in_family = np.arange(len(order)) - np.searchsorted(family[order], family[order])
        most_owned = int(np.clip(200 // len(self.sizes), 4, 20))
        most = np.where(self.rows.owner[order] == NO_SIZE, MOST_UNOWNED_ROWS, most_owned)
        leading = order[place_in_family < most]
        return leading[excess[leading] > -1]

    def _capacities(self, options: Options, rows: Ints) -> Floats:
        """(rows, options), over the present capacity."""
        use = sum(shares[rows, None] / options.ratios.get(name, 1.0) for name, shares in self._shares.items())
        found = np.where(self._has_shares[rows, None], 1 / use, 1.0)
        found = np.where(self._is_euler[rows, None], options.ratios.get("weaker", 1.0), found)
        return found.clip(max=MOST_CAPACITY)

    def _levers(self, is_stepped: bool) -> list[_Lever]:
        model = self.sizes.model
        every_size = np.arange(len(self.sizes))
        bending = np.flatnonzero([not model.members.is_bar[size.members].all() for size in self.sizes.all])
        stretches = model.type != "beam"
        vibrates = any(RESULT_KINDS[limit.of].eigenproblem == "vibration" for limit in model.limits)
        weight_matters = vibrates or bool(model.loads.self_weight.any())
        # Where each costs an analysis for each of many sizes, the weight goes with EA, and twisting is left out.
        is_costly = is_stepped and len(self.sizes) > FEW_SIZES
        levers = []
        if is_costly:
            if stretches or weight_matters:
                levers.append(_Lever(("EA", "weight"), every_size))
        else:
            if stretches:
                levers.append(_Lever(("EA",), every_size))
            if weight_matters:
                levers.append(_Lever(("weight",), every_size))
        rigidities = ["EIz"]
        if model.dimension == 3:
            rigidities += ["EIy"] if is_costly else ["EIy", "GJ"]
        sizes_of_levers: dict[tuple[str, ...], list[int]] = {}
        for number in bending.tolist():
            for names in self._changing_together(number, rigidities):
                sizes_of_levers.setdefault(names, []).append(number)
        return levers + [_Lever(names, np.array(numbers)) for names, numbers in sizes_of_levers.items()]

    def _changing_together(self, number: int, names: list[str]) -> list[tuple[str, ...]]:
        """The properties in groups that keep their proportions in all of a size's sections, as those of tubes do."""
        ratios = self.options(number, np.arange(self.sizes.most[number] + 1)).ratios
        groups: dict[str, tuple[str, ...]] = {}
        for name in names:
            leader = next((first for first in groups if np.allclose(ratios[first], ratios[name], rtol=1e-9)), name)
            groups[leader] = (*groups.get(leader, ()), name)
        return list(groups.values())


def _grows_with_flexibility(result: str) -> bool:
    kind = RESULT_KINDS[result]
    return kind.is_movement or kind.flexibility_power is not None
