"""A mode as users read it: the movements of the joints, and the curves of the members between them."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.spectrum import Spectrum
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import AccuracyError, ModelError, counted, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats
from trussfe.numerics.arrays import without_round_off
from trussfe.system.assembly import System
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import TWIST

DOUBTFUL, UNTRUSTWORTHY = 1e-4, 0.1
MOST_MODES = 500
_SAMPLES = np.linspace(0, 1, 9)

DOUBTFUL_MODES = MessageKind(
    "doubtful-modes", "warning", "Only a few digits of the buckling factors or the frequencies can be trusted."
)


class Shape(NamedTuple):
    """Scaled so that the largest translation is 1: that of a joint, unless a member moves over twice as far."""

    system: System
    space: Space | None = None
    unknowns: Floats | None = None
    bowing: tuple[int, int, int] | None = None  # in place of those: a bar, its local axis, and the half waves

    def joints(self) -> Floats:
        """(nodes, dofs), in global axes and consistent units. A rotation that has no value is NaN."""
        system = self.system
        joints = np.zeros(system.shape)
        if self.unknowns is not None:
            joints = system.by_node(self.unknowns[: system.B.shape[1], None])[0]
            lengths = system.lever_arms[: system.shape[1]]
            joints = without_round_off(joints, 1e-9 * max(np.abs(joints * lengths).max(), 1) / lengths)
        joints[system.undetermined()] = np.nan
        return joints

    def curves(self, places: Floats) -> Floats:
        """(members, places, 3), in global axes, at `places` from 0 to 1 along each member."""
        geometry = self.system.geometry
        if self.space is not None and self.unknowns is not None:
            return _curves(self.space, self.unknowns[:, None], places)[..., 0]
        curves = np.zeros((len(geometry.lengths), len(places), 3))
        if self.bowing:
            bar, axis, half_waves = self.bowing
            curves[bar] = np.sin(np.pi * half_waves * places)[:, None] * geometry.axes(np.array([bar]))[0, axis]
        return curves


def shapes_of(spectrum: Spectrum) -> list[Shape]:
    space, vectors = spectrum.form.space, spectrum.vectors
    system, shapes = space.system, []
    for vector, joints in zip(vectors.T, system.by_node(vectors[: space.columns]), strict=True):
        at_joints, turn = (_largest(part) for part in np.split(joints, [system.translations], axis=1))
        # A bound on the bowing of the members spares a look at each of them.
        internal = np.sqrt(space.strips.flexibility.sum(axis=1).max(initial=0) * (vector[space.columns :] ** 2).sum())
        size = at_joints
        if (abs(turn) / 4 + internal) * system.geometry.lengths.max() > abs(at_joints):
            in_members = _largest(_curves(space, vector[:, None], _SAMPLES))
            size = in_members if abs(in_members) > 2 * abs(at_joints) else at_joints
        if abs(size) < 1e-7 * (abs(turn) + internal) * system.geometry.lengths.max():  # it only twists
            size = max(turn, _largest(space.curves(vector[:, None], _SAMPLES)), key=abs)
        shapes.append(Shape(system, space, vector / (size or 1.0)))
    return shapes


def _largest(values: Floats) -> float:
    """With its sign; the first of equals, so that it is the same on any machine."""
    sizes = np.abs(values).ravel()
    return float(values.flat[np.argmax(sizes >= sizes.max() * (1 - 1e-4))]) if len(sizes) else 0.0


def _curves(space: Space, unknowns: Floats, places: Floats) -> Floats:
    """(members, places, 3, columns). A member is straight in any direction in which it has no strip."""
    system, strips = space.system, space.strips
    moves, members = system.translations, np.arange(len(system.geometry.lengths))
    joints = np.zeros((unknowns.shape[1], system.shape[0], 3))
    joints[:, :, system.model.dofs[:moves]] = system.by_node(unknowns[: space.columns])[:, :, :moves]
    axes = system.geometry.axes(members)
    ends = np.einsum("mij,cmej->miec", axes, joints[:, system.model.members.ends])
    local = np.column_stack([1 - places, places]) @ ends
    sliding = strips.direction != TWIST
    local[strips.member[sliding], strips.direction[sliding]] = space.curves(unknowns, places)[sliding]
    curves: Floats = np.einsum("mij,mipc->mpjc", axes, local)
    return curves


def require_count(count: int) -> None:
    if not 1 <= count <= MOST_MODES:
        raise ModelError(f"{count:,} modes cannot be found; ask for 1 to {MOST_MODES}")


def require_stiffness(solver: Solver, purpose: str) -> None:
    system, members = solver.system, solver.system.model.members
    is_lacking = (np.isnan(members.EIz) | np.isnan(members.EIy) & (system.model.dimension == 3)) & ~members.is_bar
    is_lacking[system.deformations.member[np.isnan(system.k[: system.member_rows])]] = True
    if len(lacking := np.flatnonzero(is_lacking)):
        names = named("member", [members.ids[member] for member in lacking])
        raise ModelError(
            f"{members.places[int(lacking[0])]}: {purpose} needs every stiffness, and one is missing for {names}; "
            "give a section and a material, or E, A and I"
        )


def doubts(errors: Floats, what: str) -> list[Message]:
    """A warning if a relative error is large. Raises if no digit is left."""
    error = np.nan_to_num(errors, nan=np.inf).max(initial=0)
    advice = "look for members that are far stiffer or more slender than the rest, or ask for fewer modes"
    if error > UNTRUSTWORTHY:
        raise AccuracyError(f"no digit of {what} can be trusted; {advice}")
    digits = counted(int(-np.log10(max(error, DOUBTFUL))), "significant digit")
    return [Message(DOUBTFUL_MODES, f"only about {digits} of {what} can be trusted; {advice}")] * bool(error > DOUBTFUL)
