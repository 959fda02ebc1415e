"""The names of the load cases, and their combinations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats, Ints, LoadCode
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids, check_names, require
from trussfe.reading.building.settings import Settings, setting_number
from trussfe.reading.tables.cells import Cells, decoded, distinct, filled, find, from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values

DEFAULT_CASE = MessageKind("default-case", "note", "A load names no case though others do, so it is in `default`.")
SIMILAR_CASES = MessageKind("similar-cases", "warning", "The names of two load cases differ only in capital letters.")
LARGE_SWAY = MessageKind("large-sway", "warning", "A sway is above 1, so it is probably 200 typed for 1/200.")
UNCOMBINED_CASE = MessageKind(
    "uncombined-case", "warning", "A load case is in no combination, so the envelope leaves it out."
)

MAX_FACTORS = 10**7  # combinations times cases
SWAYS = ("sway_x", "sway_y", "sway_z")


class CombinationRows(NamedTuple):
    """The table `combinations`, and what the kinds of the cases have added to it."""

    typed: InputTable
    whole: InputTable  # with the rows that were made
    code: LoadCode | None = None
    without_dead: Mapping[str, str] = {}  # what a limit with `variable` checks in place of a case; empty for nothing


class Combinations(NamedTuple):
    names: list[str]
    factors: Floats  # (combinations, cases)
    sways: Floats  # (combinations, 3): the share of the downward loads that acts along x, y and z

    def where(self, chosen: Bools) -> "Combinations":
        names = [self.names[row] for row in np.flatnonzero(chosen).tolist()]
        return Combinations(names, self.factors[chosen], self.sways[chosen])


def sway_name(combination: str) -> str:
    return f"sway of {combination}"


def read_cases(loads: InputTable, report: Report) -> tuple[Ids, Ints]:
    """The cases in order of appearance, and the case of each row."""
    if "case" not in loads.names:
        return Ids("load case", from_texts(["default"])), np.zeros(loads.size, int)
    check_names(loads, "case", report)
    cells = loads.texts("case")
    given = filled(cells)
    if not given.all():
        cells = np.where(given, cells, b"default")
        if given.any():
            place = loads.places[int(given.argmin())]
            report.add(DEFAULT_CASE, place, "this load names no case, so it is in the case 'default'")
    names, case = distinct(cells)
    cases = Ids("load case", names)
    _check_spellings(loads, cases.names, case, report)
    return cases, case


def _check_spellings(loads: InputTable, names: list[str], case: Ints, report: Report) -> None:
    first_spelling: dict[str, str] = {}
    for number, name in enumerate(names):
        other = first_spelling.setdefault(name.lower(), name)
        if other != name:
            text = f"{quoted(other)} and {quoted(name)} are two load cases; spell them alike if they are one"
            report.add(SIMILAR_CASES, loads.places[int((case == number).argmax())], text)
            return


def read_combinations(table: InputTable, cases: Ids, geometry: InputGeometry, values: Values) -> Combinations:
    """Each row of the table is one term of a combination: a case or a sway, with its factor."""
    report = values.report
    if not table.size:
        return Combinations([], np.zeros((0, cases.count)), np.zeros((0, 3)))
    for column in ("id", "case", "factor"):
        require(table, column, report)
    check_names(table, "id", report)
    cells, combination = distinct(table.texts("id"))
    names = decoded(cells)
    _check_names_are_free(table, cases, report)
    terms = Ids(cases.noun, cases.cells, SWAYS)
    term = terms.resolve(table, "case", report)
    _check_repeats(table, combination * len(terms.names) + term, term >= 0, report)
    if len(names) * cases.count > MAX_FACTORS:
        report.error(table.places[0], f"combinations times cases exceed {MAX_FACTORS:,}; split the model's loads up")
        report.raise_problems()
    sway_rows = np.flatnonzero(term >= cases.count).tolist()
    taken_names = {*cases.names, *names}
    for row in sway_rows:
        _check_sway(table, row, terms.names[term[row]], taken_names, geometry, report)

    typed = values.numbers(table, "factor")
    for row in sway_rows:
        _check_share(table, row, typed[row], report)
    _check_all_are_used(table, cases, term, report)
    factors = np.zeros((len(names), len(terms.names)))
    factors[combination, term] = typed
    return Combinations(names, factors[:, : cases.count], factors[:, cases.count :])


def _check_names_are_free(table: InputTable, cases: Ids, report: Report) -> None:
    ids = table.texts("id")
    report.error_rows(
        (find(ids, cases.cells) >= 0) & _is_first(ids),
        table.at("id"),
        lambda row: f"combination {quoted(table.text('id', row))} has the name of a load case; rename one of them",
    )


def _check_repeats(table: InputTable, pairs: Ints, is_understood: Bools, report: Report) -> None:
    """`pairs` has one number for each different combination and term."""
    as_cells = pairs.astype(np.int64).view("S8")
    report.error_rows(
        ~_is_first(as_cells) & is_understood,
        table.at("case"),
        lambda row: (
            f"case {quoted(table.text('case', row))} is repeated in combination {quoted(table.text('id', row))};"
            " give it one factor"
        ),
    )


def _is_first(cells: Cells) -> Bools:
    """For each cell, whether no earlier one is the same."""
    return find(cells, cells) == np.arange(len(cells))


def horizontal_sways(geometry: InputGeometry) -> list[str]:
    """Those of `SWAYS` that this structure has."""
    if geometry.up is None:
        return []
    return [name for axis, name in enumerate(SWAYS) if axis in geometry.dofs and axis != geometry.up]


def _check_sway(
    table: InputTable, row: int, sway: str, taken_names: set[str], geometry: InputGeometry, report: Report
) -> None:
    horizontal = horizontal_sways(geometry)
    place = table.place("case", row)
    case = sway_name(table.text("id", row))
    if sway not in horizontal:
        remedy = f"use {' or '.join(horizontal)}" if horizontal else "use type: frame"
        report.error(place, f"{sway} is no horizontal direction of this {geometry.kind}; {remedy}")
    elif case in taken_names:
        report.error(place, f"{sway} makes a case {quoted(case)}, which exists; rename that one")


def _check_share(table: InputTable, row: int, share: float, report: Report) -> None:
    if abs(share) > 1:
        sway = table.text("case", row)
        report.add(
            LARGE_SWAY,
            table.place("factor", row),
            f"{sway} pushes sideways with {abs(share):g} times the downward loads; for a lean of 1 in {abs(share):g}, "
            f"write '{sway}: {np.sign(share):g}/{abs(share):g}'",
        )


def _check_all_are_used(table: InputTable, cases: Ids, term: Ints, report: Report) -> None:
    used = set(term.tolist())
    unused = [name for number, name in enumerate(cases.names) if number not in used]
    if unused:
        text = f"no combination includes {named('load case', unused)}, so the envelope leaves it out"
        report.add(UNCOMBINED_CASE, table.places[0], text)


def read_mass_factors(settings: Settings, cases: Ids, values: Values) -> Floats:
    """For each case, the share of its downward loads that is also mass."""
    factors = np.zeros(cases.count)
    for key, setting in settings.items():
        if not key.startswith("masses."):
            continue
        name = key.removeprefix("masses.")
        factor = setting_number(setting, "number", values)
        case = cases.rows(from_texts([name]))[0]
        if case < 0:
            values.report.error(setting.place, f"masses: {cases.unknown(name)}")
            continue
        if factor < 0:
            values.report.error(setting.place, f"{key} cannot be negative; downward loads give positive masses")
        factors[case] = factor
    return factors
