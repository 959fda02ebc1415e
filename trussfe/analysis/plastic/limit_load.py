"""The plastic collapse of one case, found from both sides."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.plastic.forces import SafeState
from trussfe.analysis.plastic.load_work import LoadWorks, load_works
from trussfe.analysis.plastic.mechanism import PlasticMechanism, mechanism_of
from trussfe.analysis.plastic.motion import PlasticMotion
from trussfe.analysis.plastic.programme import CollapseProgramme, untrustworthy
from trussfe.system.assembly import System

AGREEMENT = 1e-6  # between the two factors, and between the loads and the forces
_NO_TRANSLATION = 1e-9  # of what the largest rotation would give


class LimitLoad(NamedTuple):
    """The true factor lies between the static one and the kinematic one."""

    static_factor: float
    motion: PlasticMotion  # its largest translation is 1
    loads: list[LoadWorks]

    @property
    def mechanism(self) -> PlasticMechanism:
        return self.motion.mechanism

    @property
    def load_work(self) -> float:
        return float(sum(loads.work.sum() for loads in self.loads))

    @property
    def kinematic_factor(self) -> float:
        return self.mechanism.plastic_work / self.load_work


def limit_load(programme: CollapseProgramme, safe: SafeState) -> LimitLoad:
    """Raises `AccuracyError` unless the work of the mechanism gives the factor of the safe state."""
    motion = _of_unit_size(programme.lines.system, mechanism_of(programme, safe))
    found = LimitLoad(safe.factor, motion, load_works(programme.lines, motion))
    if not programme.imbalance(safe.state) < AGREEMENT:
        raise untrustworthy("the forces do not balance the loads")
    if not abs(safe.factor * found.load_work / found.mechanism.plastic_work - 1) < AGREEMENT:
        raise untrustworthy("the static and the kinematic factor differ")
    return found


def _of_unit_size(system: System, mechanism: PlasticMechanism) -> PlasticMotion:
    """If a couple only spins its joint, the largest rotation is 1."""
    size = PlasticMotion(system, mechanism).largest_translation()
    rotation = np.abs(mechanism.hinges.amount).max(initial=0)
    if size < _NO_TRANSLATION * rotation * system.geometry.extent:
        size = rotation
    return PlasticMotion(system, mechanism.scaled(1 / size))
