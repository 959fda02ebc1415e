"""The first step of building: every raw table in its one usual form, and the units and parameters for its cells."""

from collections.abc import Mapping
from typing import NamedTuple

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.model import GridLines
from trussfe.reading.building.doubts.left_out_columns import missing_masses
from trussfe.reading.building.doubts.unstated_units import check_unstated_units
from trussfe.reading.building.remarks import without_remarks
from trussfe.reading.building.settings import (
    Settings,
    chosen,
    defaults_table,
    read_parameters,
    read_settings,
    read_units,
)
from trussfe.reading.building.symbols import NeedsSamples, read_symbols
from trussfe.reading.building.tidy import tidied
from trussfe.reading.building.wordy_columns import without_wordy_columns
from trussfe.reading.sources.gathering import Sources
from trussfe.reading.tables.columns import SPRINGS, TABLES
from trussfe.reading.tables.raw import InputTable, RawTable
from trussfe.reading.tables.report import Report
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.unit_system import UnitSystem

LOADS_ADD_UP = MessageKind("loads-add-up", "note", "The model has several tables of loads, which add up.")

_NEEDS_A_GRID = "needs a grid; add one, as in 'grid: {x: [0, 6, 12], y: [0, 4]}'"

Overrides = Mapping[str, str | float]  # of parameters, by name


class Prepared(NamedTuple):
    """Every table in its one usual form, with all that the values in its cells depend on."""

    tables: dict[str, InputTable]
    settings: Settings
    defaults: InputTable
    grid: GridLines
    parameters: dict[str, tuple[str, str]]
    symbols: dict[str, str]  # the place of each
    unvalued: dict[str, str]  # those of the symbols that are no parameter
    samples: Mapping[str, float]  # what stands in for symbols
    values: Values


def prepare(found: Sources, type: str | None, overrides: Overrides, samples: Mapping[str, float]) -> Prepared:
    """Raises `NeedsSamples` if a symbol has neither a value nor one of the `samples`."""
    report = found.report
    raw = found.tables
    if any(table.delimiter for table in raw):
        from trussfe.reading.values.decimals import with_decimal_points

        raw = with_decimal_points(raw, report)
    settings = read_settings(found.settings, InputTable("settings", raw), type, report)
    for setting in missing_masses(raw):
        settings.setdefault(setting.key, setting)
    _check_tables(raw, found)
    units = read_units(settings, raw, report)
    tables = _usual_tables(raw, settings, units, report)

    symbols = read_symbols(settings, report)
    parameters = read_parameters(tables["parameters"], overrides, symbols, units, report)
    unvalued = {name: place for name, place in symbols.items() if name not in parameters}
    if unvalued.keys() - samples.keys():
        raise NeedsSamples(list(unvalued), tables["members"].size)
    placeholders = {name: ("1", place) for name, place in unvalued.items()}
    values = Values(units, parameters | placeholders, report, samples)
    for kind in ("members", "sections", "materials"):
        tables[kind] = without_remarks(tables[kind], tables["sections"].size > 0, values)
    defaults = defaults_table(settings)
    grid = _expand_any_grid(tables, defaults, values)
    tables["members"], tables["springs"] = _members_and_springs(tables, defaults, settings, report)
    return Prepared(
        tables=tables,
        settings=settings,
        defaults=defaults,
        grid=grid,
        parameters=parameters,
        symbols=symbols,
        unvalued=unvalued,
        samples=samples,
        values=values,
    )


def _members_and_springs(
    tables: dict[str, InputTable], defaults: InputTable, settings: Settings, report: Report
) -> tuple[InputTable, InputTable]:
    table = tables["members"]
    if not any(map(_speaks_of_springs, (table, defaults))):
        return table, InputTable(table.kind, [])
    from trussfe.reading.building.springs import members_and_springs

    is_on_a_line = chosen(settings, "type", "truss") == "truss" and not tables["nodes"].given("y").any()
    return members_and_springs(table, defaults, is_on_a_line, report)


def _speaks_of_springs(members: InputTable) -> bool:
    if not members.names.keys().isdisjoint(SPRINGS):
        return True
    return "type" in members.names and b"spring" in members.texts("type").tobytes().lower()


def _expand_any_grid(tables: dict[str, InputTable], defaults: InputTable, values: Values) -> GridLines:
    if tables["grid"].size:
        from trussfe.reading.building.grid.expansion import expand_grid

        return expand_grid(tables, defaults, values)
    members = tables["members"]
    for name in ("along", "within"):
        if name in members.names and members.given(name).any():
            values.report.error_rows(members.given(name), members.at(name), f"{name} {_NEEDS_A_GRID}")
            values.report.raise_problems()
    return ()


def _check_tables(raw: list[RawTable], found: Sources) -> None:
    report = found.report
    needed = ["members"] if InputTable("grid", raw).size else ["nodes", "members"]
    for kind in needed:
        if not InputTable(kind, raw).size:
            problem = f"the model has no {kind}; add a {kind} table, or name the file that has it"
            report.error(listed(found.names), problem)
            report.raise_problems()
    loads = InputTable("loads", raw).parts
    if len(loads) > 1:
        text = f"these loads add to those at {loads[0].lines[0]}, where their case is the same"
        report.add(LOADS_ADD_UP, loads[1].lines[0], text)


def _usual_tables(raw: list[RawTable], settings: Settings, units: UnitSystem, report: Report) -> dict[str, InputTable]:
    check_unstated_units(raw, units, report)
    type = chosen(settings, "type", "truss")
    raw = without_wordy_columns(raw, type, chosen(settings, "symbols"), report)
    raw = tidied(raw, type, report)
    return {kind: InputTable(kind, raw) for kind in TABLES}
