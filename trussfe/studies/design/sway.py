"""Which analysis gives design its forces, and the critical forces that go with it.

A frame's sway is allowed for once: in the forces, by a second-order analysis, or else in the buckling lengths.
"""

from functools import cached_property

import numpy as np

from trussfe.codes.sway_rules import SwayRules
from trussfe.errors import CollapseError
from trussfe.model import Floats
from trussfe.numerics.joint_rows import Matrix
from trussfe.results.standing import StandingResponse
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.lengths.frame_modes import FrameModes, Tilts, joint_stiffness, tilting_factor
from trussfe.studies.design.lengths.shares import StrutForces, strut_forces
from trussfe.studies.design.lengths.storeys import StoreyColumns
from trussfe.studies.design.lengths.struts import StrutTable, greatest_compression
from trussfe.studies.design.states import AmplifiedStates, States

BOWING = 12 / np.pi**2  # the most by which the columns' bowing lowers the factor of a sway
LEAST_FOR_AMPLIFYING = 3  # EN 1993-1-1 5.2.2(5), and B2 = 1.5 in Appendix 7 of AISC 360
NO_SWAY = 1000  # a greater factor is not worth printing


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
        self.compression = greatest_compression(struts.parts, blocks)
        self.is_compressed = bool((self.compression > 0).any()) and not response.solution.by_statics
        self.blocks = blocks
        self.failure = ""
        order = "second" if blocks[0].is_second_order else "first"
        subject = "The forces of moving and seismic cases" if self._is_envelope else "The forces"
        self._opening = f"{subject} come from"
        self.description = f"{self._opening} a {order}-order analysis."
        if self.is_compressed and len(self._storeys.members):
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
        # The codes give a column of such a frame no credit for the restraint of its ends.
        columns = struts.of_part[self._storeys.can_tilt[:, struts.parts.member]]
        found.critical[columns] = np.minimum(found.critical[columns], struts.own_load[columns])
        return found

    def _allow_for_sway(self) -> None:
        rules = self._rules
        factor = self._sway_factor()
        if factor >= NO_SWAY:
            return
        sways = f"The frame's critical factor for sway is about {factor:.3g}"
        if factor >= rules.stiff_enough:
            self.description += (
                f" {sways}, and {rules.stiff_enough:g} is enough to leave the sway to the buckling lengths "
                f"({rules.clause})."
            )
        elif self._is_envelope:
            self._amplify(factor / rules.load_factor)
        else:
            self._analyse_in_second_order(sways)

    def _sway_factor(self) -> float:
        """Low by up to a fifth. Where bars go slack or supports lift, `solve` may know of a worse way to sway."""
        solution = self._response.solution
        factor = tilting_factor(self._response.system, self._stiffness, self._tilts, self._mean_compression) / BOWING
        if solution.slack is None or solution.lifted is None:
            return factor
        if solution.slack[:, self._cases].any() or solution.lifted[:, self._cases].any():
            return min(factor, solution.critical_factor)
        return factor

    def _analyse_in_second_order(self, sways: str) -> None:
        from trussfe.studies.design.leaning import leaning_states  # a stiff frame starts sooner without it

        rules = self._rules
        members = self._response.model.members
        lean = rules.lean(self._storeys.frame_height * self._units.per_model_length)
        squash_shares = np.nan_to_num(self._member_compression / (members.A * members.properties["yield_stress"]))
        try:
            self.blocks = leaning_states(self._response, self._cases, self._storeys, rules, lean, squash_shares)
        except CollapseError as error:
            cause = str(error).splitlines()[0].partition(" cannot be carried")[0].removeprefix("Case ")
            self.description += f" {sways}, and it does not stand in {rules.method()}."
            self.failure = (
                f"its forces are not real ones, because the frame cannot carry case {cause} in {rules.method()}; "
                "brace the frame, or make it stiffer"
            )
            return
        self._is_sway_in_forces = True
        self.description = (
            f"{sways}, so the forces come from {rules.method()}. "
            f"A case with no sway of its own leans by 1/{1 / lean:.0f}."
        )

    def _amplify(self, factor: float) -> None:
        """Such cases have no second order."""
        if factor < LEAST_FOR_AMPLIFYING:
            self.failure = (
                f"the frame's critical factor for sway is about {factor:.3g} in the moving or seismic cases, and under "
                f"{LEAST_FOR_AMPLIFYING} their forces cannot be amplified; brace the frame, or make it stiffer"
            )
            return
        gain = 1 / (1 - 1 / factor)
        self.blocks = [AmplifiedStates(states, gain, self._storeys.members) for states in self.blocks]
        self.description = (
            f"{self._opening} a first-order analysis, times {gain:.3g} for the frame's sway. "
            "Its columns have the lengths of their sway modes."
        )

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
