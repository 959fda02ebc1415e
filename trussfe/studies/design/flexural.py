"""The compression at which each part buckles by bending, about each of its axes, and the forces that go with that."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from trussfe.codes.sway_rules import SwayRules
from trussfe.elements.actions import XZ_PLANE, Plane
from trussfe.model import Bools, Floats, Ints
from trussfe.results.standing import StandingResponse
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.bracing import Bracing
from trussfe.studies.design.lengths.struts import StrutTable
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.states import States
from trussfe.studies.design.survey import Survey
from trussfe.studies.design.sway import FrameAnalysis

FROM_THE_MODES = (
    "Buckling lengths come from the structure's buckling modes, with each member under the most compression that any "
    "of the cases gives it. What holds a member is checked for its stiffness, but not for the force of bracing it."
)
RESTRAINED = 1.01  # times the Euler load: less is not worth a word


class CriticalForces(NamedTuple):
    """In one plane. The arrays are (states, parts), or can be broadcast to that."""

    force: Floats  # in the part, when it buckles; infinite if it cannot. Each section's length follows from it
    sways: Bools
    segments: Segments  # between the holds in this plane


class FlexuralStability:
    """The cases that stand still share one analysis and one set of lengths, and those that vary share another."""

    def __init__(
        self,
        response: StandingResponse,
        parts: Parts,
        bracing: Bracing,
        blocks: list[States],
        rules: SwayRules,
        units: WorkingUnits,
    ) -> None:
        """`blocks` has the states of the model's own analysis."""
        self._response = response
        self._model = response.model
        self._bracing = bracing
        self._struts = StrutTable(response, parts, bracing.braces)
        self._segments = self._struts.segments
        self._strut_part = np.arange(len(parts))  # for each part, the one of the struts' own that it lies in
        self._analyses: dict[bool, FrameAnalysis] = {}  # by whether their states are envelopes
        for is_envelope in False, True:
            own = [states for states in blocks if states.is_envelope == is_envelope]
            if own:
                self._analyses[is_envelope] = FrameAnalysis(response, self._struts, own, rules, units)

    @property
    def blocks(self) -> list[States]:
        """The states to design for."""
        return [states for analysis in self._analyses.values() for states in analysis.blocks]

    @property
    def failures(self) -> list[str]:
        """Why no member can pass."""
        return [analysis.failure for analysis in self._analyses.values() if analysis.failure]

    def on_other_parts(self, parts: Parts, bracing: Bracing) -> "FlexuralStability":
        """The same analyses and lengths, for the same members cut at other loads."""
        other = copy(self)
        other._bracing = bracing
        other._segments = StrutTable(self._response, parts, bracing.braces).segments
        other._strut_part = self._struts.parts.at(parts.member, (parts.start + parts.end) / 2)
        return other

    def amplified(self, states: States) -> States:
        """Real states of a case that varies, allowing for sway as its envelope does."""
        return self._analysis_of(states).amplified(states)

    def shortest_span(self, members: Ints) -> float:
        """Between the holds in the plane of bending, among these members."""
        return float(self._struts.segments[0].length[np.isin(self._struts.parts.member, members)].min())

    def assumptions(self) -> Iterator[str]:
        for analysis in self._analyses.values():
            if analysis.is_compressed:
                yield analysis.description
                yield FROM_THE_MODES

    def critical_forces(self, survey: Survey, plane: Plane) -> CriticalForces:
        struts = self._struts
        if plane not in struts.planes:  # `lateral` finds this force
            return CriticalForces(np.full((1, 1), np.inf), np.zeros((1, 1), bool), self._bracing.sideways)
        found = self._analysis_of(survey.states).strut_forces
        forces = np.where(struts.is_held_all_along, np.inf, found.critical)
        of_part = struts.of_part[None, plane.number, self._strut_part]
        return CriticalForces(forces[of_part], found.has_soft_holds[of_part], self._segments[plane.number])

    def notes(self, states: States, part: int) -> list[str]:
        """For a sheet: which analysis gave the forces, and how the part's buckling lengths were found."""
        analysis = self._analysis_of(states)
        part = int(self._strut_part[part])
        notes = [analysis.description]
        if analysis.compression[part].max() > 0:
            steel = self._model.steel
            member = self._struts.parts.member[part]
            stated_lengths = {"major": steel.buckling_length_major, "minor": steel.buckling_length_minor}
            for plane, (axis, stated) in enumerate(stated_lengths.items()):
                is_stated = stated is not None and not np.isnan(stated[member])
                origin = "is the one that the model states" if is_stated else self._origin(analysis, plane, part)
                notes.append(f"The buckling length about the {axis} axis {origin}.")
        return notes

    def _analysis_of(self, states: States) -> FrameAnalysis:
        return self._analyses[self._model.cases[int(states.cases[0])].varies]

    def _origin(self, analysis: FrameAnalysis, plane: int, part: int) -> str:
        struts = self._struts
        if plane == XZ_PLANE.number and XZ_PLANE not in struts.planes:
            return "comes from the span's buckling out of the plane, between its sideways holds"
        strut = struts.of_part[plane, part]
        found = analysis.strut_forces
        length = self._model.units.with_label(f"{struts.length[strut]:.4g}", "x")
        if struts.is_held_all_along[strut]:
            return "allows for its being held all along"
        if found.has_soft_holds[strut]:
            return "comes from a buckling mode of the structure in which its ends move sideways"
        if struts.is_bar[strut]:
            return "is the bar's own length"
        if struts.is_cantilever[strut]:
            return f"is that of a cantilever of {length}"
        if found.critical[strut] > RESTRAINED * struts.own_load[strut]:
            return f"comes from a buckling mode in which its ends, {length} apart, are held and restrained"
        return f"is that of a pinned strut over the {length} between its holds"
