"""K, B and f as Matrix Market files, with their labels as CSV tables, for a model of any size."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.elements.deformations import NAMES
from trussfe.model import DOFS, Floats, Ints
from trussfe.output.document.blocks import Columns, names, row_count
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.rows import blocks, exact_numbers, interleaved
from trussfe.output.explain.steps.labels import SPRINGS, STATES, bed_row_name, deformation_name, states
from trussfe.results.tables import Names
from trussfe.results.working.matrices import numbered_columns
from trussfe.results.working.sparse import Entries, sparse_system
from trussfe.system.assembly import System

FILES = ("K.mtx", "B.mtx", "f.mtx", "dofs.csv", "deformations.csv", "cases.csv")
TIES = (*(f"tie-{dof}" for dof in DOFS), "tie-distance")


def matrix_files(system: System, cases: Sequence[int]) -> dict[str, Iterator[str]]:
    """The contents by file name. There is no K if a stiffness is unknown."""
    found = sparse_system(system, cases)
    case_names = [system.model.cases[case].name for case in cases]
    files = {}
    if found.K:
        files["K.mtx"] = _coordinate(found.K, "symmetric", "K before restraint; rows and columns are in dofs.csv")
    files["B.mtx"] = _coordinate(found.B, "general", "B; rows are in deformations.csv, and columns in dofs.csv")
    files["f.mtx"] = _array(
        found.f, "f, with fixed-end and self-strain terms; rows are in dofs.csv, and columns in cases.csv"
    )
    files["dofs.csv"] = _numbered(_dofs(system) + _by_case("settlement", found.settlements, case_names))
    files["deformations.csv"] = _numbered(_deformations(system) + _by_case("v0", found.v0, case_names))
    files["cases.csv"] = _numbered([("case", names(case_names))])
    return files


def _by_case(name: str, values: Floats, case_names: list[str]) -> Columns:
    """A column for each case, or none if every value is 0."""
    if not values.any():
        return []
    return [(f"{name} {case}", column) for case, column in zip(case_names, values.T, strict=True)]


def _numbered(columns: Columns) -> Iterator[str]:
    numbers = [str(number) for number in range(1, row_count(columns) + 1)]
    return csv_table([("number", names(numbers)), *columns])


def _dofs(system: System) -> Columns:
    columns = numbered_columns(system)
    nodes, dofs = np.divmod(columns, system.shape[1])
    return [
        ("node", Names(system.model.nodes.ids, nodes)),
        ("dof", Names(system.model.dof_names, dofs)),
        ("axes", Names(["global", "support"], np.isin(nodes, system.inclined).astype(int))),
        ("state", Names(STATES, states(system)[columns])),
    ]


def _deformations(system: System) -> Columns:
    """A spring's row names its node. A tie's names the node that follows, and last the diaphragm and the leader."""
    model = system.model
    ties = system.ties
    leaders, followers = ties.nodes.T
    sprung_nodes, sprung_dofs = np.divmod(system.sprung, system.shape[1])
    kinds = [*(deformation_name(system, kind) for kind in range(len(NAMES))), *SPRINGS, *TIES]
    spring_kinds = len(NAMES) + np.array(model.dofs)[sprung_dofs]
    tie_kinds = len(NAMES) + len(SPRINGS) + np.where(ties.dof < 0, TIES.index("tie-distance"), ties.dof)
    is_rigid = np.isinf(system.k)
    member_ids = model.members.ids
    members = np.full(system.tie_rows.start, len(member_ids))
    members[: system.member_rows] = system.deformations.member
    bed_kinds = len(kinds) + np.arange(len(system.k[system.bed_rows]))
    if system.beds:
        members[system.bed_rows] = system.beds.member
        kinds += [bed_row_name(system, row) for row in range(len(bed_kinds))]
    if system.connectors:  # a spring between nodes is named as a member is, beside its end node
        member_ids = [*member_ids, "", *system.connectors.springs.ids]
        members[system.connector_rows] += 1 + system.connectors.spring
        sprung_nodes = np.append(sprung_nodes, system.connectors.nodes[:, 1])
        spring_kinds = np.append(spring_kinds, len(NAMES) + system.connectors.dof)

    def from_row(start: int, ids: list[str], picks: Ints) -> Names:
        """A column that is blank before the row `start`, and after the last of `picks`."""
        all_picks = np.full(len(system.k), len(ids))
        all_picks[start : start + len(picks)] = picks
        return Names([*ids, ""], all_picks)

    columns: Columns = [
        ("member", from_row(0, member_ids, members)),
        ("node", from_row(system.spring_rows.start, model.nodes.ids, np.concatenate([sprung_nodes, followers]))),
        (
            "deformation",
            from_row(0, kinds, np.concatenate([system.deformations.kind, bed_kinds, spring_kinds, tie_kinds])),
        ),
        ("k", np.where(is_rigid, np.nan, system.k)),
        ("rigid", Names(["false", "true"], is_rigid.astype(int))),
    ]
    if len(ties.dof):
        columns.append(("diaphragm", from_row(system.tie_rows.start, model.diaphragms.names, ties.diaphragm)))
        columns.append(("tied to", from_row(system.tie_rows.start, model.nodes.ids, leaders)))
    return columns


def _header(form: str, comment: str, *sizes: int) -> str:
    return f"%%MatrixMarket matrix {form}\n% {comment}\n{' '.join(map(str, sizes))}\n"


def _coordinate(entries: Entries, symmetry: str, comment: str) -> Iterator[str]:
    shape, rows, columns, values = entries
    yield _header(f"coordinate real {symmetry}", comment, *shape, len(values))
    for block in blocks(len(values), 3):
        cells = [(rows[block] + 1).tolist(), (columns[block] + 1).tolist(), exact_numbers(values[block])]
        yield "%d %d %s\n" * (block.stop - block.start) % interleaved(cells)


def _array(values: Floats, comment: str) -> Iterator[str]:
    yield _header("array real general", comment, *values.shape)
    for column in values.T:
        yield "\n".join(exact_numbers(column + 0.0)) + "\n"
