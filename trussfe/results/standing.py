"""The cases that stand still, by node and member, in the model's units, and cleared of round-off."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import QUANTITY_OF, Bools, Floats, Ints
from trussfe.model.units import results_of
from trussfe.numerics.arrays import max_norms
from trussfe.numerics.piecewise import Extremes, Pieces
from trussfe.results.bars import BarResults
from trussfe.results.diagrams import Diagrams, Known, gaps_from_chord
from trussfe.results.lines import CaseLines, line_maker
from trussfe.results.spans import Spans

if TYPE_CHECKING:
    from trussfe.results.bar_loads import BarLoads
    from trussfe.results.layout import Layout

ENDS = ("start", "end")  # of a member, in the order of `end_forces`

# Cases are worked on in blocks: large enough to spread NumPy's overhead, and small enough to stay in the cache.
BLOCK_ROWS = 20_000
MOST_BLOCK_CASES = 64
MOST_KEPT = 200e6  # bytes of extremes
MOST_KEPT_PIECES = 10_000  # in the diagrams of earlier blocks

CaseNumbers = int | Ints  # one case, or several from one block; several give arrays that run over them first


class StandingResponse:
    """Arrays run over `cases` first. What cannot be known is NaN."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.system = solution.system
        self.model = model = solution.system.model
        self.cases = model.loads.names
        self.node_ids = model.nodes.ids
        self.support_ids = [model.nodes.ids[node] for node in model.supports.node.tolist()]
        self.bar_ids = self._member_ids(self.system.geometry.bars)
        self.beam_ids = self._member_ids(self.system.geometry.beams)
        self.spring_ids = model.springs.ids if model.springs else []
        rows = max(len(model.members.ids), len(self.node_ids))
        self._block_size = min(max(BLOCK_ROWS // rows, 1), MOST_BLOCK_CASES)
        self._diagrams: dict[range, Diagrams] = {}
        self._extremes: dict[tuple[range, str], Extremes] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Without what is large or cannot be pickled; a copy makes it again if it needs it."""
        state = dict(vars(self))
        state.pop("_lines", None)
        state.pop("varying", None)
        state.pop("of_storeys", None)
        state["_diagrams"] = {}
        return state

    @cached_property
    def carried(self) -> Bools:
        """(cases,): false for a case that the structure cannot carry alone, which is NaN throughout."""
        return ~np.isnan(self.solution.forces[:1].sum(axis=0))

    @cached_property
    def errors(self) -> Floats:
        """(cases,): the estimated error of the results, over the largest of their kind."""
        return self.solution.error

    @cached_property
    def displacements(self) -> Floats:
        """(cases, nodes, dofs)."""
        values = self._shown(self.system.by_node(self.solution.movements), self.model.dof_names)
        if self.solution.by_statics:
            values[:] = np.nan
        else:
            values[:, self.system.undetermined()] = np.nan
        return values

    @cached_property
    def reactions(self) -> Floats:
        """(cases, supports, dofs)."""
        system = self.system
        solution = self.solution
        nodes = self.model.supports.node
        reactions = system.reactions(solution.forces, solution.combined(system.f))
        for case, added in solution.second_order.items():
            reactions[system.held, case] += added.joint_forces[system.held]
        for case, deformed in solution.deformed.items():
            reactions[:, case] = deformed.reactions
        if solution.lifted is not None and solution.lifted.any():
            supports, cases = np.nonzero(solution.lifted)
            upward_columns = nodes[supports] * system.shape[1] + self.model.dofs.index(self.model.up)
            reactions[upward_columns, cases] = 0
        values = self._shown(system.by_node(reactions)[:, nodes], self.model.force_names)
        values[:, ~system.geometry.reached[nodes]] = np.nan
        values[~self.carried] = np.nan
        return values

    @cached_property
    def bar_forces(self) -> Floats:
        """(cases, bars): axial forces, with tension positive."""
        forces = self.solution.forces[: len(self.bar_ids)].T.copy()
        return self._shown(forces[:, :, None], ["N"])[:, :, 0]

    @cached_property
    def end_forces(self) -> Floats:
        """(cases, bending members, 2, dofs): at the start and at the end, in local axes."""
        values = np.empty((len(self.cases), len(self.beam_ids), 2, len(self.model.dofs)))
        for cases in self.blocks(np.arange(len(self.cases))):
            values[cases] = self._end_forces(cases)[..., self.model.dofs]
        return self._shown(values, self.model.force_names)

    @cached_property
    def springs(self) -> Floats:
        """(cases, springs, 2 x dofs): the deformations of the springs between nodes, and then their forces."""
        system = self.system
        names = results_of(self.model.dofs, "springs")
        connectors = system.connectors
        if connectors is None:
            return np.zeros((len(self.cases), 0, len(names)))
        movements = system.by_node(self.solution.movements)
        values = self._shown(connectors.results(self.solution.forces[system.connector_rows], movements), names)
        deformations, _ = np.split(values, 2, axis=2)
        is_unknown = system.undetermined()[connectors.springs.ends] | self.solution.by_statics
        follows_unknown = ((connectors.patterns != 0) & is_unknown[:, None]).any(axis=(2, 3))
        deformations[:, follows_unknown & (connectors.stiffness == 0)] = np.nan
        values[~self.carried] = np.nan
        return values

    @cached_property
    def layout(self) -> "Layout":
        from trussfe.results.layout import Layout  # most trusses need none, and start sooner

        return Layout(self.system.geometry)

    @cached_property
    def bar_loads(self) -> "BarLoads":
        from trussfe.results.bar_loads import BarLoads  # only limits need them

        return BarLoads(self.system)

    @property
    def spans(self) -> Spans:
        return self.layout.spans

    @cached_property
    def floors(self) -> dict[str, Floats]:
        """For each quantity and case, the size up to which a value is taken for round-off."""
        solution = self.solution
        largest_loads = self._largest_loads()
        largest_loads = np.concatenate([largest_loads, np.abs(self.model.loads.factors) @ largest_loads])
        force = solution.force_scale * solution.force_error.clip(max=1e-10) + 1e-14 * largest_loads
        movement = solution.movement_scale * solution.movement_error.clip(max=1e-10)
        return self._by_quantity(force, movement)

    def results_in(self, table: str) -> list[str]:
        """The names of the results in this table. There are none if it is of beams or springs that the model lacks."""
        if table in ("end_forces", "extremes") and not self.beam_ids:
            return []
        if table == "springs" and not self.spring_ids:
            return []
        return results_of(self.model.dofs, table, self.model.members.bed_directions)

    def start_forces(self, cases: Ints) -> Floats:
        """(cases, bending members, 6), in consistent units and with their round-off."""
        return self._end_forces(cases)[:, :, 0]

    def blocks(self, cases: Sequence[int] | Ints) -> Iterator[Ints]:
        """The cases in their order, in groups that can be worked on at once."""
        cases = np.asarray(cases, dtype=int)
        if len(cases):
            starts = np.flatnonzero(np.diff(cases // self._block_size)) + 1
            yield from np.split(cases, starts)

    def diagrams(self, case: int) -> Diagrams:
        return self._diagrams_of(range(case, case + 1))

    def actions_at(self, cases: Ints, beams: Ints, x: Floats) -> Floats:
        """(actions, cases, points), in consistent units: at the (cases, points) distances along these beams."""
        block = self._block_of(cases)
        repeated = (cases - block.start)[:, None] * len(self.beam_ids) + beams
        found = self._diagrams_of(block).actions(repeated.ravel(), x.ravel())
        return found.reshape(len(found), *x.shape)

    def extremes(
        self, cases: CaseNumbers, name: str, spans: Spans | None = None, known: Known | None = None
    ) -> Extremes:
        """Along each bending member. A `deflection` is measured over `spans`, if they are not the natural ones.

        A member that stays within what is `known` in a case may be NaN there, which saves most of the work.
        """
        block = self._block_of(cases)
        if spans is None and (block, name) in self._extremes:
            found = self._extremes[block, name]
        else:
            found = self._find_extremes(block, name, spans, known)
            if spans is None and known is None:
                self._keep_extremes(block, name, found)
        rows = cases - block.start
        return Extremes(*(part.reshape(len(block), -1)[rows] for part in found))

    def components(self, case: int, name: str, spans: Spans | None = None) -> tuple[Pieces, list[Floats]]:
        """The polynomials of the linear parts of a result along the bending members, in consistent units.

        A `stress` has N, Mz and My, and `u` its three movements. A `deflection` is measured over `spans`.
        """
        block = self._block_of(case)
        diagrams = self._diagrams_of(block)
        count = len(self.beam_ids)
        pieces, kept = diagrams.pieces.of_members((case - block.start) * count + np.arange(count))
        lines = CaseLines(pieces, lambda part: diagrams.polynomial(part)[:, kept])
        if name == "deflection":
            chords = self._chords(np.array([case]), spans)
            return lines.pieces, gaps_from_chord(self.model, lines, chords[0])
        parts = {"stress": ("N", "Mz", "My"), "u": ("dx", "dy", "dz")}.get(name, (name,))
        return lines.pieces, [lines.polynomial(part) for part in parts]

    def translations(self, cases: Ints) -> Floats:
        """(cases, nodes, 3): along the global axes, with zero along any that the structure lacks."""
        vectors = self.system.as_vectors(self.displacements[cases])
        vectors[:, self.system.centres, self.model.up] = 0  # a floor's centre moves only in its plane
        return vectors

    def bar_results(self, cases: CaseNumbers) -> dict[str, Floats]:
        """The columns of the table of bars, by name."""
        return self._bars.columns(cases, self.bar_forces[cases])

    def bar_results_per_force(self) -> dict[str, Floats]:
        """How much each of `bar_results` grows with the bar's force."""
        return self._bars.per_force()

    def inactive(self, case: int) -> dict[str, list[str] | None]:
        """The `slack` bars and `lifted` nodes, where each case is solved on its own; None if it is not carried."""
        solution = self.solution
        if solution.slack is None and not solution.second_order:
            return {}
        if not self.carried[case]:
            return {"slack": None, "lifted": None}
        return {
            "slack": _flagged(self.model.members.ids, solution.slack, case),
            "lifted": _flagged(self.support_ids, solution.lifted, case),
        }

    def uncertainty(self, cases: CaseNumbers, name: str) -> float:
        """The estimated error of a force or a movement, in its unit: a smaller value may be round-off alone.

        For several cases, from any blocks, it is the least of their errors.
        """
        quantity = QUANTITY_OF[name]
        if quantity not in self._uncertainties or name == "elongation":  # that comes from the force
            return 0.0
        return float(self._uncertainties[quantity][cases].min()) / self.model.units.size(name)

    def _member_ids(self, members: Ints) -> list[str]:
        ids = self.model.members.ids
        if len(members) == len(ids):  # a large model is spared a copy
            return ids
        return [ids[member] for member in members.tolist()]

    def _block_of(self, cases: CaseNumbers) -> range:
        case = int(cases[0]) if isinstance(cases, np.ndarray) else int(cases)
        first = case - case % self._block_size
        return range(first, min(first + self._block_size, len(self.cases)))

    def _find_extremes(self, block: range, name: str, spans: Spans | None, known: Known | None) -> Extremes:
        diagrams = self._diagrams_of(block)
        if name != "deflection":
            return diagrams.extremes(name, known)
        return diagrams.deflections(self._chords(np.array(block), spans), known)

    def _chords(self, cases: Ints, spans: Spans | None) -> Floats:
        moved = self.translations(cases) * self.model.units.size("u")
        return (spans or self.spans).chords(moved)

    def _keep_extremes(self, block: range, name: str, found: Extremes) -> None:
        kept_bytes = len(self._extremes) * len(found) * found.min.nbytes
        if kept_bytes > MOST_KEPT:
            self._extremes = {key: kept for key, kept in self._extremes.items() if key[0] == block}
        self._extremes[block, name] = found

    def _diagrams_of(self, cases: range) -> Diagrams:
        if cases not in self._diagrams:
            if sum(len(kept.pieces.member) for kept in self._diagrams.values()) > MOST_KEPT_PIECES:
                self._diagrams = {}
            floors = {quantity: floor[cases] for quantity, floor in self.floors.items()}
            self._diagrams[cases] = Diagrams(self.system.geometry, self._lines(cases), floors)
        return self._diagrams[cases]

    @cached_property
    def _lines(self) -> Callable[[range], CaseLines]:
        return line_maker(self.solution, self.start_forces)

    def _end_forces(self, cases: Ints) -> Floats:
        held_still = np.tensordot(self.solution.factors(cases).T, self.system.fixed_end_forces, 1)
        total: Floats = self.system.end_forces(self.solution.forces[:, cases]) + held_still
        for row, case in enumerate(cases.tolist()):
            if case in self.solution.second_order:
                total[row] += self.solution.second_order[case].end_forces
            if case in self.solution.deformed:
                total[row] = self.solution.deformed[case].end_forces
        return total

    @cached_property
    def _bars(self) -> BarResults:
        return BarResults(self.solution, self.floors)

    @cached_property
    def _uncertainties(self) -> dict[str, Floats]:
        solution = self.solution
        force = np.nan_to_num(solution.force_error * solution.force_scale)
        movement = np.nan_to_num(solution.movement_error * solution.movement_scale)
        return self._by_quantity(force, movement)

    def _largest_loads(self) -> Floats:
        """Of each load case, as a force."""
        return max_norms(self.system.absolute_loads / self.system.lever_arms[:, None])

    def _extent(self) -> Floats | float:
        return self.system.geometry.extent

    def _by_quantity(self, force: Floats, movement: Floats) -> dict[str, Floats]:
        extent = self._extent()
        return {"force": force, "moment": force * extent, "displacement": movement, "rotation": movement / extent}

    def _shown(self, values: Floats, names: Sequence[str]) -> Floats:
        """Clears `values`, (cases, ..., names), of round-off and converts them to the shown units, in place."""
        floors = np.stack([self.floors[QUANTITY_OF[name]] for name in names], axis=1)
        for of_case, floor in zip(values, floors, strict=True):
            of_case[np.abs(of_case) <= floor] = 0
        if self.model.units.sizes:
            values /= [self.model.units.size(name) for name in names]
        return values


def _flagged(ids: list[str], flags: Bools | None, case: int) -> list[str]:
    """The ids whose rows of `flags`, (ids, cases), are true in this case."""
    if flags is None:
        return []
    return [ids[row] for row in np.flatnonzero(flags[:, case])]
