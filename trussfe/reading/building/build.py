"""The one path from sources, through raw tables, to a validated model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.messages import MessageKind, Messages
from trussfe.model import GridLines, Members, Model
from trussfe.model.steel import SteelInput
from trussfe.model.varying import Varying
from trussfe.reading.building.diaphragms import read_diaphragms
from trussfe.reading.building.doubts.left_out_columns import check_left_out_names, missing_masses
from trussfe.reading.building.doubts.loads_and_limits import check_doubts
from trussfe.reading.building.doubts.loose_nodes import check_loose_nodes
from trussfe.reading.building.doubts.meanings import check_hinged_supports, check_unstated_type
from trussfe.reading.building.doubts.properties import check_plausible
from trussfe.reading.building.doubts.unstated_units import check_unstated_units
from trussfe.reading.building.geometry import read_geometry, read_nodes
from trussfe.reading.building.limits import read_limits
from trussfe.reading.building.loads.cases import CombinationRows
from trussfe.reading.building.loads.columns import LoadColumns, read_load_columns
from trussfe.reading.building.loads.moving import read_moving
from trussfe.reading.building.loads.reader import read_loads
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.members.properties import MemberProperties
from trussfe.reading.building.members.reader import read_members, require_type
from trussfe.reading.building.remarks import without_remarks
from trussfe.reading.building.selectors import Selector, member_selector, node_selector
from trussfe.reading.building.settings import (
    Settings,
    chosen,
    defaults_table,
    group_of,
    read_gravity,
    read_parameters,
    read_project,
    read_settings,
    read_units,
)
from trussfe.reading.building.sizing import read_sizing, weightless_until_sized
from trussfe.reading.building.supports import read_supports
from trussfe.reading.building.symbols import NeedsSamples, first_samples, read_symbols, sampled
from trussfe.reading.building.tidy import tidied
from trussfe.reading.building.wordy_columns import without_wordy_columns
from trussfe.reading.sources.gathering import Sources
from trussfe.reading.tables.columns import SPRINGS, TABLES
from trussfe.reading.tables.raw import InputTable, RawTable
from trussfe.reading.tables.report import Report, Unreadable
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import UnitSystem

LOADS_ADD_UP = MessageKind("loads-add-up", "note", "The model has several tables of loads, which add up.")

_NEEDS_A_GRID = "needs a grid; add one, as in 'grid: {x: [0, 6, 12], y: [0, 4]}'"
MOST_KEPT_MEMBERS = 5000  # the raw tables of a larger model are worth freeing

Overrides = Mapping[str, str | float]  # of parameters, by name


class Reading(NamedTuple):
    """A model, and the same model as it was written, which is what a conversion keeps."""

    model: Model
    tables: dict[str, InputTable]
    settings: Settings
    parameters: dict[str, tuple[str, str]]  # the text and the place of each
    values: Values
    members: Selector
    nodes: Selector
    properties: MemberProperties
    governing: dict[str, Any]  # the properties that the members' rigidities were made from
    loads: LoadColumns
    combinations: InputTable  # the typed rows, and those that were made


class _Prepared(NamedTuple):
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


def read(sources: Sequence[object], type: str | None, overrides: Overrides) -> Reading:
    """Raises a `ModelError` with every problem that was found. `type` replaces the model's own."""
    if not sources:
        raise ModelError("no model is given; name a file or a folder")
    found = Sources(Report())
    with _worded(found):
        for source in sources:
            found.add(source)
        if found.report.incomplete:
            found.report.raise_problems()
    return _from_raw_tables(found, type, overrides, {})


def reread(
    model: Model, changes: Mapping[str, str] | None = None, samples: Mapping[str, float] | None = None
) -> Reading:
    """The model once more, with other texts for its parameters, and perhaps with samples for its symbols.

    No file is opened again. The model must be small, or have a parameter or a symbol.
    """
    assert model.reread
    return model.reread(changes or {}, samples)


