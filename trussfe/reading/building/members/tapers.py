"""The dimensions at the ends of tapered members, and what they cannot go with."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from trussfe.catalogue.tapers import doubtful_tapers, taper_fault
from trussfe.model import Bools, Floats, Ints, Members
from trussfe.model.properties import DIRECT_STIFFNESSES, END_DIMENSIONS, SECTION_PROPERTIES
from trussfe.model.sizing import Sizing
from trussfe.numerics.arrays import distinct_values
from trussfe.reading.building.members.properties import DEFAULT, SHARED, MemberProperties
from trussfe.reading.tables.report import SCREENFUL, quoted


def read_end_dimensions(properties: MemberProperties) -> dict[str, Floats]:
    """As `Members.end_dimensions`: from a member's own row, else from its section, else from the defaults."""
    columns = properties.columns
    sections = properties.sections
    found = {}
    for name, column in END_DIMENSIONS.items():
        sizes = columns.numbers(column)
        if column in sections.table.names:
            of_rows = _by_section(properties.values.numbers(sections.table, column), sections.of_member, np.nan)
            sizes = np.where(columns.table.given(column) | np.isnan(of_rows), sizes, of_rows)
        if not np.isnan(sizes).all():
            found[name] = sizes
    return found


def check_tapers(properties: MemberProperties, members: Members, governing: Mapping[str, Any], sizing: Sizing) -> None:
    """A member that is to be sized may have no shape yet."""
    columns = properties.columns
    if columns.report.problems:  # a shape may only seem to be missing
        return
    is_sized = np.zeros(len(members.ids), dtype=bool)
    for row in sizing.rows:
        is_sized[row.members] = bool(row.sections)
        if not row.sections and members.is_tapered[row.members].any():
            problem = "an area alone cannot size a tapered bar; give the sections to choose from, as in 'from: CHS*'"
            columns.report.error(row.place, problem)
    for name, sizes in members.end_dimensions.items():
        column = END_DIMENSIONS[name]
        remedy = "give it a shape and its dimensions, with no A, or a section of the catalogue"
        columns.refuse_members(
            ~np.isnan(sizes) & (members.shape < 0) & ~is_sized, f"has {column}, but no shape; {remedy}"
        )
    if members.foundation is not None:
        problem = "is tapered, and cannot lie on an elastic foundation too; use several members of one section each"
        columns.refuse_members(members.is_tapered & members.foundation.any(axis=1), problem)
    _check_sized_sections(properties, members, sizing)
    is_shaped = members.is_tapered & (members.shape >= 0)
    _check_typed(properties, governing, is_shaped)
    _check_end_sections(properties, members, np.flatnonzero(is_shaped))


def _check_sized_sections(properties: MemberProperties, members: Members, sizing: Sizing) -> None:
    """Sizing changes the section, and keeps the member's own dimensions at its end."""
    table = properties.sections.table
    tapers = np.any([table.given(column) for column in END_DIMENSIONS.values()], axis=0)
    tapering = {properties.sections.names[number] for number in np.flatnonzero(tapers).tolist()}
    for row in sizing.rows:
        if tapering & row.sections.keys() or _by_section(tapers, members.section[row.members], False).any():
            problem = "sizing cannot change a section that has h_end, b_end or d_end; move those to the members' rows"
            properties.report.error(row.place, problem)


def _check_typed(properties: MemberProperties, governing: Mapping[str, Any], is_tapered: Bools) -> None:
    """A typed property is one value for the whole member. `rigid` agrees with any taper."""
    columns = properties.columns
    sections = properties.sections
    for name in [*SECTION_PROPERTIES, *DIRECT_STIFFNESSES]:
        if name not in governing:
            continue
        level = properties.found[name].level
        is_typed = columns.table.given(name) | ((level == DEFAULT) & columns.defaults.given(name)[0])
        is_typed = is_typed | ((level == SHARED) & _by_section(sections.table.given(name), sections.of_member, False))
        if name in DIRECT_STIFFNESSES:  # no shape gives one
            is_typed = np.True_
        problem = f"is tapered, so its {name} changes along it and cannot be given; remove {name}, or the taper"
        columns.refuse_members(is_tapered & is_typed & np.isfinite(governing[name]), problem)


def _check_end_sections(properties: MemberProperties, members: Members, rows: Ints) -> None:
    report = properties.report
    for member in _extreme_tapers(members, doubtful_tapers(members, rows)).tolist():
        at_end = members.dimensions_at_end(member)
        if fault := taper_fault(members.shapes[members.shape[member]], at_end):
            place = properties.columns.place(END_DIMENSIONS[next(iter(at_end))], member)
            report.error(place, f"member {quoted(members.ids[member])}: {fault}")
            if len(report.problems) > SCREENFUL:
                return


def _extreme_tapers(members: Members, rows: Ints) -> Ints:
    """For each shape, the members with the least and the greatest of each dimension. If these fit, all do."""
    found = []
    for sizes in members.end_dimensions.values():
        given = rows[~np.isnan(sizes[rows])]
        ordered = given[np.lexsort((sizes[given], members.shape[given]))]
        changes_shape = np.diff(members.shape[ordered], prepend=-1, append=-1) != 0
        found += [ordered[changes_shape[:-1]], ordered[changes_shape[1:]]]
    return distinct_values(np.concatenate(found))


def _by_section(of_rows: Any, section_of_member: Ints, otherwise: Any) -> Any:
    """For each member, from a column of the table of sections. `otherwise` is for a member that has no row there."""
    is_in_table = (section_of_member >= 0) & (section_of_member < len(of_rows))
    return np.append(of_rows, otherwise)[np.where(is_in_table, section_of_member, -1)]
