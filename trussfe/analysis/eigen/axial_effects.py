"""What the frequencies leave out: the axial forces, which stiffen or soften a mode as they do in second order."""

from shlex import quote
from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.prestress import bar_misfits
from trussfe.analysis.statics.solver import Solver
from trussfe.elements.deformations import STRETCH
from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import sum_by
from trussfe.system.continuous.strips import ACROSS, is_held_by_floor

# Of a frequency. Compression takes this much at a critical factor of 5, which few sound structures have in service.
MUCH = 0.1
LEADING = 0.1  # of the most that any member does to the mode: those that do less are not named

AXIAL_FORCE_LEFT_OUT = MessageKind(
    "axial-force-left-out", "warning", "A tension or compression would change the lowest frequency by over a tenth."
)
AXIAL_FORCE_LEFT_OUT_ABOVE = MessageKind(
    "axial-force-left-out-above", "note", "A tension or compression would change a higher frequency by over a tenth."
)
FREQUENCIES_OF_FIRST_ORDER = MessageKind(
    "frequencies-of-first-order", "note", "The setting for a second-order analysis does not apply to the frequencies."
)


class _Loading(NamedTuple):
    name: str  # such as `case dead`
    factors: Floats  # by load case
    advice: str


class AxialEffects:
    """By Rayleigh's quotient, with each member's mean force in a linear analysis of each loading.

    The loadings are the load cases, and together those that are masses. A combination is left out, as its factors are
    for safety, and no such load is there while the structure vibrates.
    """

    def __init__(self, solver: Solver, modes: list[VibrationMode]) -> None:
        system = solver.system
        self._solver = solver
        self._system = system
        self._modes = modes
        self._loadings = _loadings(system.model)
        self._misfits = system.v0 - system.B.times(system.settlements)
        self._prestress = np.zeros((len(system.k), 1))  # misfits too, which act in every loading
        self._prestress[: len(system.geometry.bars), 0] = bar_misfits(system)
        self._per_force = self._changes_per_force()
        factors = np.column_stack([loading.factors for loading in self._loadings])
        changes = self._changes(factors)
        self._ratios = np.sqrt((1 + changes).clip(0))  # (modes, loadings): the frequency with the forces, over without

    @property
    def lowered_frequency(self) -> float:
        """The lowest frequency under any loading, if that is much under the first mode's own; otherwise NaN."""
        frequencies = np.array([mode.frequency for mode in self._modes])
        lowest = float((frequencies[:, None] * self._ratios).min())
        return lowest if lowest < (1 - MUCH) * frequencies[0] else np.nan

    def messages(self) -> list[Message]:
        """For the lowest mode that changes much, or else for a model that asks for second order."""
        sizes = np.abs(self._ratios - 1)
        changed = np.flatnonzero(sizes.max(axis=1) > MUCH)
        if len(changed):
            mode = int(changed[0])
            is_lowered = self._ratios[mode].min() < 1 - MUCH
            loading = self._ratios[mode].argmin() if is_lowered else self._ratios[mode].argmax()
            kind = AXIAL_FORCE_LEFT_OUT if mode == 0 else AXIAL_FORCE_LEFT_OUT_ABOVE
            return [Message(kind, self._text(mode, int(loading)))]
        if self._system.model.analysis == "first-order":
            return []
        text = (
            f"the frequencies leave out the axial forces, even with `analysis: {self._system.model.analysis}`; "
            f"those of the load cases would change the lowest by up to about {sizes[0].max():.1%}. "
            "`trussfe modes --loaded CASE` includes them"
        )
        return [Message(FREQUENCIES_OF_FIRST_ORDER, text)]

    def _text(self, mode: int, loading: int) -> str:
        ratio = self._ratios[mode, loading]
        is_raised = ratio > 1
        members = self._leading_members(mode, loading, 1 if is_raised else -1)
        names = named_rows("member", self._system.model.members.ids, members, 4)
        cause = f"the {'tension' if is_raised else 'compression'} of {names} in {self._loadings[loading].name}"
        frequency = self._modes[mode].frequency
        if ratio == 0:
            effect = f"would buckle the structure in mode {mode + 1}; run `trussfe buckle MODEL`"
        else:
            verb = "raise" if is_raised else "lower"
            effect = f"would {verb} mode {mode + 1} from {frequency:.3g} Hz to about {ratio * frequency:.3g} Hz"
            effect += f"; {self._loadings[loading].advice}"
        return f"the frequencies leave out the axial forces, and {cause} {effect}"

    def _changes_per_force(self) -> Floats:
        """(rows, modes): the relative change of ω² for a unit of each basic force."""
        system = self._system
        space = self._modes[0].shape.space
        assert space is not None
        unknowns = np.column_stack([np.asarray(mode.shape.unknowns) for mode in self._modes])
        strips = space.strips
        can_tilt = np.isin(strips.direction, ACROSS) & ~is_held_by_floor(system, strips.member, strips.direction)
        slopes = space.squared_slopes(unknowns)[can_tilt]
        by_member = sum_by(strips.member[can_tilt], slopes, system.geometry.member_count)

        changes = np.zeros((len(system.k), len(self._modes)))
        rows = np.flatnonzero(system.deformations.kind == STRETCH)
        changes[rows] = by_member[system.deformations.member[rows]] / [mode.stiffness for mode in self._modes]
        return changes

    def _changes(self, factors: Floats) -> Floats:
        """(modes, loadings). By reciprocity it takes one solve for each mode, however many cases there are."""
        system = self._system
        equations = self._solver.equations
        k = equations.k[:, None]
        movements = equations.solve(system.B.transposed_times(k * self._per_force))
        forces = k * (system.B.times(movements) - self._per_force)
        return np.nan_to_num(movements.T @ system.f + forces.T @ self._misfits) @ factors + forces.T @ self._prestress

    def _leading_members(self, mode: int, loading: int, sign: int) -> Ints:
        """Those whose forces of this sign do the most to the mode, most first."""
        system = self._system
        equations = self._solver.equations
        factors = self._loadings[loading].factors[:, None]
        held_forces = equations.k[:, None] * (np.nan_to_num(self._misfits) @ factors + self._prestress)
        movements = equations.solve(np.nan_to_num(system.f) @ factors + system.B.transposed_times(held_forces))
        forces = equations.k[:, None] * system.B.times(movements) - held_forces
        changes = sign * forces[:, 0] * self._per_force[:, mode]
        rows = np.flatnonzero(changes >= LEADING * changes.max())
        shares = (changes[rows] / changes.max()).round(4)
        return system.deformations.member[rows[np.argsort(-shares, kind="stable")]]


def _loadings(model: Model) -> list[_Loading]:
    loads = model.loads
    loadings = []
    for name, factors in zip(loads.cases, np.eye(len(loads.cases)), strict=True):
        loadings.append(_Loading(f"case {name}", factors, f"`trussfe modes --loaded {quote(name)}` includes them"))
    of_masses = [loads.cases[case] for case in np.flatnonzero(loads.mass_factors)]
    if len(of_masses) > 1:
        advice = "to include them, make a combination of those cases, and name it in `trussfe modes --loaded`"
        loadings.append(_Loading(f"{named('case', of_masses)} together", loads.mass_factors, advice))
    return loadings
