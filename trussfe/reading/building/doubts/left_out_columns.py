"""What the columns that were left out turn out to mean, once the rest of the model is known."""

from trussfe.messages import MessageKind
from trussfe.reading.building.ids import Ids
from trussfe.reading.layout.doubtful_columns import is_member_mass
from trussfe.reading.tables.cells import as_text, decoded, distinct, filled
from trussfe.reading.tables.raw import InputTable, RawTable, Setting
from trussfe.reading.tables.report import Report, quoted

NAMES_LEFT_OUT = MessageKind(
    "names-left-out", "warning", "A column of the members is not used, but has the names of sections or materials."
)


def missing_masses(tables: list[RawTable]) -> list[Setting]:
    """A column of members' masses changes only the frequencies, so only those are refused."""
    for table in tables:
        for header, column in table.left_out.items():
            if is_member_mass(table.kind, header, column.cells):
                return [Setting("missing_mass", f"the column {quoted(header)} of the members", column.place)]
    return []


def check_left_out_names(raw: list[RawTable], tables: dict[str, InputTable], nodes: Ids, report: Report) -> None:
    """Columns whose cells all name something in the model."""
    for table in raw:
        if table.kind == "supports" and table.ids_are_nodes:
            _refuse_other_nodes(table, nodes, report)
        elif table.kind == "members":
            _warn_of_names(table, tables["sections"], report)
            _warn_of_names(table, tables["materials"], report)


def _refuse_other_nodes(supports: RawTable, nodes: Ids, report: Report) -> None:
    taken = nodes.rows(as_text(supports.fields["node"].cells))
    for header, column in supports.left_out.items():
        others = nodes.rows(as_text(column.cells))
        if len(others) and (others >= 0).all() and (others != taken).any():
            report.error(
                column.place,
                f"{quoted(header)} and the column of ids both name nodes, but not the same ones; call the column that "
                "has the supported nodes node",
            )


def _warn_of_names(members: RawTable, library: InputTable, report: Report) -> None:
    noun = library.kind.removesuffix("s")
    if not members.left_out or not library.size or noun in members.fields or "member" in library.names:
        return
    ids = set(decoded(library.texts("id")))
    for header, column in members.left_out.items():
        names = decoded(distinct(column.cells[filled(column.cells)])[0])
        if len(names) > 1 and ids.issuperset(names):
            text = f"{quoted(header)} is not used, but has the ids of {library.kind}; to apply them, call it {noun}"
            report.add(NAMES_LEFT_OUT, column.place, text)
