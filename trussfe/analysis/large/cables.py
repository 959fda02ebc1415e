"""Cables that hang under loads along them. One that has none is a bar that takes only tension."""

import numpy as np

from trussfe.analysis.large.parts import PER_SHARE, Pose, Resistance
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.elements.cable.catenary import Catenaries, Span
from trussfe.elements.cable.pieces import inner
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import EPSILON, norms
from trussfe.system.assembly import System

# A tension is kept while its cable misses its end node by no more than this share of its length, and closing that
# gap would raise it, or change it by no more than the second share. Otherwise Newton's method could turn it round.
MOST_GAP = 0.05
MOST_DROP = 0.3


class LoadedCables:
    """A `Part`. Its own forces are the tensions at the cables' starts."""

    def __init__(self, system: System, members: Ints, ends: Ints, cables: Catenaries) -> None:
        """`ends` are those of all members, and the `cables` are under the whole of the loads."""
        geometry = system.geometry
        self.members = members
        self.ends = ends[members]
        self.dofs = list(range(system.translations))
        self._cables = cables
        self._chords = geometry.directions[members] * geometry.flexible_lengths[members, None]

    def unloaded(self) -> Floats:
        return np.zeros((len(self.members), len(self.dofs)))

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        if not (pose.share > 0 and np.isfinite(pose.movements).all()):
            raise Stalled
        cables = self._cables.times(pose.share)
        chords = self._chords + pose.movements[self.ends[:, 1], :3] - pose.movements[self.ends[:, 0], :3]
        tension, span = _near_tension(cables, chords, np.pad(own_forces, [(0, 0), (0, 3 - len(self.dofs))]))
        gaps = chords - span.chord

        # The shape of a cable that does not stretch stays the same if its tension and its loads grow alike.
        heating = self._cables.free_strain / (1 + cables.free_strain)
        lengthening = span.elastic_chord / pose.share + (span.chord - span.elastic_chord) * heating[:, None]
        per_share = tension / pose.share - _times(span.stiffness, lengthening)

        count = len(self.dofs)
        stiffness = span.stiffness[:, :count, :count]
        others = np.stack([_times(span.stiffness, gaps), per_share], axis=2)[:, :count]
        changes = np.concatenate([-stiffness, stiffness, others], axis=2)
        effects = np.concatenate([-changes, changes], axis=1)
        effects[:, count:, PER_SHARE] -= self._cables.total_load[:, :count]
        return Resistance(
            end_forces=np.hstack([-tension[:, :count], (tension - cables.total_load)[:, :count]]),
            effects=effects,
            changes=changes,
            own_forces=tension[:, :count],
            gap=float((norms(gaps) - 16 * EPSILON * cables.length).max(initial=0)),
            strain=float((norms(tension) / cables.EA).max()),
        )


def _near_tension(cables: Catenaries, chords: Floats, guess: Floats) -> tuple[Floats, Span]:
    """The `guess` where that is good enough to go on from, and elsewhere the tension that fits the chord."""
    span = cables.span(guess)
    gaps = chords - span.chord
    closing = _times(span.stiffness, gaps)
    middles = guess - cables.total_load / 2
    is_safe = norms(closing) <= MOST_DROP * np.maximum(norms(middles), cables.load_size)
    is_taut = norms(guess) > 2 * cables.load_size
    is_safe |= is_taut & (inner(closing, middles) > 0)
    is_far = ~(is_safe & (norms(gaps) <= MOST_GAP * cables.length) & guess.any(axis=1))
    if not is_far.any():
        return guess, span
    tension = guess.copy()
    tension[is_far] = cables.take(is_far).tension_for(chords[is_far])
    return tension, cables.span(tension)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("cij,cj->ci", matrices, vectors)
