"""`between` in a row of loads: the run of members that the row lies on."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.model.runs import ChainStep, StraightLine, has_detour, shortest_chain
from trussfe.model.structure import spring_joints
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.listed import listed_nodes
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, quoted

_NO_STEP = ChainStep(member=-1, is_reversed=False, leaves=-1)  # of a row whose run is at fault


@dataclass(frozen=True, eq=False)
class LoadRuns:
    """Of a table of loads in which a row with `between` is repeated for each member of its run, in order."""

    rows: list[Ints]  # those of each run
    member: Ints  # by row; -1 outside the runs
    is_reversed: Bools  # by row: the member is drawn against its run

    def arm_lengths(self, geometry: InputGeometry) -> Floats:
        """(rows, 2): how far the arm at the start and at the end of each member reaches along its line."""
        if geometry.offsets is None:
            return np.zeros((len(self.member), 2), dtype=int)
        along = np.einsum("rei,ri->re", geometry.offsets[self.member], geometry.directions(self.member))
        return along * [1, -1]

    def distances(self, geometry: InputGeometry) -> tuple[Floats, Floats]:
        """By row: the distance along its run at which it reaches its member's node, and the length of the run."""
        lengths = geometry.lengths[self.member] + self.arm_lengths(geometry).sum(axis=1)
        starts = np.zeros(len(lengths), lengths.dtype)
        totals = lengths.copy()
        for rows in self.rows:
            starts[rows[1:]] = np.cumsum(lengths[rows[:-1]])
            totals[rows] = lengths[rows].sum()
        return starts, totals


def read_runs(
    table: InputTable, geometry: InputGeometry, nodes: Selector, members: Selector, report: Report
) -> dict[int, list[ChainStep]]:
    """The run of each row that has `between`. Any `member` beside it names those that the run may use."""
    on_surface = table.given("between") & table.given("surface")
    report.error_rows(on_surface, table.at("between"), "this load has both a surface and between; keep one")
    is_sound = not report.problems
    chains: dict[tuple[str, str], list[ChainStep]] = {}
    runs = {}
    for row in np.flatnonzero(table.given("between")).tolist():
        texts = table.text("between", row), table.text("member", row)
        try:
            if is_sound and texts not in chains:
                allowed = members.meaning(texts[1]) if texts[1] else np.arange(len(geometry.ends))
                chains[texts] = _run_through(_nodes_in_order(texts[0], nodes), allowed, geometry)
        except Unreadable as error:
            report.error(table.place("between", row), f"between: {error}")
        runs[row] = chains.get(texts, [_NO_STEP])
    return runs


def with_runs(runs: dict[int, list[ChainStep]], typed_rows: Ints) -> tuple[Ints, LoadRuns]:
    """Repeats the rows that have a run. `typed_rows` has, in order, the row of the typed table that each is from.

    Returns the row that each row of the longer table repeats, and the runs in that table.
    """
    counts = np.ones(len(typed_rows), dtype=int)
    counts[typed_rows.searchsorted(list(runs))] = [len(chain) for chain in runs.values()]
    repeated = np.arange(len(typed_rows)).repeat(counts)
    typed_rows = typed_rows[repeated]
    member = np.full(len(typed_rows), -1)
    is_reversed = np.zeros(len(typed_rows), dtype=bool)
    of_runs = []
    for row, chain in runs.items():
        rows = typed_rows.searchsorted(row) + np.arange(len(chain))
        member[rows] = [step.member for step in chain]
        is_reversed[rows] = [step.is_reversed for step in chain]
        if chain != [_NO_STEP]:
            of_runs.append(rows)
    return repeated, LoadRuns(of_runs, member, is_reversed)


def _nodes_in_order(text: str, nodes: Selector) -> list[int]:
    """The order matters, so each item of the list must name one node: by its id, or as a place."""
    listed = listed_nodes(text, nodes)
    if listed is not None:
        return listed.tolist()
    named = [nodes.meaning(item) for item in text.split(", ")]
    if any(len(rows) > 1 for rows in named):
        raise Unreadable(f"{quoted(text)} gives its nodes no order; list them one by one, as in 'between: [A, C]'")
    return [int(rows[0]) for rows in named]


def _run_through(nodes: list[int], allowed: Ints, geometry: InputGeometry) -> list[ChainStep]:
    if len(nodes) < 2:
        raise Unreadable("a run needs the nodes at its two ends; write it as in 'between: [A, C]'")
    chain = []
    for pair in pairwise(nodes):
        chain += _run_between(pair, allowed, geometry)
    if not chain:
        raise Unreadable("these nodes are at one place, so the run has no length; name those at its two ends")
    if len({step.member for step in chain}) < len(chain):
        raise Unreadable("this run goes twice over one member; name its nodes in order, from one end to the other")
    return chain


def _run_between(nodes: tuple[int, int], allowed: Ints, geometry: InputGeometry) -> list[ChainStep]:
    """The members on the straight line, if they reach all the way, and otherwise the only way that there is."""
    joints = np.unique(np.sort(spring_joints(geometry.springs), axis=1), axis=0)  # springs side by side are one way
    member_count = len(geometry.ends)
    ends = np.vstack([geometry.ends, joints])
    crossings = member_count + np.arange(len(joints))
    choices = [allowed]
    if np.ptp(geometry.coordinates[list(nodes)], axis=0).any():
        line = StraightLine.between(geometry.coordinates, nodes)
        choices.insert(0, allowed[line.members_on(geometry.ends[allowed])])

    first, last = (quoted(geometry.nodes.names[node]) for node in nodes)
    for members in choices:
        chain = shortest_chain(ends, np.append(members, crossings), *nodes)
        if chain is None:
            continue
        steps = [step for step in chain if step.member < member_count]
        if steps and has_detour(ends, np.append(members, crossings), chain):
            raise Unreadable(
                f"members lead from {first} to {last} in more than one way; list the nodes at the corners too, in "
                "order, or name the members of the run under 'member'"
            )
        return steps
    which = "members" if len(allowed) == member_count else "members of those that this row names"
    raise Unreadable(f"no {which} lead from {first} to {last}; name the nodes at the two ends of a run of members")