def _from_raw_tables(
    found: Sources,
    type: str | None,
    overrides: Overrides,
    changes: Mapping[str, str],
    samples: Mapping[str, float] | None = None,
) -> Reading:
    """`found` stays as it is, so that the model can be read from it again."""
    overrides = {**overrides, **changes}
    again = partial(_from_raw_tables, found, type, overrides)
    own = copy(found)
    own.report = found.report.copy()
    try:
        with _worded(own):
            reading = _build(own, _prepare(own, type, overrides, samples or {}))
    except NeedsSamples as need:
        return sampled(partial(again, {}), first_samples(need.names), need.member_count)
    model = reading.model
    may_vary = model.parameters or model.symbols
    if may_vary or len(model.members.ids) <= MOST_KEPT_MEMBERS:
        return reading._replace(model=replace(model, reread=again, overridden=tuple(overrides)))
    return reading


@contextmanager
def _worded(found: Sources) -> Iterator[None]:
    """Gives every failure of reading the form of a `ModelError` that names its source."""
    # A value that is at fault goes on as NaN, so that the faults after it are found in the same run.
    with np.errstate(all="ignore"):
        try:
            yield
        except Unreadable as error:
            raise ModelError(f"{listed(found.names)}: {error}") from None
        except ModelError as error:
            raise found.explained(error) from None


def _prepare(found: Sources, type: str | None, overrides: Overrides, samples: Mapping[str, float]) -> _Prepared:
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
    return _Prepared(tables, settings, defaults, grid, parameters, symbols, unvalued, samples, values)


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


def _read_members(prepared: _Prepared, columns: MemberColumns) -> tuple[Members, MemberProperties, dict[str, Any]]:
    """The members, where their properties came from, and those that govern."""
    tables = prepared.tables
    with_shear = chosen(prepared.settings, "shear_deformation") == "true"
    properties = MemberProperties(columns, tables["materials"], tables["sections"], with_shear)
    members, governing = read_members(properties)
    if not prepared.samples:
        check_plausible(properties, members)
    if "type" not in prepared.settings:
        require_type([prepared.defaults, tables["members"], tables["sections"], tables["materials"]], columns.report)
    return members, properties, governing


def _read_steel(settings: Settings, columns: MemberColumns, members: Members) -> SteelInput:
    has_code = any(key.startswith("steel_code.") for key in settings)
    if not has_code:
        return SteelInput()
    from trussfe.reading.building.steel import read_steel  # most models start sooner without it

    return read_steel(settings, columns, members)


def _with_restraints(
    steel: SteelInput, tables: dict[str, InputTable], columns: MemberColumns, members: Selector, nodes: Selector
) -> SteelInput:
    table = tables["lateral_restraints"]
    if not table.size and not columns.has("load_height"):
        return steel
    from trussfe.reading.building.restraints import read_lateral_restraints, read_load_heights

    if table.size:
        steel = replace(
            steel, restraints=read_lateral_restraints(table, columns.geometry, members, nodes, columns.values)
        )
    if columns.has("load_height"):
        steel = replace(steel, load_heights=read_load_heights(columns))
    return steel


def _combination_rows(prepared: _Prepared, loads: LoadColumns, varying: Varying) -> CombinationRows:
    tables = prepared.tables
    if tables["cases"].size or group_of("load_code", prepared.settings) or "variable" in tables["limits"].names:
        from trussfe.reading.building.loads.codes.reader import with_made_combinations

        return with_made_combinations(tables, prepared.settings, loads, varying)
    return CombinationRows(tables["combinations"], tables["combinations"])


