"""Springs between nodes: the rows of the members table that have `type: spring`."""

from functools import partial

import numpy as np

from trussfe.errors import listed, named
from trussfe.messages import MessageKind
from trussfe.model import DOFS, Bools, Floats, Ints
from trussfe.model.structure import Springs
from trussfe.numerics.arrays import norms
from trussfe.reading.building.geometry import InputGeometry, read_ends
from trussfe.reading.building.ids import read_groups, read_ids
from trussfe.reading.building.selectors import taken
from trussfe.reading.building.wordy_columns import WORDY_COLUMN
from trussfe.reading.tables.cells import as_text, decoded, from_texts
from trussfe.reading.tables.columns import SPRINGS, TABLES
from trussfe.reading.tables.raw import InputTable, RawColumn
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values, plain_numbers

SPRING_ON_ARMS = MessageKind(
    "spring-on-arms", "note", "A spring acts across the line between its nodes, so it sits midway, on two rigid arms."
)
SPRINGS_AS_BARS = MessageKind("springs-as-bars", "note", "A model has only springs, in one line, so they are bars.")
UNBALANCED_SPRING = MessageKind(
    "unbalanced-spring", "warning", "In a truss, a spring acts across the line between its nodes, which is a couple."
)

_OWN_COLUMNS = ("id", "start", "end", "type", "group", *SPRINGS)
_AT_ONE_PLACE = 1e-9  # of the model's size: the round-off of arithmetic on coordinates
_SLIGHT_ARM = 1e-4  # of the model's size: what rounded coordinates leave between two nodes


def members_and_springs(
    table: InputTable, defaults: InputTable, is_on_a_line: bool, report: Report
) -> tuple[InputTable, InputTable]:
    """The members table without its springs, and the springs alone. `is_on_a_line` is for a truss in one dimension."""
    is_spring = _says(table, "type", b"spring")
    if _says(defaults, "type", b"spring").any():
        is_spring = is_spring | ~table.given("type")
    if not is_spring.any():
        _check_members(_without_remarks(table, report), report)
        _check_members(defaults, report)
        return table, InputTable(table.kind, [])

    read_ids(table, report)  # a spring cannot share the id of a member
    members = taken(table, np.flatnonzero(~is_spring))
    springs = taken(table, np.flatnonzero(is_spring))
    _check_members(members, report)
    _check_springs(springs, report)
    if members.size:
        return members, springs
    has_only_kx = not any(_is_used(springs, name).any() for name in SPRINGS[1:]) and springs.given("kx").all()
    if not (is_on_a_line and has_only_kx):
        remedy = "write at least one as a bar, with its stiffness as k, as in {start: A, end: B, k: 100}"
        report.error(table.places[0], f"the model has only springs, but needs a member; {remedy}")
        report.raise_problems()
    text = "the model has only springs, in one line, so each is read as a bar whose k is its kx; its force is N"
    report.add(SPRINGS_AS_BARS, table.places[0], text)
    return _as_bars(springs), members


def _as_bars(springs: InputTable) -> InputTable:
    parts = []
    for part in springs.parts:
        fields = {name: field for name, field in part.fields.items() if name in ("id", "start", "end", "group")}
        fields["k"] = part.fields["kx"]
        fields["type"] = RawColumn(from_texts(["bar"] * len(part.lines)), part.lines)
        parts.append(part._replace(fields=fields))
    return InputTable(springs.kind, parts)


def _says(table: InputTable, name: str, word: bytes) -> Bools:
    return np.strings.lower(table.texts(name)) == word


def _is_used(table: InputTable, name: str) -> Bools:
    """A sheet may fill with zeros the columns that a row does not use."""
    return table.given(name) & (plain_numbers(table.texts(name), table.given(name)) != 0)


def _without_remarks(table: InputTable, report: Report) -> InputTable:
    """In a sheet that has no springs, `kx` and `ky` are the user's own, such as factors on the buckling length."""
    for part in table.parts:
        names = [name for name in SPRINGS if name in part.fields]
        if part.delimiter and names:
            report.add(
                WORDY_COLUMN,
                part.fields[names[0]].place,
                f"{named('column', names)} can apply only to a row of 'type: spring', and there is none; add that "
                "type, or begin the header with _ if it is a remark",
            )
    return InputTable(table.kind, [part for part in table.parts if not part.delimiter])


