"""Whether a structure stands. Judged on B alone: never on K, the loads or a determinant."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.has_messages import HasMessages
from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.modelling.connections import REPEATED_MEMBER
from trussfe.analysis.stability.mechanisms import Mechanism, describe_mechanisms
from trussfe.analysis.stability.near_mechanism import near_mechanism_warnings
from trussfe.analysis.stability.redundancy import Redundancy
from trussfe.analysis.stability.repairs import Repair, describe_repair, find_repairs
from trussfe.errors import MechanismError, counted, listed, named
from trussfe.messages import Message, Messages
from trussfe.model import FORMAT
from trussfe.numerics.null_space import MOST_ENTRIES, NO_STRAIN, null_space
from trussfe.progress import stage
from trussfe.system.assembly import System

MOST_DESCRIBED = 100


class Maxwell(NamedTuple):
    members: int
    reactions: int
    joints: int
    bending_members: int
    releases: int  # member forces that the releases take away
    hinges: int  # joint rotations that have no equation
    unknowns: int
    equations: int
    ties: int  # the forces that diaphragms add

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

    @property
    def self_stresses(self) -> int:
        return self.maxwell.unknowns - self.maxwell.equations + self.mechanisms

    @property
    def verdict(self) -> str:
        return _verdict(self.mechanisms > 0, self.self_stresses > 0)

    @cached_property
    def critical_members(self) -> list[str]:
        """Those whose loss leaves a mechanism; none if there is one already."""
        ids = self.system.model.members.ids
        return [ids[member] for member in self.redundancy.critical_members().tolist()] if self.redundancy else []

    @property
    def counted_as_acting(self) -> dict[str, list[str]]:
        """The bars that can go slack and the supports that can lift off. Whether they do depends on the loads."""
        model = self.system.model
        return {
            "members": [model.members.ids[member] for member in np.flatnonzero(model.members.only).tolist()],
            "supports": [model.nodes.ids[node] for node in model.supports.node[model.supports.pushes_only].tolist()],
        }

    def __repr__(self) -> str:
        return f"<Stability: {self.verdict}, {self.mechanisms} mechanisms, {self.self_stresses} self-stress states>"

    def to_dict(self, self_stress: bool = False) -> dict[str, Any]:
        """What `trussfe check --format json` prints."""
        ids, names = self.system.model.nodes.ids, self.system.model.dof_names
        tree = {
            "format": FORMAT,
            "title": self.system.model.title,
            "verdict": self.verdict,
            "maxwell": {**self.maxwell._asdict(), "verdict": self.maxwell.verdict},
            "mechanisms": self.mechanisms,
            "self_stresses": self.self_stresses,
            "count_is_exact": self.count_is_exact,
            "moving_nodes": self.moving_nodes,
            "modes": [
                {
                    ids[node]: dict(zip(names, row, strict=True))
                    for node, row in zip(mode.nodes.tolist(), mode.movements.tolist(), strict=True)
                }
                for mode in self.modes
            ],
            "diagnosis": [{"cause": mode.cause, "text": mode.text, "driven_by": mode.driven_by} for mode in self.modes],
            "critical_members": self.critical_members,
            "fix": self.fix,
            "warnings": self.messages.to_dict()["warnings"],
            "counted_as_acting": self.counted_as_acting,
        }
        if self_stress:
            tree["self_stress_states"] = self.redundancy.states() if self.redundancy else []
        return tree

    @property
    def promise(self) -> str:
        """What `fix` achieves."""
        if len(self.fix) < self.mechanisms:
            return f"To take away the first {len(self.fix):,} (then check again)"
        return "To make it stable"


def check_system(system: System, check_modelling: bool = True) -> Stability:
    stage("testing stability")
    # Each row has unit length, less where rounded coordinates make it uncertain, so that one threshold serves them all.
    scales = np.minimum(1, NO_STRAIN / (4 * system.row_round_off).clip(1e-300)) / system.row_sizes
    rows = system.B.with_values(system.B.values * scales[:, None, None] / system.lever_arms[: system.B.width])
    # Modes are told by their translations wherever they have any.
    rotation = 0.01 * float(np.median(system.geometry.lengths)) / system.geometry.extent
    preference = np.tile(np.where(np.array(system.model.dofs) < 3, 1.0, rotation), system.shape[0])
    null = null_space(rows, system.free, preference)
    maxwell = _count(system)
    messages = Messages()
    if check_modelling or null.count:
        messages.extend(modelling_warnings(system.geometry))
        messages.extend(repeated_members(system.model, REPEATED_MEMBER))
    if not null.count:
        messages.extend(near_mechanism_warnings(system, rows, scales, null.softest))
        redundancy = Redundancy(system, rows, scales, null.solve, maxwell.unknowns - maxwell.equations)
        return Stability(system, maxwell, 0, True, messages, redundancy=redundancy)

    stage("describing the mechanisms")
    described = max(min(MOST_DESCRIBED, MOST_ENTRIES // len(system.free)), 8)
    basis, modes = describe_mechanisms(system, null.modes(described), null.pivots, preference)
    fix = find_repairs(system, basis, modes, null.pivots[len(modes) :], preference)
    moving = null.moving.reshape(system.shape)[:, : system.translations].sum(axis=1) > 0
    for mode in modes:
        moving[mode.nodes] |= not mode.movements[:, : system.translations].any()
    moving_nodes = [system.model.nodes.ids[node] for node in np.flatnonzero(moving).tolist()]
    count = max(null.count, maxwell.equations - maxwell.unknowns)
    return Stability(system, maxwell, count, null.exact, messages, moving_nodes, modes, fix)


def require_stable(system: System) -> list[Message]:
    """Raise `MechanismError`, or return the warnings."""
    found = check_system(system, check_modelling=False)
    if not found.mechanisms:
        return found.messages.warnings
    heading = (
        f"The structure is a mechanism, and is not solved: {named('node', found.moving_nodes)} can move without "
        f"straining any member, in {'' if found.count_is_exact else 'about '}{counted(found.mechanisms, 'way')}."
    )
    lines = [heading, *(f"- {mode.text} {mode.loading}" for mode in found.modes[:3])]
    lines.append(f"{found.promise}: {listed([describe_repair(repair) for repair in found.fix], 3)}.")
    lines += [f"Also see {warning}." for warning in found.warnings]
    raise MechanismError("\n".join([*lines, "`trussfe check` tells more."]), found)


def _verdict(loose: bool, redundant: bool) -> str:
    return "mechanism" if loose else "indeterminate" if redundant else "determinate"


def _count(system: System) -> Maxwell:
    geometry, width = system.geometry, system.shape[1]
    bars, beams = len(geometry.bars), len(geometry.beams)
    reactions, joints, hinges = (
        int(system.held.sum()) + len(system.sprung),
        int(geometry.reached.sum()),
        int(system.idle.sum()),
    )
    return Maxwell(
        members=bars + beams,
        reactions=reactions,
        joints=joints,
        bending_members=beams,
        releases=bars + width * beams - system.member_rows,
        hinges=hinges,
        unknowns=system.member_rows + reactions + len(system.ties.dof),
        equations=width * joints - hinges,
        ties=len(system.ties.dof),
    )
