"""The few lines that sum up one case."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.model import Floats
from trussfe.model.units import results_of
from trussfe.numerics.arrays import norms
from trussfe.output.document.numerals import quantity
from trussfe.results.peaks import first_greatest, signed_peak
from trussfe.results.results import Results

ROUND_OFF = 1e-13  # of the largest force
MOST_DIGITS = 14
_ALONG_MEMBERS = {
    "Mz": "moment Mz",
    "dy": "deflection dy",
    "My": "moment My",
    "dz": "deflection dz",
    "stress": "stress in a bending member",
    "bearing": "bearing",
    "bearing_z": "bearing along local z",
    "bearing_x": "bearing along local x",
}
_INACTIVE = {"slack": "Slack bars", "lifted": "Nodes that lift off their supports"}


class _Contest(NamedTuple):
    """Values, of which the one with the largest magnitude makes a headline."""

    what: str
    result: str  # whose unit they have
    values: Floats
    where: str  # such as "at node"
    ids: list[str]


def headlines(results: Results, case: int) -> list[str]:
    """The largest values, and one line on equilibrium."""
    if not results.carried[case]:
        return ["The structure cannot carry this case alone, so it has no results of its own."]
    lines = []
    for contest in [*_at_joints(results, case), *_in_members(results, case)]:
        sizes = np.nan_to_num(np.abs(contest.values))
        if len(sizes) and sizes.max() > results.uncertainty(case, contest.result):
            place = first_greatest(sizes)
            value = quantity(contest.values[place], results.model.units.label(contest.result))
            lines.append(f"Largest {contest.what}: {value} {contest.where} {contest.ids[place]}")
    inactive = results.inactive(case)
    for state, words in _INACTIVE.items():
        ids = inactive.get(state)
        if ids:
            lines.append(f"{words}: {listed(ids, 20)}")
    return [*lines, _accuracy(results, case)]


def digits_right(relative_error: float) -> int:
    return min(int(-np.log10(relative_error)), MOST_DIGITS)


def _at_joints(results: Results, case: int) -> Iterator[_Contest]:
    translations = results.system.translations
    what = "joint displacement" if results.beam_ids else "displacement"
    yield _Contest(what, "u", norms(results.displacements[case, :, :translations]), "at node", results.node_ids)
    yield _Contest("reaction", "fx", norms(results.reactions[case, :, :translations]), "at node", results.support_ids)


def _in_members(results: Results, case: int) -> Iterator[_Contest]:
    bars = results.bar_results(case)
    least = greatest = bars["N"]
    where = "in bar"
    ids = results.bar_ids
    if results.beam_ids and results.model.type == "frame":
        in_beams = results.extremes(case, "N")
        least = np.append(least, in_beams.min)
        greatest = np.append(greatest, in_beams.max)
        where = "in member"
        ids = [*results.bar_ids, *results.beam_ids]
    yield _Contest("tension", "N", greatest.clip(min=0), where, ids)
    yield _Contest("compression", "N", least.clip(max=0), where, ids)
    yield _Contest("bar stress" if results.beam_ids else "stress", "stress", bars["stress"], "in bar", results.bar_ids)
    for result, what in _ALONG_MEMBERS.items():
        if results.beam_ids and result in results_of(results.model.dofs, beds=results.model.members.bed_directions):
            extremes = results.extremes(case, result)
            yield _Contest(what, result, signed_peak(extremes.min, extremes.max), "in member", results.beam_ids)


def _accuracy(results: Results, case: int) -> str:
    imbalance = results.solution.equilibrium[case]
    how_well = "to round-off" if imbalance < ROUND_OFF else f"to {imbalance:.0e} of the largest force"
    digits = digits_right(results.errors[case])
    return f"Equilibrium is met {how_well} at every joint; about {digits} digits are right."
