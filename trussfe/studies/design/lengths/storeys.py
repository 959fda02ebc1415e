"""The columns that a sway tilts, each from one floor to the next."""

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.results.joints import last_ends
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.lengths.struts import StrutTable

UPRIGHT = 0.94  # the cosine of 20 degrees
WHOLE = 0.95  # of a column's height, as arms may take some of it
FLOOR_LOAD = 0.05  # of a column's compression. Where less enters, a lean pushes too little to test the hold


class StoreyColumns:
    """Upright members, joined through every node but a floor: one that holds them, and where load enters.

    A cantilever is not among them, as its length allows for its sway. `members` runs with `bottom`, `top` and `height`,
    which are those of the whole column that each member is in.
    """

    def __init__(self, response: StandingResponse, struts: StrutTable, compression: Floats) -> None:
        """`compression` is (parts, 2)."""
        model = response.model
        geometry = response.system.geometry
        self._response = response
        self._struts = struts
        rises = geometry.directions[:, model.up]
        is_upright = (np.abs(rises) > UPRIGHT) & (model.dimension > 1)
        is_cantilever = response.layout.buckling_lengths.is_free[: len(struts.planes)]
        self.can_tilt: Bools = is_upright & ~is_cantilever  # by plane and member
        self.members: Ints = np.flatnonzero(self.can_tilt.any(axis=0))

        lower_ends = 2 * self.members + (rises[self.members] < 0)
        nodes = model.members.ends.ravel()
        last = last_ends(geometry.member_count, self._joined(lower_ends, compression)).ravel()
        self.bottom: Ints = nodes[last[lower_ends]]
        self.top: Ints = nodes[last[lower_ends ^ 1]]
        coordinates = model.nodes.coordinates
        self.height: Floats = np.linalg.norm(coordinates[self.top] - coordinates[self.bottom], axis=1)

    @property
    def frame_height(self) -> float:
        model = self._response.model
        levels = model.nodes.coordinates[np.append(self.top, self.bottom), model.up]
        return float(np.ptp(levels)) if len(levels) else 0.0

    def struts_in_columns(self) -> tuple[Ints, Bools]:
        """Those that tilt with a column, and whether each is the whole of it, with no hold in between."""
        struts = self._struts
        heights = np.zeros(self.can_tilt.shape[1])
        heights[self.members] = self.height
        planes, parts = np.nonzero(self.can_tilt[:, struts.parts.member])
        found = struts.of_part[planes, parts]
        return found, struts.length[found] > WHOLE * heights[struts.parts.member[parts]]

    def pushes_of_lean(self, compression: Floats) -> Floats:
        """(nodes, cases): the sideways forces for a lean of one radian. `compression` is (members, cases)."""
        lengths = self._response.system.geometry.lengths_between_nodes[self.members]
        pushes = compression[self.members] * (lengths / self.height)[:, None]
        count = len(self._response.model.nodes.ids)
        return sum_by(self.top, pushes, count) - sum_by(self.bottom, pushes, count)

    def _joined(self, lower_ends: Ints, compression: Floats) -> Ints:
        """(pairs, 2): the ends that meet within a column."""
        model = self._response.model
        nodes = model.members.ends.ravel()
        upper_ends = lower_ends ^ 1
        count = len(model.nodes.ids)
        is_between_two = np.bincount(nodes[lower_ends], minlength=count) == 1
        is_between_two &= np.bincount(nodes[upper_ends], minlength=count) == 1
        end_above = np.zeros(count, dtype=int)
        end_above[nodes[lower_ends]] = lower_ends
        below = upper_ends[is_between_two[nodes[upper_ends]]]
        pairs = np.column_stack([below, end_above[nodes[below]]])

        ends = np.column_stack(self._struts.parts.member_ends())
        at_ends = np.zeros(len(nodes))
        at_ends[ends[ends >= 0]] = compression[ends >= 0]
        takes_load = np.ptp(at_ends[pairs], axis=1) > FLOOR_LOAD * np.abs(at_ends[pairs]).max(axis=1)
        is_held = np.any([holds.is_held for holds in self._response.layout.holds], axis=0)
        is_held |= model.members.is_bar.repeat(2)
        return pairs[~(takes_load & is_held[pairs].any(axis=1))]