def _build(found: Sources, prepared: _Prepared) -> Reading:
    report = found.report
    tables = prepared.tables
    settings = prepared.settings
    values = prepared.values

    geometry = read_geometry(tables["nodes"], tables["members"], prepared.defaults, settings, prepared.grid, values)
    springs = None
    if tables["springs"].size:
        from trussfe.reading.building.springs import read_springs

        springs = read_springs(tables["springs"], prepared.defaults, geometry, values)
        geometry = geometry.with_springs(springs)
    columns = MemberColumns(tables["members"], prepared.defaults, geometry, values)
    members, properties, governing = _read_members(prepared, columns)
    select_nodes = node_selector(geometry, values)
    select_members = member_selector(geometry, values, properties.sections.members_by_name())
    supports, has_normal = read_supports(tables["supports"], geometry, select_nodes, values)
    sizing = read_sizing(tables["sizing"], members, select_members, properties)
    if members.end_dimensions:
        from trussfe.reading.building.members.tapers import check_tapers

        check_tapers(properties, members, governing, sizing)
        report.raise_problems()  # the loads may need the members' weights

    load_columns = read_load_columns(tables["loads"], geometry, select_nodes, select_members, values)
    varying = read_moving(tables["moving"], geometry, members, select_nodes, select_members, values)
    if tables["seismic"].size:
        from trussfe.reading.building.loads.seismic import with_earthquakes

        varying = with_earthquakes(varying, tables["seismic"], geometry, values)
    weighed = weightless_until_sized(members, sizing)
    combinations = _combination_rows(prepared, load_columns, varying)
    loads, varying = read_loads(load_columns, combinations, settings, weighed, supports, has_normal, varying)

    missing_mass = settings.get("missing_mass")
    model = Model(
        title=chosen(settings, "title"),
        project=read_project(settings),
        type=geometry.type,
        dimension=geometry.dimension,
        up=1 if geometry.up is None else geometry.up,
        units=values.units.of_results(),
        nodes=read_nodes(tables["nodes"], geometry, values),
        members=members,
        springs=springs,
        supports=supports,
        loads=loads,
        diaphragms=read_diaphragms(tables["diaphragms"], geometry, select_nodes, values),
        second_order=chosen(settings, "analysis") == "second-order" and members.is_cable is None,
        large_displacement=chosen(settings, "analysis") == "large-displacement" or members.is_cable is not None,
        shear_deformation=properties.with_shear,
        gravity=read_gravity(settings, values),
        parameters={name: text for name, (text, _) in prepared.parameters.items()},
        limits=read_limits(
            tables["limits"],
            geometry,
            select_nodes,
            select_members,
            loads,
            varying,
            combinations.without_dead,
            bool(group_of("steel_code", settings)),
            values,
        ),
        sources=tuple(found.paths.values()),
        grid=prepared.grid,
        load_kinds=combinations.kinds,
        load_code=combinations.code,
        up_is_stated="up" in settings,
        varying=varying,
        steel=_with_restraints(_read_steel(settings, columns, members), tables, columns, select_members, select_nodes),
        sizing=sizing,
        missing_mass=(missing_mass.place, missing_mass.value) if missing_mass else None,
        symbols=tuple(prepared.symbols),
        unvalued=prepared.unvalued,
        samples=prepared.samples,
    )
    if varying.earthquakes:
        from trussfe.reading.building.loads.seismic import check_gravity

        check_gravity(model, values)
    check_loose_nodes(model, tables["nodes"], columns, load_columns)
    values.check_parameter_units()
    found.check_left_out(geometry.type, geometry.dimension, has_loads=tables["loads"].size + len(varying.cases) > 0)
    check_left_out_names(found.tables, tables, geometry.nodes, report)
    report.raise_problems()
    check_hinged_supports(model, tables["supports"], select_nodes, report)
    if "type" not in settings:
        check_unstated_type(model, tables["supports"], load_columns)
    if not prepared.samples:
        check_doubts(model, tables, settings, load_columns)
    return Reading(
        model=replace(model, messages=Messages(report.messages)),
        tables=tables,
        settings=settings,
        parameters=prepared.parameters,
        values=values,
        members=select_members,
        nodes=select_nodes,
        properties=properties,
        governing=governing,
        loads=load_columns,
        combinations=combinations.whole,
    )