def _check_members(members: InputTable, report: Report) -> None:
    for name in SPRINGS:
        if name in members.names:
            other = "a semi-rigid end has krz_start or krz_end" if name.startswith("kr") else "a bar's stiffness is k"
            problem = f"{name} is the stiffness of a spring between two nodes; add 'type: spring' ({other})"
            report.error_rows(_is_used(members, name), members.at(name), problem)


def _check_springs(springs: InputTable, report: Report) -> None:
    for name in springs.names:
        if name in _OWN_COLUMNS:
            continue
        remedy = f"remove it, as a spring has only {listed(SPRINGS)}"
        if name == "k":
            remedy = "write kx, ky or kz, which are in global axes; or for a spring along its own line, 'type: bar'"
        elif name == "only":
            remedy = "write 'type: bar' with k, between nodes that are apart"
        report.error_rows(_is_used(springs, name), springs.at(name), f"a spring has no {name}; {remedy}")


def read_springs(table: InputTable, defaults: InputTable, geometry: InputGeometry, values: Values) -> Springs:
    report = values.report
    ids = decoded(table.texts("id"))
    ends = read_ends(table, defaults, geometry.nodes, report)
    start, end = ends.T
    report.error_rows(
        (start == end) & (start >= 0),
        table.at(),
        lambda row: f"spring {quoted(ids[row])} has one node at both ends; give it two, which may be at one place",
    )
    is_sound = not report.problems
    stiffness = np.column_stack([_stiffness(table, defaults, name, geometry, values) for name in SPRINGS])
    if is_sound and not report.problems:
        known = listed([SPRINGS[dof] for dof in geometry.dofs])
        problem = f"this spring has no stiffness; give it any of {known}, in global axes"
        report.error_rows(np.count_nonzero(stiffness, axis=1) == 0, table.at(), problem)

    chords = geometry.coordinates[end] - geometry.coordinates[start]
    size = float(norms(np.ptp(geometry.coordinates, axis=0)))
    springs = Springs(ids, ends, stiffness, norms(chords) > _AT_ONE_PLACE * size, read_groups(table), table.places)
    if not report.problems:
        _tell_of_arms(springs, _acting_across(stiffness, chords, _SLIGHT_ARM * size), geometry, report)
    return springs


def _stiffness(table: InputTable, defaults: InputTable, name: str, geometry: InputGeometry, values: Values) -> Floats:
    """Of each spring in one direction: its own, or else the default, or else zero."""
    dof = SPRINGS.index(name)
    found = np.zeros(table.size)
    for source in defaults, table:
        if name not in source.names:
            continue
        numbers = source.joined(name, partial(_numbers, name=name, values=values), np.nan)
        values.report.error_rows(numbers < 0, source.at(name), f"{name} cannot be negative; correct it")
        if dof not in geometry.dofs:
            known = listed([SPRINGS[each] for each in geometry.dofs])
            problem = f"a {geometry.kind} has no {DOFS[dof]}, so {name} cannot act; its springs have {known}"
            values.report.error_rows(numbers > 0, source.at(name), problem)
        found = np.where(np.isnan(numbers), found, numbers)
    return found


def _numbers(field: RawColumn, name: str, values: Values) -> Floats:
    """With infinity for `rigid`."""
    texts = as_text(field.cells)
    is_rigid = np.strings.lower(texts) == b"rigid"
    if is_rigid.any():
        field = field._replace(cells=np.where(is_rigid, b"", texts))
    return np.where(is_rigid, np.inf, values.converted(field, name, TABLES["members"][name].holds))


def _acting_across(stiffness: Floats, chords: Floats, least_arm: float) -> Ints:
    """The springs that have a force whose line misses their other node."""
    arms = norms(np.cross(chords[:, None], np.eye(3)))
    return np.flatnonzero(((stiffness[:, :3] != 0) & (arms > least_arm)).any(axis=1))


def _tell_of_arms(springs: Springs, across: Ints, geometry: InputGeometry, report: Report) -> None:
    if not len(across):
        return
    place = springs.places[int(across[0])]
    cause = f"the nodes of {named('spring', [springs.ids[row] for row in across.tolist()])} are apart"
    if geometry.type == "truss":
        report.add(
            UNBALANCED_SPRING,
            place,
            f"{cause}, so a force across the line between them is a couple that a truss cannot carry, and the "
            "moments of the reactions will not balance; put the nodes at one place, or use a bar with k",
        )
    else:
        text = f"{cause}, so the spring sits midway on two rigid arms, and a sideways force puts a moment on each node"
        report.add(SPRING_ON_ARMS, place, text)
