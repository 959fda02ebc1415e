"""What `trussfe.buckle` and `trussfe.modes` return. Only what docs/python.md names is public."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.eigen.modes import Shape
from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.analysis.has_messages import HasMessages
from trussfe.messages import Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.results.document import plain
from trussfe.results.tables import Table
from trussfe.system.assembly import System


def shape_table(shape: Shape) -> Table:
    model = shape.system.model
    columns = zip(model.dof_names, shape.joints().T, strict=True)
    return Table("displacements", model.nodes.ids, {(name,): values for name, values in columns})


@dataclass(frozen=True, eq=False, repr=False)
class _Modes(HasMessages):
    system: System
    messages: Messages

    @property
    def model(self) -> Model:
        return self.system.model

    @property
    def node_ids(self) -> list[str]:
        return self.model.nodes.ids

    def document(self) -> dict[str, Any]:
        """The JSON, with each shape as a function that makes its table."""
        return {"format": FORMAT, "title": self.model.title}

    def to_dict(self) -> dict[str, Any]:
        tree: dict[str, Any] = plain(self.document())
        return tree

    def _stacked(self, shapes: list[Shape]) -> Floats:
        return np.array([shape.joints() for shape in shapes]).reshape(-1, *self.system.shape)


@dataclass(frozen=True, eq=False, repr=False)
class Buckling(_Modes):
    """The lowest critical load factors of each case."""

    by_case: dict[str, CaseModes | None]  # None for a case that makes the structure a mechanism

    def __repr__(self) -> str:
        lowest = ", ".join(f"{name} {found[0]:.4g}" for name, found in list(self.factors.items())[:8] if len(found))
        return f"<Buckling: {lowest or 'nothing buckles'}>"

    @property
    def factors(self) -> dict[str, Floats]:
        return {
            name: np.array([mode.factor for mode in found.modes] if found else [np.nan])
            for name, found in self.by_case.items()
        }

    @property
    def shapes(self) -> dict[str, Floats]:
        """For each case, (modes, nodes, dofs)."""
        return {
            name: self._stacked([mode.shape for mode in found.modes] if found else [])
            for name, found in self.by_case.items()
        }

    def document(self) -> dict[str, Any]:
        return super().document() | {"cases": {name: self._of_case(found) for name, found in self.by_case.items()}}

    def _of_case(self, found: CaseModes | None) -> dict[str, Any]:
        if found is None:
            return dict.fromkeys(["modes", "slack", "lifted"])
        ids = self.model.members.ids
        modes = [
            {
                "factor": mode.factor,
                "error": mode.error,
                "members": [ids[member] for member in mode.members.tolist()],
                "shape": partial(shape_table, mode.shape),
            }
            for mode in found.modes
        ]
        lifted = [self.node_ids[node] for node in found.lifted]
        return {"modes": modes, "slack": [ids[bar] for bar in found.slack], "lifted": lifted}


@dataclass(frozen=True, eq=False, repr=False)
class Vibration(_Modes):
    """The lowest natural frequencies."""

    modes: list[VibrationMode]
    mass: float  # of the whole model
    lumped: bool

    def __repr__(self) -> str:
        return f"<Vibration: {', '.join(f'{hertz:.4g} Hz' for hertz in self.frequencies[:8])}>"

    @property
    def frequencies(self) -> Floats:
        return np.array([mode.frequency for mode in self.modes])

    @property
    def periods(self) -> Floats:
        return 1 / self.frequencies

    @property
    def participation(self) -> Floats:
        """(modes, translations)."""
        return np.array([mode.participation for mode in self.modes])

    @property
    def shapes(self) -> Floats:
        """(modes, nodes, dofs)."""
        return self._stacked([mode.shape for mode in self.modes])

    def document(self) -> dict[str, Any]:
        directions = self.model.dof_names[: self.system.translations]
        modes = [
            {
                "frequency": mode.frequency,
                "period": 1 / mode.frequency,
                "error": mode.error,
                "participation": dict(zip(directions, mode.participation.tolist(), strict=True)),
                "shape": partial(shape_table, mode.shape),
            }
            for mode in self.modes
        ]
        return super().document() | {"mass": self.mass, "modes": modes}
