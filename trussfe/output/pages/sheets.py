"""The tables of a solution, for people to read. Its values may be floats or exact."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from trussfe.model import Floats
from trussfe.model.units import BEARINGS
from trussfe.numerics.arrays import without_round_off
from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.output.document.numerals import Value, is_exact
from trussfe.output.pages.layouts import SIDES, by_end, by_side, labelled, long, wide
from trussfe.output.pages.sentences import has_vehicles, sags, upside_down
from trussfe.results.peaks import least_governs, signed_peak
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Column, Heading, Names, ResultTable, numbers, result_of

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse


TITLES = {
    "displacements": "Displacements",
    "reactions": "Reactions",
    "forces": "Bar forces",
    "end_forces": "End forces (on the member, in its axes)",
    "extremes": "Extremes along members",
    "springs": "Springs (the end's movement less the start's, and the forces on the start)",
    "stations": "Along members",
}
_SENSES = {-1: "compression", 0: "", 1: "tension"}  # by the sign of an axial force
_MINOR_FORMULAS = ("strain", "deflection")  # they are long, and say little
_SUMMARISED_WITH = {"Mz": ("Vy", "N", "dy"), "My": ("Vz", "T", "dz")}


def case_sheets(
    results: Results | ExactResponse, name: str, case: int, stations: int = 0, brief: bool = True
) -> Iterator[Sheet]:
    """A table of one case. `brief` gives what an engineer looks for first, and not all of it."""
    shown = _readable(results, results.table(name, case, stations), [case], brief)
    if not shown.ids or not shown.columns:
        return
    units = results.model.units
    if name == "end_forces":
        yield Sheet(TITLES[name], by_end(shown, results.system.geometry))
    elif name != "extremes":
        columns = wide(shown, units)
        if name == "forces":
            subject, force, *others = columns
            columns = [subject, force, ("", _senses(results, numbers(shown, ("N",)), case)), *others]
        yield Sheet(TITLES[name], columns)
    elif not isinstance(results, Results):
        yield Sheet(TITLES[name], by_side(shown, units))
    elif brief:
        yield from _summaries(results, shown)
    else:
        yield Sheet(TITLES[name], long(shown, results.model))


def envelope_sheets(
    results: Results | ExactResponse,
    cases: Sequence[int],
    tables: Sequence[str] = CASE_TABLES,
    brief: bool = True,
) -> Iterator[Sheet]:
    model = results.model
    for name in tables:
        shown = _readable(results, results.envelope(name, cases), cases, brief)
        if isinstance(results, Results):
            shown = _without_needless(results, shown, cases)
        if not shown.ids or not shown.columns:
            continue
        columns = long(shown, model) if isinstance(results, Results) else by_side(shown, model.units)
        yield Sheet(TITLES[name], [(header.replace("_", " "), column) for header, column in columns])


def weight_columns(results: Results | ExactResponse) -> Columns:
    """One row for each section. An exact answer has the weights before the other columns."""
    units = results.model.units
    weight = labelled("weight", "N", units)
    if not isinstance(results, Results):
        weights = results.weights()
        return [
            ("section", names(list(weights))),
            (weight, np.array(list(weights.values()), dtype=object)),
            ("members", results.floats.weights().members),
            (labelled("length", "x", units), np.array(list(results.lengths().values()), dtype=object)),
        ]
    found = results.weights()
    return [
        ("section", names(found.sections)),
        ("members", found.members),
        (labelled("length", "x", units), found.lengths),
        (weight, found.weights),
    ]


def has_weights(results: Results) -> bool:
    """Whether the weight of any section is known."""
    return not np.isnan(results.weights().weights).all()


def weights_sheet(results: Results | ExactResponse) -> Sheet | None:
    """By section, with the total below. None if no section's weight is known."""
    if not has_weights(results if isinstance(results, Results) else results.floats):
        return None
    (subject, sections), *columns = weight_columns(results)
    assert isinstance(sections, Names)
    if sections.choices == [""]:
        return Sheet("Weight", [(subject, names(["total"])), *columns])
    labels = [name or "(no section)" for name in sections.choices]
    totalled: Columns = []
    for header, values in columns:
        assert not isinstance(values, Names)
        totalled.append((header, np.append(values, values.sum())))
    return Sheet("Weight", [(subject, names([*labels, "total"])), *totalled])


def sense(force: Value) -> str:
    """Tension or compression; nothing for a force of 0."""
    if not is_exact(force):
        return _SENSES[int(np.sign(force))]
    from trussfe.results.exact.extremes import DEPENDS

    sign = force.sign()
    return f"its sign {DEPENDS.why}" if sign is None else _SENSES[sign]


def _senses(results: Results | ExactResponse, forces: Floats, case: int) -> Names:
    if not isinstance(results, Results):
        return names([sense(force) for force in forces])
    words = [*_SENSES.values(), "slack"]
    picks = np.searchsorted(list(_SENSES), np.sign(forces))
    if results.solution.slack is not None:
        picks[results.solution.slack[results.system.geometry.bars, case]] = words.index("slack")
    return Names(words, picks)


def _keeping(shown: ResultTable, is_kept: Callable[[Heading], bool]) -> ResultTable:
    return shown._replace(columns={heading: column for heading, column in shown.columns.items() if is_kept(heading)})


def _readable(results: Results | ExactResponse, found: ResultTable, cases: Sequence[int], brief: bool) -> ResultTable:
    """Without the columns that are unknown throughout, and without round-off."""
    if isinstance(results, Results):
        return _rounded(results, _known_floats(found), cases)
    known = _known_formulas(found)
    return _keeping(known, lambda heading: heading[0] not in _MINOR_FORMULAS) if brief else known


