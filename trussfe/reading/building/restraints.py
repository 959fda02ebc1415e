"""The table `lateral_restraints`, and the members' `load_height`."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.model.loads import POSITION_ROUND_OFF
from trussfe.model.steel import FLANGES, LOAD_SIDES, NO_FLANGE, LateralRestraints, LoadHeights
from trussfe.numerics.grouping import equal_pairs
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import require
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.selectors import Selector, part_of
from trussfe.reading.tables.cells import decoded, from_texts
from trussfe.reading.tables.raw import InputTable, JoinedPlaces, RawTable
from trussfe.reading.tables.report import Report, Unreadable, advice, misspelt, quoted
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values

_SIDES = {**LOAD_SIDES, "center": LOAD_SIDES["centre"]}


def read_lateral_restraints(
    table: InputTable, geometry: InputGeometry, members: Selector, nodes: Selector, values: Values
) -> LateralRestraints:
    report = values.report
    _check_rows(table, report)
    table = InputTable(table.kind, [_one_distance_a_row(part) for part in table.parts])
    words, codes = values.words(table, "flange", _flange, FLANGES.index("both"))
    flanges = np.array(words)[codes]
    needs_a_node = "`flange: none` says that a joint is not held; name its `node`, or remove the row"
    report.error_rows((flanges == NO_FLANGE) & ~table.given("node"), table.at("flange"), needs_a_node)

    rows, member, node = _held_things(table, geometry, members, nodes, report)
    lengths = geometry.safe_lengths[member]
    at = values.numbers_along(table, "at", rows, lengths)
    spacing, spacing_per_length = _spacings(table, values)[rows].T

    def problem(entry: int) -> str:
        length = f"member {quoted(geometry.members.names[member[entry]])} is {lengths[entry]:g} long"
        return f"at is {at[entry]:g}, but {length}; measure it from the member's start"

    places = JoinedPlaces(table.places.parts, rows)
    is_outside = (at < -POSITION_ROUND_OFF * lengths) | (at > (1 + POSITION_ROUND_OFF) * lengths)
    report.error_rows(is_outside, places.__getitem__, problem)
    return LateralRestraints(member, node, flanges[rows], at.clip(0, lengths), spacing, spacing_per_length, places)


def _check_rows(table: InputTable, report: Report) -> None:
    require(table, "flange", report, "add `flange: top`, `bottom` or `both`")
    at_node = table.given("node")
    require(table, "member", report, "name the members that are held, or a `node`", table.given("member") | at_node)
    has_both = table.given("at") & table.given("every")
    report.error_rows(has_both, table.at("every"), "at and every both say where the braces are; give each its own row")
    for name in "at", "every":
        problem = f"{name} places braces along a member, but this row names a node; remove one of the two"
        report.error_rows(table.given(name) & at_node, table.at(name), problem)


def _one_distance_a_row(part: RawTable) -> RawTable:
    if "at" not in part.fields:
        return part
    items = [list_items(text) or [text] for text in decoded(part.fields["at"].cells)]
    part = part_of(part, np.arange(len(items)).repeat([len(of_row) for of_row in items]))
    distances = part.fields["at"]._replace(cells=from_texts([item for of_row in items for item in of_row]))
    return part._replace(fields={**part.fields, "at": distances})


def _flange(word: str) -> int:
    if word.lower() not in FLANGES:
        raise Unreadable(f"{quoted(word)} is no flange; {advice(word, FLANGES)}")
    return FLANGES.index(word.lower())


def _held_things(
    table: InputTable, geometry: InputGeometry, members: Selector, nodes: Selector, report: Report
) -> tuple[Ints, Ints, Ints]:
    """The row, the member and the node of each entry. A node stands for the members that end there."""
    member_rows, named_members = members.matches(table, "member", report)
    node_rows, named_nodes = nodes.matches(table, "node", report)
    is_along = (named_members >= 0) & ~table.given("node")[member_rows]

    end_nodes = geometry.ends.ravel()
    is_known = named_nodes >= 0
    entries, ends = equal_pairs(named_nodes[is_known], end_nodes)
    end_rows = node_rows[is_known][entries]
    pairs = len(geometry.ends) + 1  # to give each row and member one number
    is_meant = ~table.given("member")[end_rows]
    is_meant |= np.isin(end_rows * pairs + ends // 2, member_rows * pairs + named_members)
    ends = ends[is_meant]

    rows = np.append(member_rows[is_along], end_rows[is_meant])
    is_idle = np.ones(table.size, dtype=bool)
    is_idle[rows] = False
    is_idle[node_rows[~is_known]] = False
    is_idle[member_rows[(named_members < 0) & table.given("member")[member_rows]]] = False
    report.error_rows(is_idle, table.at("node"), "none of this row's members ends at its node; check the names")
    member = np.append(named_members[is_along], ends // 2)
    node = np.append(np.full(np.count_nonzero(is_along), -1), end_nodes[ends])
    return rows, member, node


def _spacings(table: InputTable, values: Values) -> Floats:
    """(rows, 2): the constant part of `every`, and the part that is multiplied by the span's length."""
    spacings = np.full((table.size, 2), np.nan)
    for row in np.flatnonzero(table.given("every")).tolist():
        cell = table.cell("every", row)
        assert cell
        field, row_in_field = cell
        spacings[row] = values.bound(field.take(np.array([row_in_field])), "every", "length")
    is_wrong = np.any(spacings < -POSITION_ROUND_OFF, axis=1) | np.all(spacings <= 0, axis=1)
    problem = "every must be positive; give the spacing of the braces, as in 1.5 or L/3, or leave it out for all along"
    values.report.error_rows(is_wrong, table.at("every"), problem)
    return spacings


def read_load_heights(columns: MemberColumns) -> LoadHeights:
    name = "load_height"
    sides = columns.words(name, _side, float(LOAD_SIDES["top"]))
    table = _without_words(columns.table, name)
    defaults = _without_words(columns.defaults, name)
    distances = MemberColumns(table, defaults, columns.geometry, columns.values).numbers(name)
    is_distance = np.isnan(sides)
    return LoadHeights(side=np.where(is_distance, 0.0, sides), distance=np.where(is_distance, distances, 0.0))


def _side(text: str) -> float:
    """NaN for a distance."""
    if text.lower() in _SIDES:
        return _SIDES[text.lower()]
    if _is_word(text):
        raise Unreadable(f"{quoted(text)} is no place; use top, centre, bottom, or a distance along local y")
    return np.nan


def _is_word(text: str) -> bool:
    """Any other name may be a parameter."""
    return text.lower() in (*_SIDES, "middle", "centroid") or (len(text) > 2 and bool(misspelt(text, _SIDES)))


def _without_words(table: InputTable, name: str) -> InputTable:
    parts = []
    for part in table.parts:
        fields = dict(part.fields)
        if name in fields:
            texts = ["" if _is_word(text) else text for text in decoded(fields[name].cells)]
            fields[name] = fields[name]._replace(cells=from_texts(texts))
        parts.append(part._replace(fields=fields))
    return InputTable(table.kind, parts)
