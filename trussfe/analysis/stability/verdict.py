"""Whether a structure stands. Judged on B alone: never on K, the loads or a determinant."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.modelling.connections import REPEATED_MEMBER
from trussfe.analysis.stability.cables import cable_warnings
from trussfe.analysis.stability.mechanisms import Mechanism, describe_mechanisms
from trussfe.analysis.stability.near_mechanism import near_mechanism_warnings
from trussfe.analysis.stability.redundancy import Redundancy
from trussfe.analysis.stability.repairs import Repair, describe_repair, find_repairs
from trussfe.errors import MechanismError, counted, listed, named
from trussfe.messages import HasMessages, Message, Messages
from trussfe.model import FORMAT, Bools, Floats
from trussfe.model.features import (
    CABLES,
    EARTHQUAKES,
    FOUNDATIONS,
    LARGE_DISPLACEMENT,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    PRESTRESSED_BARS,
    SECOND_ORDER,
    SYMBOLS,
    Capability,
)
from trussfe.numerics.null_space import MOST_ENTRIES, NO_STRAIN, null_space
from trussfe.progress import stage
from trussfe.system.assembly import System

# How many mechanisms are described: the more, the smaller the model is.
MOST_DESCRIBED = 100
LEAST_DESCRIBED = 8
MOST_IN_ERROR = 3

STABILITY_CHECK = Capability(
    "a stability check",
    supports=(*LINEAR_STATICS, SECOND_ORDER, LARGE_DISPLACEMENT, FOUNDATIONS, CABLES, PRESTRESSED_BARS),
    leaves_out={
        ONE_SIDED_BARS: "Every bar counts as acting, and those that have `only` are listed.",
        LIFTING_SUPPORTS: "Every support counts as acting, and those that have `only` are listed.",
        MOVING_LOADS: "A moving case is never named among those that drive a mechanism.",
        EARTHQUAKES: "A seismic case is never named among those that drive a mechanism.",
        SYMBOLS: "Sample values stand in for them.",
    },
)


class Maxwell(NamedTuple):
    """The count of unknown forces against equations of equilibrium."""

    members: int
    reactions: int
    joints: int
    bending_members: int
    releases: int  # member forces that the releases take away
    hinges: int  # joint rotations that have no equation
    unknowns: int
    equations: int
    ties: int  # the forces that diaphragms add
    springs: int = 0  # and those that springs between nodes add

    @property
    def verdict(self) -> str:
        return _verdict(self.unknowns < self.equations, self.unknowns > self.equations)


@dataclass(frozen=True, eq=False, repr=False)
class Stability(HasMessages):
    """What `trussfe check` finds."""

    system: System
    maxwell: Maxwell
    mechanisms: int
    count_is_exact: bool
    messages: Messages
    moving_nodes: list[str] = field(default_factory=list)
    modes: list[Mechanism] = field(default_factory=list)  # the first few, if there are very many
    fix: list[Repair] = field(default_factory=list)  # likewise
    redundancy: Redundancy | None = None  # of a stable model
    is_prestressed: bool = False  # it has mechanisms, and its tension holds them

    @property
    def stands(self) -> bool:
        return self.is_prestressed or not self.mechanisms

    def __repr__(self) -> str:
        return f"<Stability: {self.verdict}, {self.mechanisms} mechanisms, {self.self_stresses} self-stress states>"

    @property
    def self_stresses(self) -> int:
        return self.maxwell.unknowns - self.maxwell.equations + self.mechanisms

    @property
    def verdict(self) -> str:
        if self.is_prestressed:
            return "prestressed"
        return _verdict(self.mechanisms > 0, self.self_stresses > 0)

    @cached_property
    def critical_members(self) -> list[str]:
        """Those whose loss leaves a mechanism; none if there is one already."""
        if self.redundancy is None:
            return []
        ids = self.system.model.members.ids
        return [ids[member] for member in self.redundancy.critical_members().tolist()]

    @property
    def counted_as_acting(self) -> dict[str, list[str]]:
        """The bars that can go slack and the supports that can lift off. Whether they do depends on the loads."""
        model = self.system.model
        bars = np.flatnonzero(model.members.only).tolist()
        nodes = model.supports.node[model.supports.pushes_only].tolist()
        return {
            "members": [model.members.ids[bar] for bar in bars],
            "supports": [model.nodes.ids[node] for node in nodes],
        }

    @property
    def promise(self) -> str:
        """What `fix` achieves."""
        if len(self.fix) < self.mechanisms:
            return f"To take away the first {len(self.fix):,} (then check again)"
        return "To make it stable"

    def to_dict(self, self_stress: bool = False) -> dict[str, Any]:
        """What `trussfe check --format json` prints."""
        model = self.system.model
        tree: dict[str, Any] = {
            "format": FORMAT,
            "title": model.title,
            "verdict": self.verdict,
            "maxwell": {**self.maxwell._asdict(), "verdict": self.maxwell.verdict},
            "mechanisms": self.mechanisms,
            "self_stresses": self.self_stresses,
            "count_is_exact": self.count_is_exact,
            "moving_nodes": self.moving_nodes,
            "modes": [self._movements_by_node(mode) for mode in self.modes],
            "diagnosis": [{"cause": mode.cause, "text": mode.text, "driven_by": mode.driven_by} for mode in self.modes],
            "critical_members": self.critical_members,
            "fix": self.fix,
            "warnings": self.messages.to_dict()["warnings"],  # of the check alone, without those of the model
            "counted_as_acting": self.counted_as_acting,
        }
        if not self.maxwell.springs:
            del tree["maxwell"]["springs"]
        if self_stress:
            tree["self_stress_states"] = self.redundancy.states() if self.redundancy else []
        tree["messages"] = Messages([*model.messages, *self.messages]).to_dict()["messages"]
        return tree

    def _movements_by_node(self, mode: Mechanism) -> dict[str, dict[str, float]]:
        model = self.system.model
        dof_names = model.dof_names
        by_node = {}
        for node, movements in zip(mode.nodes.tolist(), mode.movements.tolist(), strict=True):
            by_node[model.nodes.ids[node]] = dict(zip(dof_names, movements, strict=True))
        return by_node


def check_system(system: System) -> Stability:
    """The answer to `trussfe check`."""
    STABILITY_CHECK.require(system.model)
    return diagnose(system)


def require_stable(system: System) -> list[Message]:
    """Raises `MechanismError` unless the structure stands. Returns the warnings of a near mechanism."""
    found = diagnose(system, always_check_modelling=False)
    if not found.mechanisms:
        return found.messages.warnings
    ways = counted(found.mechanisms, "way")
    if not found.count_is_exact:
        ways = f"about {ways}"
    lines = [
        f"The structure is a mechanism, and is not solved: {named('node', found.moving_nodes)} can move without "
        f"straining any member, in {ways}."
    ]
    lines += [f"- {mode.text} {mode.loading}" for mode in found.modes[:MOST_IN_ERROR]]
    lines.append(f"{found.promise}: {listed([describe_repair(repair) for repair in found.fix], MOST_IN_ERROR)}.")
    lines += [f"Also see {warning}." for warning in found.messages.warnings]
    lines.append("`trussfe check` tells more.")
    raise MechanismError("\n".join(lines), found)


def diagnose(system: System, always_check_modelling: bool = True) -> Stability:
    """Count the mechanisms, and describe them. A mechanism always gets the modelling warnings, which may explain it."""
    stage("testing stability")
    row_scales = _row_scales(system)
    unit_rows = system.B.with_values(system.B.values * row_scales[:, None, None] / system.lever_arms[: system.B.width])
    preference = _pivot_preference(system)
    null = null_space(unit_rows, system.free, preference)
    maxwell = _maxwell_count(system)
    messages = Messages()
    if always_check_modelling or null.count:
        messages.extend(modelling_warnings(system.geometry, is_mechanism=null.count > 0))
        messages.extend(repeated_members(system.model, REPEATED_MEMBER))

    if not null.count:
        messages.extend(near_mechanism_warnings(system, unit_rows, row_scales, null.softest))
        redundancy = Redundancy(system, unit_rows, row_scales, null.solve, maxwell.unknowns - maxwell.equations)
        return Stability(system, maxwell, mechanisms=0, count_is_exact=True, messages=messages, redundancy=redundancy)

    stage("describing the mechanisms")
    affordable = MOST_ENTRIES // len(system.free)
    described = max(min(affordable, MOST_DESCRIBED), LEAST_DESCRIBED)
    basis, modes = describe_mechanisms(system, null.modes(described), null.pivots)
    messages.extend(cable_warnings(system.model, modes))
    return Stability(
        system,
        maxwell,
        mechanisms=max(null.count, maxwell.equations - maxwell.unknowns),
        count_is_exact=null.exact,
        messages=messages,
        moving_nodes=_moving_nodes(system, null.moving, modes),
        modes=modes,
        fix=find_repairs(system, basis, modes, null.pivots[len(modes) :], preference),
    )


def _row_scales(system: System) -> Floats:
    """What gives each row of B unit length, or less where rounded coordinates make it uncertain.

    One threshold then serves all the rows.
    """
    certainty = np.minimum(1, NO_STRAIN / (4 * system.row_round_off).clip(1e-300))
    return certainty / system.row_sizes


def _pivot_preference(system: System) -> Floats:
    """By column: modes are told by their translations wherever they have any."""
    of_rotation = 0.01 * float(np.median(system.geometry.lengths_between_nodes)) / system.geometry.extent
    preference = np.ones(system.shape)
    preference[:, system.translations :] = of_rotation
    return preference.ravel()


def _moving_nodes(system: System, moving_columns: Bools, modes: list[Mechanism]) -> list[str]:
    """Those that some mechanism shifts, and those of a mechanism that only turns joints."""
    is_moving = np.asarray(moving_columns.reshape(system.shape)[:, : system.translations].any(axis=1))
    for mode in modes:
        if not mode.movements[:, : system.translations].any():
            is_moving[mode.nodes] = True
    return [system.model.nodes.ids[node] for node in np.flatnonzero(is_moving).tolist()]


def _verdict(is_loose: bool, is_redundant: bool) -> str:
    if is_loose:
        return "mechanism"
    if is_redundant:
        return "indeterminate"
    return "determinate"


def _maxwell_count(system: System) -> Maxwell:
    dofs_per_joint = system.shape[1]
    bars = len(system.geometry.bars)
    beams = len(system.geometry.beams)
    reactions = int(system.held.sum()) + len(system.sprung) + len(system.k[system.bed_rows])
    joints = int(system.geometry.reached.sum())
    hinges = int(system.idle.sum())
    ties = len(system.ties.dof) - int(system.exists[system.centres].sum())  # a floor's centre adds as many equations
    springs = len(system.k[system.connector_rows])
    return Maxwell(
        members=bars + beams,
        reactions=reactions,
        joints=joints,
        bending_members=beams,
        releases=bars + dofs_per_joint * beams - system.member_rows,
        hinges=hinges,
        unknowns=system.member_rows + reactions + springs + ties,
        equations=dofs_per_joint * joints - hinges,
        ties=ties,
        springs=springs,
    )
