"""What `trussfe.collapse` returns. Only what docs/python.md names is public."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.numerics.arrays import without_round_off
from trussfe.results.json_tree import plain
from trussfe.results.tables import ResultTable
from trussfe.system.assembly import System

if TYPE_CHECKING:  # every figure imports this module, and these would bring the optimiser
    from trussfe.analysis.plastic.limit_load import LimitLoad
    from trussfe.analysis.plastic.mechanism import Yields


@dataclass(frozen=True, eq=False, repr=False)
class PlasticCollapse(HasMessages):
    """The rigid-plastic factor and the mechanism of each case."""

    system: System
    messages: Messages
    factors: dict[str, float]  # infinite if the case never collapses, and 0 if it cannot be carried alone
    limit_loads: dict[str, LimitLoad]  # of the other cases

    def __repr__(self) -> str:
        first_cases = list(self.factors.items())[:8]
        return f"<PlasticCollapse: {', '.join(f'{name} {factor:.4g}' for name, factor in first_cases)}>"

    @property
    def model(self) -> Model:
        return self.system.model

    @property
    def node_ids(self) -> list[str]:
        return self.model.nodes.ids

    @property
    def hinges(self) -> dict[str, list[tuple[str, float]]]:
        """For each case, the member of each hinge, and its distance from that member's start."""
        return {name: [(row["member"], row["at"]) for row in self._hinge_rows(name)] for name in self.factors}

    @property
    def yielded(self) -> dict[str, list[str]]:
        """For each case, the bars that yield."""
        return {name: self._yielded(name) for name in self.factors}

    @property
    def shapes(self) -> dict[str, Floats]:
        """For each case that has a mechanism, (nodes, dofs)."""
        return {name: self._shape(name) for name in self.limit_loads}

    def moments(self, hinges: Yields) -> Floats:
        """In the unit that they are shown in."""
        return hinges.actions / self.model.units.size("Mz")

    def document(self) -> dict[str, Any]:
        """The JSON without its messages, and with each shape as a function that makes its table."""
        cases = {name: self._of_case(name) for name in self.factors}
        return {"format": FORMAT, "title": self.model.title, "cases": cases}

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--format json`."""
        return plain(self.document()) | Messages([*self.model.messages, *self.messages]).to_dict()

    def _of_case(self, name: str) -> dict[str, Any]:
        found = self.limit_loads.get(name)
        factor = self.factors[name] if self.factors[name] < np.inf else None
        return {
            "factor": factor,
            "static_factor": found.static_factor if found else factor,
            "kinematic_factor": factor,
            "hinges": self._hinge_rows(name),
            "yielded": self._yielded(name),
            "slack": [self.model.members.ids[bar] for bar in found.mechanism.slack] if found else [],
            "lifted": [self.node_ids[node] for node in found.mechanism.lifted] if found else [],
            "shape": partial(self._shape_table, name) if found else None,
        }

    def _hinge_rows(self, name: str) -> list[dict[str, Any]]:
        if name not in self.limit_loads:
            return []
        hinges = self.limit_loads[name].mechanism.hinges
        columns = hinges.member, hinges.at, self.moments(hinges), hinges.amount
        return [
            {"member": self.model.members.ids[member], "at": at, "moment": moment, "rotation": rotation}
            for member, at, moment, rotation in zip(*(column.tolist() for column in columns), strict=True)
        ]

    def _yielded(self, name: str) -> list[str]:
        if name not in self.limit_loads:
            return []
        return [self.model.members.ids[bar] for bar in np.unique(self.limit_loads[name].mechanism.bars.member)]

    def _shape(self, name: str) -> Floats:
        system = self.system
        lever_arms = system.lever_arms[: system.shape[1]]
        joints = without_round_off(self.limit_loads[name].motion.joints, 1e-9 / lever_arms)
        return np.where(system.undetermined(), np.nan, joints)

    def _shape_table(self, name: str) -> ResultTable:
        columns = zip(self.model.dof_names, self._shape(name).T, strict=True)
        return ResultTable("displacements", self.node_ids, {(dof,): values for dof, values in columns})
