"""Which analysis gives design its forces, and the critical forces that go with it.

A frame's sway is allowed for once: in the forces, by a second-order analysis, or else in the buckling lengths.
"""

from functools import cached_property

import numpy as np

from trussfe.analysis.statics.solution import is_one_sided
from trussfe.codes.sway_rules import SwayRules
from trussfe.elements.actions import XZ_PLANE
from trussfe.errors import CollapseError
from trussfe.model import Floats, Members
from trussfe.numerics.joint_rows import Matrix
from trussfe.results.standing import StandingResponse
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.leaning import LeaningStates, MixedStates, leaning_states
from trussfe.studies.design.lengths.frame_modes import (
    NO_SWAY,
    FrameModes,
    Tilts,
    joint_stiffness,
    tilting_factor,
)
from trussfe.studies.design.lengths.shares import StrutForces, strut_forces
from trussfe.studies.design.lengths.storeys import StoreyColumns
from trussfe.studies.design.lengths.struts import StrutTable, greatest_compression
from trussfe.studies.design.states import AmplifiedStates, States

BOWING = 12 / np.pi**2  # the most by which the columns' bowing lowers the factor of a sway
BRACED_SHARE = 0.5  # of its Euler load, that a member which is stiffened for its braces carries
LEAST_FOR_AMPLIFYING = 3  # EN 1993-1-1 5.2.2(5), and B2 = 1.5 in Appendix 7 of AISC 360


