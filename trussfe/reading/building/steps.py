"""The steps from the prepared tables to a checked model, in the order in which their faults are told.

The reader of a table that most models lack is imported only where it is needed, so that they start sooner.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from trussfe.model import Bools, Cases, Limit, Loads, Members, Model, Supports
from trussfe.model.sizing import Sizing
from trussfe.model.steel import SteelInput
from trussfe.model.varying import Varying
from trussfe.reading.building.diaphragms import read_diaphragms
from trussfe.reading.building.doubts.left_out_columns import check_left_out_names
from trussfe.reading.building.doubts.loads_and_limits import check_doubts
from trussfe.reading.building.doubts.loose_nodes import check_loose_nodes
from trussfe.reading.building.doubts.meanings import check_hinged_supports, check_unstated_type
from trussfe.reading.building.doubts.properties import check_plausible
from trussfe.reading.building.geometry import InputGeometry, read_geometry, read_nodes
from trussfe.reading.building.loads.cases import CombinationRows
from trussfe.reading.building.loads.columns import LoadColumns, read_load_columns
from trussfe.reading.building.loads.reader import read_loads
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.members.properties import MemberProperties
from trussfe.reading.building.members.reader import read_members, require_type
from trussfe.reading.building.prepared import Prepared
from trussfe.reading.building.selectors import Selector, member_selector, node_selector
from trussfe.reading.building.settings import (
    chosen,
    group_of,
    read_gravity,
    read_project,
)
from trussfe.reading.building.sizing import read_sizing, weightless_until_sized
from trussfe.reading.building.supports import read_supports
from trussfe.reading.sources.gathering import Sources


class ReadStructure(NamedTuple):
    """What is read before the loads."""

    geometry: InputGeometry
    members: Members
    properties: MemberProperties
    governing: dict[str, Any]  # the properties that the members' rigidities were made from
    select_nodes: Selector
    select_members: Selector
    supports: Supports
    has_normal: Bools  # as from `read_supports`
    sizing: Sizing


class ReadLoading(NamedTuple):
    columns: LoadColumns
    combinations: CombinationRows
    loads: Loads
    varying: Varying


def read_structure(prepared: Prepared) -> ReadStructure:
    tables = prepared.tables
    values = prepared.values
    geometry = _read_geometry(prepared)

    columns = MemberColumns(tables["members"], prepared.defaults, geometry, values)
    with_shear = chosen(prepared.settings, "shear_deformation") == "true"
    properties = MemberProperties(columns, tables["materials"], tables["sections"], with_shear)
    members, governing = read_members(properties)
    if not prepared.samples:
        check_plausible(properties, members)
    if "type" not in prepared.settings:
        require_type([prepared.defaults, tables["members"], tables["sections"], tables["materials"]], values.report)

    select_nodes = node_selector(geometry, values)
    select_members = member_selector(geometry, values, properties.sections.members_by_name())
    supports, has_normal = read_supports(tables["supports"], geometry, select_nodes, values)
    sizing = read_sizing(tables["sizing"], members, select_members, properties)
    if members.end_dimensions:
        from trussfe.reading.building.members.tapers import check_tapers

        check_tapers(properties, members, governing, sizing)
        values.report.raise_problems()  # the loads may need the members' weights
    return ReadStructure(
        geometry=geometry,
        members=members,
        properties=properties,
        governing=governing,
        select_nodes=select_nodes,
        select_members=select_members,
        supports=supports,
        has_normal=has_normal,
        sizing=sizing,
    )


def _read_geometry(prepared: Prepared) -> InputGeometry:
    """With any springs between nodes."""
    tables = prepared.tables
    defaults = prepared.defaults
    values = prepared.values
    geometry = read_geometry(tables["nodes"], tables["members"], defaults, prepared.settings, prepared.grid, values)
    if not tables["springs"].size:
        return geometry
    from trussfe.reading.building.springs import read_springs

    return geometry.with_springs(read_springs(tables["springs"], defaults, geometry, values))


def read_loading(prepared: Prepared, structure: ReadStructure) -> ReadLoading:
    columns = read_load_columns(
        prepared.tables["loads"], structure.geometry, structure.select_nodes, structure.select_members, prepared.values
    )
    varying = _read_varying(prepared, structure)
    weighed = weightless_until_sized(structure.members, structure.sizing)
    combinations = _combination_rows(prepared, columns, varying)
    loads, varying = read_loads(
        columns, combinations, prepared.settings, weighed, structure.supports, structure.has_normal, varying
    )
    return ReadLoading(columns, combinations, loads, varying)


def _read_varying(prepared: Prepared, structure: ReadStructure) -> Varying:
    """The moving and the seismic cases, without their combinations."""
    tables = prepared.tables
    geometry = structure.geometry
    values = prepared.values
    varying = Varying()
    if tables["moving"].size:
        from trussfe.reading.building.loads.moving import read_moving

        varying = read_moving(
            tables["moving"], geometry, structure.members, structure.select_nodes, structure.select_members, values
        )
    if tables["seismic"].size:
        from trussfe.reading.building.loads.seismic import with_earthquakes

        varying = with_earthquakes(varying, tables["seismic"], geometry, values)
    return varying


def _combination_rows(prepared: Prepared, loads: LoadColumns, varying: Varying) -> CombinationRows:
    tables = prepared.tables
    if tables["cases"].size or group_of("load_code", prepared.settings) or "variable" in tables["limits"].names:
        from trussfe.reading.building.loads.codes.reader import with_made_combinations

        return with_made_combinations(tables, prepared.settings, loads, varying)
    return CombinationRows(tables["combinations"], tables["combinations"])


def read_model(found: Sources, prepared: Prepared, structure: ReadStructure, loading: ReadLoading) -> Model:
    """Reads the tables and the settings that are left, and puts all together."""
    tables = prepared.tables
    settings = prepared.settings
    values = prepared.values
    geometry = structure.geometry
    analysis = chosen(settings, "analysis")
    has_cables = structure.members.is_cable is not None
    missing_mass = settings.get("missing_mass")
    return Model(
        title=chosen(settings, "title"),
        project=read_project(settings),
        type=geometry.type,
        dimension=geometry.dimension,
        up=1 if geometry.up is None else geometry.up,
        units=values.units.of_results(),
        nodes=read_nodes(tables["nodes"], geometry, values),
        members=structure.members,
        springs=geometry.springs,
        supports=structure.supports,
        loads=loading.loads,
        diaphragms=read_diaphragms(tables["diaphragms"], geometry, structure.select_nodes, values),
        second_order=analysis == "second-order" and not has_cables,
        large_displacement=analysis == "large-displacement" or has_cables,
        shear_deformation=structure.properties.with_shear,
        gravity=read_gravity(settings, values),
        parameters={name: text for name, (text, _) in prepared.parameters.items()},
        limits=_read_limits(prepared, structure, loading),
        sources=tuple(found.paths.values()),
        grid=prepared.grid,
        load_code=loading.combinations.code,
        up_is_stated="up" in settings,
        varying=loading.varying,
        steel=_read_steel(prepared, structure),
        sizing=structure.sizing,
        missing_mass=(missing_mass.place, missing_mass.value) if missing_mass else None,
        symbols=tuple(prepared.symbols),
        unvalued=prepared.unvalued,
        samples=prepared.samples,
    )


def _read_limits(prepared: Prepared, structure: ReadStructure, loading: ReadLoading) -> tuple[Limit, ...]:
    if not prepared.tables["limits"].size:
        return ()
    from trussfe.reading.building.limits import LimitReader

    reader = LimitReader(
        prepared.tables["limits"],
        structure.geometry,
        structure.select_nodes,
        structure.select_members,
        Cases(loading.loads, loading.varying),
        prepared.values,
    )
    has_steel_code = bool(group_of("steel_code", prepared.settings))
    return reader.limits(loading.combinations.without_dead, has_steel_code)


def _read_steel(prepared: Prepared, structure: ReadStructure) -> SteelInput:
    """A model may have restraints and load heights without a code."""
    columns = structure.properties.columns
    steel = SteelInput()
    if group_of("steel_code", prepared.settings):
        from trussfe.reading.building.steel import read_steel

        steel = read_steel(prepared.settings, columns, structure.members)
    table = prepared.tables["lateral_restraints"]
    if table.size:
        from trussfe.reading.building.restraints import read_lateral_restraints

        restraints = read_lateral_restraints(
            table, structure.geometry, structure.select_members, structure.select_nodes, prepared.values
        )
        steel = replace(steel, restraints=restraints)
    if columns.has("load_height"):
        from trussfe.reading.building.restraints import read_load_heights

        steel = replace(steel, load_heights=read_load_heights(columns))
    return steel


def check_whole(
    model: Model, found: Sources, prepared: Prepared, structure: ReadStructure, loading: ReadLoading
) -> None:
    """Raises if the model has any fault. The doubts about a sound one are added to the report."""
    report = found.report
    tables = prepared.tables
    if model.varying.earthquakes:
        from trussfe.reading.building.loads.seismic import check_gravity

        check_gravity(model, prepared.values)
    check_loose_nodes(model, tables["nodes"], structure.properties.columns, loading.columns)
    prepared.values.check_parameter_units()
    found.check_left_out(model.type, model.dimension, has_loads=tables["loads"].size + len(model.varying.cases) > 0)
    check_left_out_names(found.tables, tables, structure.geometry.nodes, report)
    report.raise_problems()

    check_hinged_supports(model, tables["supports"], structure.select_nodes, report)
    if "type" not in prepared.settings:
        check_unstated_type(model, tables["supports"], loading.columns)
    if not prepared.samples:
        check_doubts(model, tables, prepared.settings, loading.columns)
