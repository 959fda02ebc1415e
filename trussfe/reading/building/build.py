"""The one path from sources, through raw tables, to a validated model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.model import Model, Nodes
from trussfe.reading.building.diaphragms import read_diaphragms
from trussfe.reading.building.doubts.loads_and_limits import check_doubts
from trussfe.reading.building.doubts.loose_nodes import check_loose_nodes
from trussfe.reading.building.doubts.properties import check_plausible
from trussfe.reading.building.doubts.unstated_units import check_unstated_units
from trussfe.reading.building.geometry import read_geometry, read_masses
from trussfe.reading.building.limits import read_limits
from trussfe.reading.building.loads.moving import read_moving
from trussfe.reading.building.loads.reader import LoadReader
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.members.properties import Properties
from trussfe.reading.building.members.reader import read_members, require_type
from trussfe.reading.building.remarks import without_remarks
from trussfe.reading.building.selectors import Selector, member_selector, node_selector
from trussfe.reading.building.settings import (
    Settings,
    chosen,
    defaults_table,
    read_gravity,
    read_parameters,
    read_settings,
    read_units,
)
from trussfe.reading.building.sizing import read_sizing, weightless_until_sized
from trussfe.reading.building.supports import read_supports
from trussfe.reading.building.symbols import NeedsSamples, first_samples, read_symbols, sampled
from trussfe.reading.building.tidy import tidied
from trussfe.reading.building.wordy_columns import without_wordy_columns
from trussfe.reading.formats.sources import Sources
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import Table
from trussfe.reading.tables.report import Report, Unreadable
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import UnitSystem

MOST_KEPT_MEMBERS = 5000  # the raw tables of a larger model are worth freeing


class Reading(NamedTuple):
    """A model, and the same model as it was written, which is what a conversion keeps."""

    model: Model
    tables: dict[str, Table]
    settings: Settings
    parameters: dict[str, tuple[str, str]]
    values: Values
    members: Selector
    nodes: Selector
    properties: Properties
    loads: LoadReader


def read(sources: Sequence[object], type: str | None, overrides: Mapping[str, str | float]) -> Reading:
    if not sources:
        raise ModelError("no model is given; name a file or a folder")
    found = Sources(Report())
    with _worded(found):
        for source in sources:
            found.add(source)
        if found.report.incomplete:
            found.report.raise_problems()
    return _reread(found, type, overrides, {})


def _reread(
    found: Sources,
    type: str | None,
    overrides: Mapping[str, str | float],
    changes: Mapping[str, str],
    samples: Mapping[str, float] | None = None,
) -> Reading:
    """From the raw tables, which stay as they are: no file is opened again."""
    own, overrides = copy(found), {**overrides, **changes}
    own.report = found.report.copy()
    try:
        with _worded(own):
            reading = _build(own, type, overrides, samples or {}, own.report)
    except NeedsSamples as need:
        at = partial(_reread, found, type, overrides, {})
        return sampled(at, first_samples(need.names), need.members)
    model = reading.model
    if not (model.parameters or model.symbols) and len(model.members.ids) > MOST_KEPT_MEMBERS:
        return reading
    return reading._replace(model=replace(model, reread=partial(_reread, found, type, overrides)))


@contextmanager
def _worded(found: Sources) -> Iterator[None]:
    # A value that is at fault goes on as NaN, so that the faults after it are found in the same run.
    with np.errstate(all="ignore"):
        try:
            yield
        except Unreadable as error:
            raise ModelError(f"{listed(found.names)}: {error}") from None
        except ModelError as error:
            raise found.explained(error) from None


def _tables(found: Sources, type: str | None, report: Report) -> tuple[dict[str, Table], Settings, UnitSystem]:
    """Every table in its one usual form, with the settings and units that its values depend on."""
    raw = found.tables
    if any(table.delimiter for table in raw):
        from trussfe.reading.values.decimals import with_decimal_points

        raw = with_decimal_points(raw, report)
    settings = read_settings(found.settings, Table("settings", raw), type, report)
    for kind in ("nodes", "members"):
        if not Table(kind, raw).size:
            report.error(
                listed(found.names), f"the model has no {kind}; add a {kind} table, or name the file that has it"
            )
            report.raise_problems()
    if len(parts := Table("loads", raw).parts) > 1:
        report.note(parts[1].lines[0], f"these loads add to those at {parts[0].lines[0]}, where their case is the same")
    units = read_units(settings, raw, report)
    check_unstated_units(raw, units, report)
    type = chosen(settings, "type", "truss")
    raw = tidied(without_wordy_columns(raw, type, chosen(settings, "symbols"), report), type, report)
    return {kind: Table(kind, raw) for kind in TABLES}, settings, units


def _build(
    found: Sources, type: str | None, overrides: Mapping[str, str | float], samples: Mapping[str, float], report: Report
) -> Reading:
    tables, settings, units = _tables(found, type, report)
    defaults = defaults_table(settings)
    symbols = read_symbols(settings, report)
    parameters = read_parameters(tables["parameters"], overrides, symbols, units, report)
    unvalued = {name: place for name, place in symbols.items() if name not in parameters}
    if unvalued.keys() - samples.keys():
        raise NeedsSamples(list(unvalued), tables["members"].size)
    values = Values(units, parameters | {name: ("1", place) for name, place in unvalued.items()}, report, samples)
    for kind in ("members", "sections", "materials"):
        tables[kind] = without_remarks(tables[kind], tables["sections"].size > 0, values)

    geometry = read_geometry(tables["nodes"], tables["members"], defaults, settings, values)
    columns = MemberColumns(tables["members"], defaults, geometry, values)
    with_shear = chosen(settings, "shear_deformation") == "true"
    properties = Properties(columns, tables["materials"], tables["sections"], with_shear)
    members = read_members(columns, properties)
    if not samples:
        check_plausible(properties, members)
    if "type" not in settings:
        require_type([defaults, tables["members"], tables["sections"], tables["materials"]], report)
    selectors = node_selector(geometry, values), member_selector(geometry, values, properties.sections.members())
    supports, has_normal = read_supports(tables["supports"], geometry, selectors[0], values)
    sizing = read_sizing(tables["sizing"], members, selectors[1], properties)
    reader = LoadReader(tables["loads"], geometry, weightless_until_sized(members, sizing), selectors, values)
    alpha = columns.same(properties.found["alpha"].value)
    moving = read_moving(tables["moving"], geometry, members, selectors[0], values)
    loads, moving = reader.read(tables["combinations"], settings, supports, has_normal, alpha, moving)
    model = Model(
        title=chosen(settings, "title"),
        type=geometry.type,
        dimension=geometry.dimension,
        up=1 if geometry.up is None else geometry.up,
        units=units.of_results(),
        nodes=Nodes(
            geometry.nodes.names,
            geometry.coordinates,
            read_masses(tables["nodes"], values),
            geometry.node_groups,
            tables["nodes"].places,
        ),
        members=members,
        supports=supports,
        loads=loads,
        diaphragms=read_diaphragms(tables["diaphragms"], selectors[0], report),
        second_order=chosen(settings, "analysis") == "second-order",
        shear_deformation=with_shear,
        gravity=read_gravity(settings, values),
        sections=properties.sections.listing(),
        materials=properties.materials.listing(),
        parameters={name: text for name, (text, _) in parameters.items()},
        limits=read_limits(tables["limits"], geometry, *selectors, loads, moving, values),
        sources=tuple(found.paths.values()),
        up_is_stated="up" in settings,
        moving=moving,
        sizing=sizing,
        missing_mass=(lost.place, lost.value) if (lost := settings.get("missing_mass")) else None,
        symbols=tuple(symbols),
        unvalued=unvalued,
        samples=samples,
    )
    check_loose_nodes(model, tables["nodes"], columns, reader)
    values.check_parameter_units()
    found.check_left_out(geometry.type, geometry.dimension, has_loads=tables["loads"].size + tables["moving"].size > 0)
    report.raise_problems()
    if not samples:
        check_doubts(model, tables, settings, reader)
    model = replace(model, notes=tuple(report.notes), warnings=tuple(report.warnings))
    return Reading(model, tables, settings, parameters, values, selectors[1], selectors[0], properties, reader)