def _known_floats(found: ResultTable) -> ResultTable:
    def is_known(heading: Heading) -> bool:
        column = found.columns[heading]
        if not isinstance(column, Names):
            return not np.isnan(column).all()
        side, _, _ = heading[-1].partition("_")  # a case or a position goes with its value
        return is_known((*heading[:-1], side))

    return _keeping(found, is_known)


def _known_formulas(found: ResultTable) -> ResultTable:
    """A value that has no formula is known, too, if it says why. A result's columns stay or go together."""
    from trussfe.results.exact.extremes import Unwritten

    def has_values(heading: Heading) -> bool:
        column = found.columns.get(heading, ())
        return not isinstance(column, Names) and any(is_exact(each) or isinstance(each, Unwritten) for each in column)

    def is_known(heading: Heading) -> bool:
        return has_values(heading) or any(has_values((*heading[:-1], side)) for side in SIDES)

    return _keeping(found, is_known)


def _rounded(results: Results, found: ResultTable, cases: Sequence[int]) -> ResultTable:
    """With 0 for what is smaller than its estimated error. A moving case has no such estimate."""
    if results.model.cases.varying(cases):
        return found
    columns: dict[Heading, Column] = dict(found.columns)
    for heading, column in found.columns.items():
        if not isinstance(column, Names):
            error = results.uncertainty(np.array(cases), result_of(heading))
            if error:
                columns[heading] = without_round_off(column, error)
    if ("N",) in columns and found.name == "forces":
        columns |= _following_the_force(results, found, is_cleared=numbers(found, ("N",)) != columns["N",])
    return found._replace(columns=columns)


def _following_the_force(results: Results, bars: ResultTable, is_cleared: np.ndarray) -> dict[Heading, Column]:
    """A bar's stress is 0 just where its force is, and so is its strain, unless heat or lack of fit may cause one."""
    has_self_strains = len(results.model.loads.strains.member) > 0
    columns: dict[Heading, Column] = {}
    for result in "stress", "strain", "elongation":
        if (result,) in bars.columns:
            values = numbers(bars, (result,))
            if result == "stress" or not has_self_strains:
                values = np.where(is_cleared, values * 0, values)  # what is unknown stays so
            columns[result,] = values + 0.0  # no negative zero
    return columns


def _without_needless(results: Results, shown: ResultTable, cases: Sequence[int]) -> ResultTable:
    """An envelope, without the columns that would tell a reader nothing more."""
    title_names_the_case = len(cases) == 1 and results.model.cases[cases[0]].varies
    has_positions = has_vehicles(results.model)

    def is_needed(heading: Heading) -> bool:
        if shown.name == "forces" and heading[0] not in ("N", "stress"):
            return False
        if heading[-1].endswith("_case"):
            return not title_names_the_case
        if heading[-1].endswith("_position"):
            return has_positions
        return True

    return _keeping(shown, is_needed)


def _summaries(results: Results, extremes: ResultTable) -> Iterator[Sheet]:
    for moment in _SUMMARISED_WITH:
        if (moment, "min") in extremes.columns:
            yield _bending_summary(results, extremes, moment)
    if ("stress", "min") in extremes.columns:
        yield _range_summary(results, extremes, "stress", "Elastic normal stress along members")
    for direction in results.model.members.bed_directions:
        if (BEARINGS[direction], "min") in extremes.columns:
            title = f"Bearing along members: the foundation's push along local {'xyz'[direction]}"
            yield _range_summary(results, extremes, BEARINGS[direction], title)


def _bending_summary(results: Results, extremes: ResultTable, moment: str) -> Sheet:
    """A member that this moment bends sideways neither sags nor hogs. With any such, the signs name the columns."""
    units = results.model.units
    geometry = results.system.geometry

    def sides(result: str) -> list[Floats]:
        return [numbers(extremes, (result, key)) for key in ("min", "min_at", "max", "max_at")]

    columns: Columns = [("member", names(extremes.ids))]
    least, least_at, greatest, greatest_at = sides(moment)
    if sags(geometry, moment).all():
        is_upside_down = upside_down(geometry, moment)
        negative_in = {"sagging": is_upside_down, "hogging": ~is_upside_down}
    else:
        negative_in = {"positive": np.zeros(len(least), dtype=bool), "negative": np.ones(len(least), dtype=bool)}
    for word, is_negative in negative_in.items():
        peak = np.where(is_negative, least.clip(max=0), greatest.clip(min=0))
        at = np.where(is_negative, least_at, greatest_at)
        columns.append((labelled(word, moment, units), peak))
        columns.append(("at", np.where(peak != 0, at, np.nan)))
    for result in _SUMMARISED_WITH[moment]:
        if (result, "min") in extremes.columns:
            least, least_at, greatest, greatest_at = sides(result)
            columns.append((labelled(result, result, units), signed_peak(least, greatest)))
            if result in ("dy", "dz"):
                columns.append(("at", np.where(least_governs(least, greatest), least_at, greatest_at)))
    distance = units.label("x") or "the distance"
    return Sheet(f"Greatest {moment}, shear and deflection along members (at: {distance} from the start)", columns)


def _range_summary(results: Results, extremes: ResultTable, result: str, title: str) -> Sheet:
    units = results.model.units
    columns: Columns = [("member", names(extremes.ids))]
    for side in SIDES:
        columns.append((labelled(side, result, units), numbers(extremes, (result, side))))
        columns.append((labelled("at", "x", units), numbers(extremes, (result, f"{side}_at"))))
    return Sheet(title, columns)
