"""What `trussfe.buckle` and `trussfe.modes` return. Only what docs/python.md names is public."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.eigen.modes import ModeShape
from trussfe.analysis.eigen.participation import can_twist
from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.results.json_tree import plain
from trussfe.results.tables import ResultTable
from trussfe.system.assembly import System


def shape_table(shape: ModeShape) -> ResultTable:
    """The movements of the joints in one mode."""
    model = shape.system.model
    columns = zip(model.dof_names, shape.joints().T, strict=True)
    return ResultTable("displacements", model.nodes.ids, {(name,): values for name, values in columns})


@dataclass(frozen=True, eq=False, repr=False)
class _Modes(HasMessages, ABC):
    """What both kinds of modes have."""

    system: System
    messages: Messages

    @property
    def model(self) -> Model:
        return self.system.model

    @property
    def node_ids(self) -> list[str]:
        return self.model.nodes.ids

    def document(self) -> dict[str, Any]:
        """The JSON without its messages, and with each shape as a function that makes its table."""
        return {"format": FORMAT, "title": self.model.title, **self._contents()}

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--format json`."""
        return plain(self.document()) | Messages([*self.model.messages, *self.messages]).to_dict()

    @abstractmethod
    def _contents(self) -> dict[str, Any]:
        """The keys of the JSON that belong to this kind of modes."""

    def _stacked(self, shapes: list[ModeShape]) -> Floats:
        return np.array([shape.joints() for shape in shapes]).reshape(-1, *self.system.shape)


@dataclass(frozen=True, eq=False, repr=False)
class Buckling(_Modes):
    """The lowest critical load factors of each case."""

    by_case: dict[str, CaseModes | None]  # None for a case that makes the structure a mechanism
    snap_factors: dict[str, float] = field(default_factory=dict)  # of the cases that snap through before they buckle

    def __repr__(self) -> str:
        first_cases = list(self.factors.items())[:8]
        lowest = [f"{name} {factors[0]:.4g}" for name, factors in first_cases if len(factors)]
        return f"<Buckling: {', '.join(lowest) or 'nothing buckles'}>"

    @property
    def factors(self) -> dict[str, Floats]:
        """For each case, in rising order. A case that makes the structure a mechanism has one NaN."""
        factors = {}
        for name, found in self.by_case.items():
            if found is None:
                factors[name] = np.array([np.nan])
            else:
                factors[name] = np.array([mode.factor for mode in found.modes])
        return factors

    @property
    def shapes(self) -> dict[str, Floats]:
        """For each case, (modes, nodes, dofs)."""
        shapes = {}
        for name, found in self.by_case.items():
            modes = [] if found is None else found.modes
            shapes[name] = self._stacked([mode.shape for mode in modes])
        return shapes

    def _contents(self) -> dict[str, Any]:
        return {"cases": {name: self._of_case(found) for name, found in self.by_case.items()}}

    def _of_case(self, found: CaseModes | None) -> dict[str, Any]:
        if found is None:
            return {"modes": None, "slack": None, "lifted": None}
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
        slack = [ids[bar] for bar in found.slack]
        lifted = [self.node_ids[node] for node in found.lifted]
        return {"modes": modes, "slack": slack, "lifted": lifted}


@dataclass(frozen=True, eq=False, repr=False)
class Vibration(_Modes):
    """The lowest natural frequencies."""

    modes: list[VibrationMode]
    mass: float  # of the whole model
    lumped: bool
    lowered_frequency: float  # an estimate of the lowest with the axial forces, if they lower it much; else NaN
    loaded: str | None = None  # the case about whose equilibrium it vibrates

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
    def twist(self) -> Floats:
        """(modes,): the share of the mass's moment of inertia about the up axis. Zero unless the model is in space."""
        return np.array([mode.twist for mode in self.modes])

    @property
    def shares(self) -> dict[str, Floats]:
        """`participation` by the name of each translation, and in space `twist` by that of the turn, such as `rz`."""
        shares = dict(zip(self.model.dof_names, self.participation.T, strict=False))
        if can_twist(self.system):
            shares[f"r{'xyz'[self.model.up]}"] = self.twist
        return shares

    @property
    def shapes(self) -> Floats:
        """(modes, nodes, dofs)."""
        return self._stacked([mode.shape for mode in self.modes])

    def _contents(self) -> dict[str, Any]:
        shares = self.shares
        modes = [
            {
                "frequency": mode.frequency,
                "period": 1 / mode.frequency,
                "error": mode.error,
                "participation": {direction: float(values[number]) for direction, values in shares.items()},
                "shape": partial(shape_table, mode.shape),
            }
            for number, mode in enumerate(self.modes)
        ]
        loaded = {} if self.loaded is None else {"loaded": self.loaded}
        return {"mass": self.mass, **loaded, "modes": modes}