class FrameAnalysis:
    """For some blocks of states, which are all envelopes or all not. Its own `blocks` take their place."""

    def __init__(
        self,
        response: StandingResponse,
        struts: StrutTable,
        blocks: list[States],
        rules: SwayRules,
        units: WorkingUnits,
    ) -> None:
        self._response = response
        self._struts = struts
        self._rules = rules
        self._units = units
        self._is_envelope = blocks[0].is_envelope
        self._cases = response.model.cases.standing(np.concatenate([states.cases for states in blocks]).tolist())
        self._is_sway_in_forces = False
        self._gain = 1.0
        self.compression = greatest_compression(struts.parts, blocks)
        self.is_compressed = bool((self.compression > 0).any()) and not response.solution.by_statics
        self.blocks = blocks
        self.failure = ""
        order = "second" if blocks[0].is_second_order else "first"
        subject = "The forces of moving and seismic cases" if self._is_envelope else "The forces"
        self._opening = f"{subject} come from"
        self.description = f"{self._opening} a {order}-order analysis."
        if self.is_compressed:
            self._allow_for_sway()

    @cached_property
    def strut_forces(self) -> StrutForces:
        struts = self._struts
        if not self.is_compressed:
            return StrutForces(struts.own_load, np.zeros(len(struts), dtype=bool))
        system = self._response.system
        compression = struts.greatest(self.compression.max(axis=1))
        tilts = self._tilts if self._is_sway_in_forces else None
        modes = FrameModes(system, self._stiffness, struts, compression, tilts)
        if system.geometry.arms and self._cases:
            modes.add_arms(self._response, np.array(self._cases))
        found = strut_forces(modes, struts, compression)
        if not tilts:
            return found
        # The codes give a column of such a frame its height: no more for its sway, and no less for its restraint.
        columns, is_whole = self._storeys.struts_in_columns()
        only_sways = columns[is_whole & found.has_soft_holds[columns]]
        found.critical[only_sways] = struts.own_load[only_sways]
        found.has_soft_holds[only_sways] = False
        found.critical[columns] = np.minimum(found.critical[columns], struts.own_load[columns])
        return found

    def amplified(self, states: States) -> States:
        """First-order states of cases that vary, with the gain for sway that their envelopes need."""
        return states if self._gain == 1 else AmplifiedStates(states, self._gain, self._storeys.members)

    def _allow_for_sway(self) -> None:
        rules = self._rules
        factor = self._sway_factor()
        sways = f"The frame's critical factor for sway is about {factor:.3g}"
        if self._factor_once_slack() < factor:
            factor = self._factor_once_slack()
            sways = f"Bars go slack or supports lift, and the lowest critical factor of any mode is {factor:.3g}"
        if factor >= rules.stiff_enough:
            if factor < NO_SWAY:
                self.description += f" {sways}, which is high enough. The buckling lengths allow for the sway."
            self._amplify_what_holds()
        elif self._is_envelope:
            self._amplify(factor / rules.load_factor)
        elif states := self._in_second_order():
            self.blocks = list(states)
            self._is_sway_in_forces = True
            self.description = (
                f"{sways}, so the forces come from {rules.method()}. "
                f"A case with no sway of its own leans by 1/{1 / self._lean:.0f}."
            )

    def _sway_factor(self) -> float:
        """Low by up to a fifth."""
        if not len(self._storeys.members):
            return np.inf
        return tilting_factor(self._response.system, self._stiffness, self._tilts, self._mean_compression) / BOWING

    def _factor_once_slack(self) -> float:
        """Where bars go slack or supports lift, `solve` may know of a worse way to sway. Its mode may be no sway."""
        solution = self._response.solution
        if not len(self._storeys.members) or solution.slack is None or solution.lifted is None:
            return np.inf
        if solution.slack[:, self._cases].any() or solution.lifted[:, self._cases].any():
            return solution.critical_factor
        return np.inf

    def _amplify_what_holds(self) -> None:
        """A length from a mode that sways covers its own member, such as a mast, but not the beam under it."""
        if self._is_envelope or self.blocks[0].is_second_order:
            return
        struts = self._struts
        found = self.strut_forces
        compression = struts.greatest(self.compression.max(axis=1))
        is_near = found.critical < self._rules.stiff_enough * compression
        sways = is_near & (found.has_soft_holds | struts.is_cantilever)
        is_covered = np.zeros(struts.parts.geometry.member_count, dtype=bool)
        is_covered[struts.parts.member[sways[struts.of_part].any(axis=0)]] = True
        if is_covered.all() or not is_covered.any():
            return
        states = self._in_second_order()
        if not states:
            return
        self.description = f"Some members sway as they buckle, so the forces come from {self._rules.method()}."
        if is_one_sided(self._response.model):  # its linear solution has every bar and support acting
            self.blocks = list(states)
        else:
            self.blocks = [MixedStates(each, is_covered) for each in states]
            self.description += " Those members keep their first-order forces, as their lengths allow for it."

    def _in_second_order(self) -> list[LeaningStates]:
        """None of them, and a `failure`, if the frame cannot carry a case."""
        rules = self._rules
        members = self._members_in_twin()
        try:
            return leaning_states(self._response, self._cases, self._storeys, rules, self._lean, members)
        except CollapseError as error:
            case = error.cases[0]
            self.failure = (
                f"its forces are not real ones, because the frame cannot carry case {case} in {rules.method()}; "
                "brace the frame, or make it stiffer"
            )
            return []

    def _members_in_twin(self) -> Members:
        members = self._response.model.members
        squash_shares = np.nan_to_num(self._member_compression / (members.A * members.properties["yield_stress"]))
        softening = self._rules.bending_factors(squash_shares)
        about_minor = members.array("EIy") * softening * self._gains_from_braces(softening)
        return members.with_arrays({"EIy": about_minor, "EIz": members.array("EIz") * softening})

    def _gains_from_braces(self, softening: Floats) -> Floats:
        """The analysis has no braces. A member that needs its own is stiffened instead, by no more than they give."""
        struts = self._struts
        gains = np.ones(len(softening))
        if XZ_PLANE not in struts.planes or not np.any(struts.braces):
            return gains
        members = struts.parts.member
        of_part = struts.of_part[XZ_PLANE.number]
        lengths = self._response.layout.buckling_lengths.lengths[XZ_PLANE.number, members]
        bays = struts.length * np.where(struts.is_cantilever, 2, 1) * ~struts.is_held_all_along
        euler_loads = np.pi**2 * (self._response.model.members.array("EIy") * softening)[members] / lengths**2
        compression = self._member_compression[members] * self._rules.load_factor / self._rules.stiffness_factor
        needed = compression / (BRACED_SHARE * euler_loads)
        np.fmax.at(gains, members, np.minimum(needed, (lengths / bays[of_part]) ** 2))
        return gains

    def _amplify(self, factor: float) -> None:
        """Such cases have no second order."""
        if factor < LEAST_FOR_AMPLIFYING:
            self.failure = (
                f"the frame's critical factor for sway is about {factor:.3g} in the moving or seismic cases, and under "
                f"{LEAST_FOR_AMPLIFYING} their forces cannot be amplified; brace the frame, or make it stiffer"
            )
            return
        self._gain = 1 / (1 - 1 / factor)
        self.blocks = [self.amplified(states) for states in self.blocks]
        self.description = (
            f"{self._opening} a first-order analysis, times {self._gain:.3g} for the frame's sway. "
            "Its columns have the lengths of their sway modes."
        )

    @property
    def _lean(self) -> float:
        return self._rules.lean(self._storeys.frame_height * self._units.per_model_length)

    @cached_property
    def _member_compression(self) -> Floats:
        """The greatest along each."""
        greatest = np.zeros(self._response.system.geometry.member_count)
        np.maximum.at(greatest, self._struts.parts.member, self.compression.max(axis=1))
        return greatest

    @property
    def _mean_compression(self) -> Floats:
        parts = self._struts.parts
        totals = np.bincount(parts.member, self.compression.mean(axis=1) * parts.length)
        return totals / parts.geometry.flexible_lengths

    @cached_property
    def _storeys(self) -> StoreyColumns:
        return StoreyColumns(self._response, self._struts, self.compression)

    @cached_property
    def _tilts(self) -> Tilts:
        return Tilts(self._response.system, self._storeys)

    @cached_property
    def _stiffness(self) -> Matrix:
        return joint_stiffness(self._response, self._cases or self._response.model.cases.standing())
