"""Posts with a free top. A load on one leans out as the span under it twists, and so tips that span."""

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.results.joints import cosines_between
from trussfe.results.layout import Layout
from trussfe.studies.design.sideways.points import ChainPoints
from trussfe.studies.design.sideways.sections import ENDS, SAMPLES, WEIGHTS


class FreePosts:
    """Its arrays have an entry for each post and each member end that it stands on."""

    def __init__(self, layout: Layout, points: ChainPoints) -> None:
        self._points = points
        joints = layout.joints
        is_foot = self._feet(layout)
        feet = [np.zeros(0, dtype=int)]
        bases = [np.zeros(0, dtype=int)]
        for own, other in joints.meetings(joints.is_bending & joints.marked(joints.nodes[is_foot])[joints.nodes]):
            stands = is_foot[own] & ~is_foot[other]
            feet.append(own[stands])
            bases.append(other[stands])
        foot = np.concatenate(feet)
        base = np.concatenate(bases)
        self._chain = self._chain_of(foot)
        self._point = points.of_end[base]
        squared_sines = 1 - cosines_between(joints.inward(foot), joints.inward(base)) ** 2
        self._share = squared_sines / np.bincount(points.of_end)[self._point]

    def __bool__(self) -> bool:
        return bool(len(self._point))

    def tipping_moments(self, compression: Floats) -> Floats:
        """(states, parts, samples), as `compression` is: per unit of twist. A post that hangs earns no credit."""
        points = self._points
        parts = points.parts
        in_chains = np.add.reduceat(compression @ WEIGHTS * parts.length, np.flatnonzero(parts.begins_chain), axis=1)
        at_points = np.zeros((len(compression), points.count))
        np.add.at(at_points.T, self._point, (in_chains[:, self._chain].clip(min=0) * self._share).T)
        moments = np.zeros((len(compression), len(parts), len(SAMPLES)))
        moments[:, :, ENDS] = (at_points * np.where(points.ends_chain, 1, 0.5))[:, points.of_parts]
        return moments

    def _feet(self, layout: Layout) -> Bools:
        """By member end: a chain begins there that holds nothing, and has a free tip."""
        joints = layout.joints
        is_foot = joints.is_bending & ~joints.can_hold & self._points.ends_chain[self._points.of_end]
        if not is_foot.any():
            return is_foot
        chains = self._chain_of(np.arange(len(is_foot)))
        return is_foot & np.isin(chains, chains[layout.props.is_free])

    def _chain_of(self, ends: Ints) -> Ints:
        parts = self._points.parts
        of_members = np.empty(parts.geometry.member_count, dtype=int)
        of_members[parts.member] = parts.chain
        return of_members[ends // 2]
