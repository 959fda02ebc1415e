"""The largest values of every case, and so which cases govern."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.output.document.blocks import Sheet
from trussfe.output.figures.bands import GREATEST, LEAST, OF_BARS
from trussfe.output.figures.panels.diagrams import all_results_drawn
from trussfe.output.pages.layouts import labelled
from trussfe.output.report.columns import picked, sheet
from trussfe.results.peaks import first_greatest, signed_peak
from trussfe.results.results import Results
from trussfe.results.tables import Column

MOST_CASES = 4
MOST_MEMBER_RESULTS = 400_000  # members times cases; beyond that a page is slow to make and to open
WITH_BOTH_SIGNS = ("N", "Mz", "My")


class CasePeaks:
    """The least and greatest of each result, over the whole structure, in each of the `cases`."""

    def __init__(self, results: Results, cases: Sequence[int]) -> None:
        self.results = results
        self.cases = list(cases)
        names = all_results_drawn(results.model)
        found = {name: [np.zeros((0, 2))] for name in [*names, "u"]}
        for block in results.blocks(cases):
            for name in names:
                found[name].append(_range(results, block, name))
            found["u"].append(_largest_displacements(results, block))
        self.ranges = {name: np.vstack(blocks) for name, blocks in found.items()}  # the least, then the greatest

    def sheets(self) -> Iterator[Sheet]:
        subject = {"case": picked(self.results.cases, np.array(self.cases, dtype=int))}
        yield from sheet("Largest values in each case", subject, self._largest_values(), "results")
        yield from sheet("Sum of the reactions", subject, self._reaction_sums(), "results")

    def governing(self, family: Sequence[int]) -> list[int]:
        """The cases of the worst limits, then those of `family` that give most of its extremes, then the rest of it."""
        results = self.results
        worst_first = sorted(results.limits, key=lambda check: (check.ok, -(check.ratio or 0)))
        wanted = [results.cases.index(check.case) for check in worst_first if check.case in results.cases]
        wanted += self._by_extremes(family)
        if len(family) <= MOST_CASES:
            wanted += family
        room = int(np.clip(MOST_MEMBER_RESULTS // len(results.model.members.ids), 1, MOST_CASES))
        return [case for case in dict.fromkeys(wanted) if case in self.cases][:room]

    def _by_extremes(self, family: Sequence[int]) -> list[int]:
        """Those of the family that give an extreme of some result. The one that gives most comes first."""
        rows = np.flatnonzero(np.isin(self.cases, family))
        if not len(rows):
            return []
        scores: dict[int, float] = defaultdict(float)
        for ranges in self.ranges.values():
            below_zero = np.nan_to_num(-ranges[rows, LEAST])
            above_zero = np.nan_to_num(ranges[rows, GREATEST])
            largest = max(below_zero.max(), above_zero.max())
            for sizes in below_zero, above_zero:
                if sizes.max() > 0:  # a small extreme of one sign, beside a large one of the other, counts for little
                    scores[self.cases[rows[first_greatest(sizes)]]] += sizes.max() / largest
        return sorted(scores, key=lambda case: -scores[case])

    def _largest_values(self) -> dict[str, Column]:
        units = self.results.model.units
        columns: dict[str, Column] = {}
        for name, ranges in self.ranges.items():
            if not np.nan_to_num(ranges).any():
                continue
            least, greatest = ranges.T
            if name in WITH_BOTH_SIGNS:
                columns[labelled(f"min {name}", name, units)] = least
                columns[labelled(f"max {name}", name, units)] = greatest
            else:
                columns[labelled(name, name, units)] = signed_peak(least, greatest)
        return columns

    def _reaction_sums(self) -> dict[str, Column]:
        results = self.results
        translations = results.system.translations
        forces = np.nan_to_num(results.reactions[self.cases])[..., :translations]
        floors = np.array([[results.uncertainty(case, "fx")] for case in self.cases]) * len(results.support_ids)
        sums = without_round_off(forces.sum(axis=1), floors + 1e-12 * np.abs(forces).sum(axis=1))
        headers = [labelled(name, name, results.model.units) for name in results.model.force_names[:translations]]
        return dict(zip(headers, sums.T, strict=True))


def _range(results: Results, cases: Ints, name: str) -> Floats:
    """(cases, 2), over the members that have this result. NaN if none has."""
    values = [np.full((len(cases), 1), np.nan)]
    if name in OF_BARS and results.bar_ids:
        values.append(results.bar_results(cases)[name])
    if results.beam_ids:
        along = results.extremes(cases, name)
        values += [along.min, along.max]
    joined = np.hstack(values)
    found = np.column_stack([np.fmin.reduce(joined, axis=1), np.fmax.reduce(joined, axis=1)])
    return without_round_off(found, np.array([[results.uncertainty(case, name)] for case in cases.tolist()]))


def _largest_displacements(results: Results, cases: Ints) -> Floats:
    """As `_range`, from zero."""
    sizes = norms(results.displacements[cases, :, : results.system.translations])
    if results.beam_ids:
        sizes = np.hstack([sizes, results.extremes(cases, "u").max])
    return np.column_stack([np.zeros(len(cases)), np.fmax.reduce(sizes, axis=1)])
