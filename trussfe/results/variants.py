"""What `trussfe.solve_many` returns."""

from collections.abc import Sequence

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.messages import HasMessages, Messages
from trussfe.model import QUANTITY_OF, Bools, Floats, Model
from trussfe.numerics.memory import require_memory
from trussfe.results.standing import StandingResponse
from trussfe.system.stacked import StackedSystem

ARRAYS = ("displacements", "reactions", "bar_forces", "end_forces")


class ManyResults(HasMessages):
    """The arrays of `Results`, with the variants as a new first axis. Only what docs/python.md names is public."""

    def __init__(self, model: Model, count: int) -> None:
        """No variant is solved yet."""
        members = model.members
        self.model = model
        self.cases = model.loads.names
        self.node_ids = model.nodes.ids
        self.support_ids = [model.nodes.ids[node] for node in model.supports.node.tolist()]
        self.bar_ids = [members.ids[member] for member in np.flatnonzero(members.is_bar).tolist()]
        self.beam_ids = [members.ids[member] for member in np.flatnonzero(~members.is_bar).tolist()]
        self.messages = Messages()

        leading = (count, len(self.cases))
        width = len(model.dofs)
        in_a_case = (len(self.node_ids) + len(self.support_ids) + 2 * len(self.beam_ids)) * width + len(self.bar_ids)
        require_memory(8.0 * count * len(self.cases) * in_a_case, "keeping the results of all its variants")
        self.displacements: Floats = np.full((*leading, len(self.node_ids), width), np.nan)
        self.reactions: Floats = np.full((*leading, len(self.support_ids), width), np.nan)
        self.bar_forces: Floats = np.full((*leading, len(self.bar_ids)), np.nan)
        self.end_forces: Floats = np.full((*leading, len(self.beam_ids), 2, width), np.nan)
        self.error: Floats = np.full(count, np.nan)
        self.stable: Bools = np.zeros(count, dtype=bool)

    def __repr__(self) -> str:
        return f"<ManyResults: {self.model.kind}, {self.stable.sum():,} of {len(self.stable):,} variants stable>"

    def put(self, variants: slice, response: StandingResponse, is_stable: Bools) -> None:
        """Takes the results of these variants from their `response`. Those that are not stable become NaN."""
        count = len(is_stable)
        for name in ARRAYS:
            target = getattr(self, name)[variants]
            target[:] = getattr(response, name).reshape(len(self.cases), count, *target.shape[2:]).swapaxes(0, 1)
            target[~is_stable] = np.nan
        self.error[variants] = np.where(is_stable, response.errors.max(axis=0), np.nan)
        self.stable[variants] = is_stable


class StackedResponse(StandingResponse):
    """Of a stacked system. Each variant is cleared of its own round-off, so the floors are (cases, variants)."""

    def __init__(self, solution: Solution, system: StackedSystem) -> None:
        super().__init__(solution)
        self._stack = system

    def _largest_loads(self) -> Floats:
        return (self._stack.of_columns(self.system.absolute_loads) / self._stack.own_lever_arms).max(axis=0)

    def _extent(self) -> Floats:
        return self._stack.extents

    def _shown(self, values: Floats, names: Sequence[str]) -> Floats:
        floors = np.stack([self.floors[QUANTITY_OF[name]] for name in names], axis=2)[:, :, None]
        by_variant = values.reshape(len(values), self._stack.count, -1, len(names))
        shown = np.where(np.abs(by_variant) <= floors, 0.0, by_variant)
        if self.model.units.sizes:
            shown /= [self.model.units.size(name) for name in names]
        return shown.reshape(values.shape)
