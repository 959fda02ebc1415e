"""The compression at which each part buckles by bending, about each of its axes, and the forces that go with that."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.sway_rules import SwayRules
from trussfe.elements.actions import XZ_PLANE, Plane
from trussfe.model import Bools, Floats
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
        self._model = response.model
        self._bracing = bracing
        self._struts = StrutTable(response, parts, bracing.braces)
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

    def assumptions(self) -> Iterator[str]:
        for analysis in self._analyses.values():
            if analysis.is_compressed:
                yield analysis.description
                yield FROM_THE_MODES

    def critical_forces(self, survey: Survey, plane: Plane) -> CriticalForces:
        struts = self._struts
        if plane not in struts.planes:  # `lateral` finds this force
            return CriticalForces(np.full((1, 1), np.inf), np.zeros((1, 1), bool), self._bracing.sideways)
        found = self._analyses[survey.states.is_envelope].strut_forces
        forces = np.where(struts.is_held_all_along, np.inf, found.critical)
        of_part = struts.of_part[None, plane.number]
        return CriticalForces(forces[of_part], found.has_soft_holds[of_part], struts.segments[plane.number])

    def notes(self, states: States, part: int) -> list[str]:
        """For a sheet: which analysis gave the forces, and how the part's buckling lengths were found."""
        analysis = self._analyses[states.is_envelope]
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

    def _origin(self, analysis: FrameAnalysis, plane: int, part: int) -> str:
        struts = self._struts
        if plane == XZ_PLANE.number and XZ_PLANE not in struts.planes:
            return "comes from the span's buckling out of the plane, between its sideways holds"
        strut = struts.of_part[plane, part]
        found = analysis.strut_forces
        length = f"{struts.length[strut]:.4g} {self._model.units.label('x')}".strip()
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
