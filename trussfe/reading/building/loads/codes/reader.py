"""The steps from `cases`, `load_code` and the limits to all the combinations of a model."""

from copy import copy

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import LoadCode
from trussfe.model.varying import Varying
from trussfe.reading.building.flags import variable_limits
from trussfe.reading.building.loads.cases import CombinationRows
from trussfe.reading.building.loads.codes.case_table import read_case_table, require_kinds
from trussfe.reading.building.loads.codes.choice import read_choice
from trussfe.reading.building.loads.codes.rows import MOVING_LOADS_UPRIGHT, as_rows, code_combinations
from trussfe.reading.building.loads.codes.rules import LoadCase
from trussfe.reading.building.loads.codes.variable_parts import variable_parts
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.settings import Settings, group_of
from trussfe.reading.tables.cells import decoded
from trussfe.reading.tables.raw import InputTable, RawTable
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values

CASES_LEFT_OUT = MessageKind(
    "cases-left-out", "warning", "A sheet or text table of cases has a fault, but nothing needs it, so it is left out."
)


def with_made_combinations(
    tables: dict[str, InputTable], settings: Settings, loads: LoadColumns, varying: Varying
) -> CombinationRows:
    """The typed combinations come first, then those of the code, and then the variable parts that limits need."""
    report = loads.report
    standing = loads.cases.names if loads.table.size else []
    names = standing + varying.cases
    typed = tables["combinations"]
    own_settings = group_of("load_code", settings)
    is_variable = variable_limits(tables["limits"], loads.values)
    is_needed = bool(own_settings) or is_variable.any()
    if not is_needed and _is_only_a_remark(tables["cases"], standing, varying, loads.values):
        return CombinationRows(typed, typed)
    cases = read_case_table(tables["cases"], standing, varying, loads.values)
    report.raise_problems()  # a case that is misspelt would also seem to have no kind

    found = CombinationRows(typed, typed)
    if own_settings:
        require_kinds(cases, names, "load_code", next(iter(own_settings.values())).place, report)
        code, rows = _by_code(own_settings, cases, typed, loads, varying)
        found = found._replace(whole=InputTable("combinations", [*typed.parts, rows]), code=code)
    if is_variable.any():
        require_kinds(cases, names, "variable", tables["limits"].places[int(is_variable.argmax())], report)
        report.raise_problems()
        dead = [case.name for case in cases if case.kind == "dead"]
        parts = variable_parts(tables["limits"], is_variable, found.whole, names, dead)
        whole = InputTable("combinations", found.whole.parts + parts.rows)
        found = found._replace(whole=whole, without_dead=parts.stand_ins)
    return found


def _is_only_a_remark(table: InputTable, standing: list[str], varying: Varying, values: Values) -> bool:
    """People's workbooks describe their cases in words of their own. If this is such a sheet, it warns."""
    if not all(part.delimiter for part in table.parts):
        return False
    trial = copy(values)
    trial.report = Report()
    read_case_table(table, standing, varying, trial)
    if not trial.report.problems:
        return False
    place, fault = next(iter(trial.report.problems))
    values.report.add(CASES_LEFT_OUT, place, f"the table of cases is left out, as nothing needs it and {fault}")
    return True


def _by_code(
    own_settings: Settings, cases: list[LoadCase], typed: InputTable, loads: LoadColumns, varying: Varying
) -> tuple[LoadCode, RawTable]:
    report = loads.report
    chosen = read_choice(own_settings, cases, loads.geometry, loads.values)
    made = code_combinations(chosen, cases, report)
    report.error_rows(
        np.array([name in made for name in decoded(typed.texts("id"))], bool),
        typed.at("id"),
        lambda row: f"load_code makes a combination {quoted(typed.text('id', row))} too; remove or rename this one",
    )
    report.raise_problems()
    if chosen.leans and varying.moving:
        text = "sway is a share of the loads that stand still; the moving loads add nothing to it"
        report.add(MOVING_LOADS_UPRIGHT, chosen.code.place, text)
    return chosen.code._replace(combinations=frozenset(made)), as_rows(made, chosen.code.place)
