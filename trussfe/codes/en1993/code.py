"""The order of the checks, what they leave out, and what they assume."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.codes.checks import Check, Omission, SteelCode
from trussfe.codes.demand import CrossSection, Demand, InternalForces, Steel
from trussfe.codes.en1993.beam_columns import BeamColumn, Ingredients, in_plane_usage
from trussfe.codes.en1993.beams import Beam
from trussfe.codes.en1993.cross_section import SectionChecks
from trussfe.codes.en1993.effective import Effective
from trussfe.codes.en1993.struts import Struts
from trussfe.codes.en1993.sway import SwayImperfections
from trussfe.codes.en1993.symbols import DesignForces, MaterialFactors, Member
from trussfe.codes.terms import Term, fact, given
from trussfe.model import Floats
from trussfe.model.properties import FORCE

STRONGEST_STEEL = 460  # N/mm²: stronger ones belong to EN 1993-1-12

_ASSUMED_OF_SHAPES = {
    "angle": "An angle is loaded through its centroid. One that is bolted by a single leg carries less.",
    "double_angle": "Paired angles are joined at most 15 times their least radius of gyration apart (6.4.4).",
    "channel": "The loads across a channel pass through its shear centre, or something keeps it from twisting.",
}


class Eurocode(SteelCode):
    is_always_metric = True

    def __init__(self, name: str, options: Mapping[str, float | str]) -> None:
        self.name = name
        self.sway_rules = SwayImperfections()
        self._factors = MaterialFactors.of(options)
        self._lateral_torsional = str(options["lateral_torsional"])

    def checks(self, demand: Demand) -> Iterator[Check | Omission]:
        member = Member(demand.section, demand.steel)
        forces = DesignForces(demand.forces)
        compression = given("N_max", demand.greatest_compression, FORCE, "greatest compression between the holds")
        effective = Effective(member, compression, _sags(member, demand.forces))
        struts = Struts(member, effective.area, demand)
        beam = Beam(member, effective, demand.lateral, self._lateral_torsional)

        yield beam.check(forces, self._factors)  # first, so that it gives its Mcr if it ties with the section
        yield from SectionChecks(member, effective, forces, self._factors).checks()
        yield from struts.checks(forces, self._factors)
        found = Ingredients(demand, member, effective, forces, self._factors, struts, beam, compression)
        yield from BeamColumn(found).checks()
        yield from _omissions(member, effective, demand.forces)

    def section_usage(self, section: CrossSection, steel: Steel, forces: InternalForces) -> Floats:
        member = Member(section, steel)
        compression = given("N_max", -forces.N.clip(max=0), FORCE)
        effective = Effective(member, compression, _sags(member, forces))
        return in_plane_usage(member, effective, DesignForces(forces)).value

    def assumptions(self, demand: Demand) -> Iterator[str]:
        section = demand.section
        forces = demand.forces
        if (np.isnan(section.net_area) & (forces.N > 0)).any():
            yield "A member in tension has no bolt holes, unless it has a `net_area`."
        if section.kind in ("I", "channel", "box") and forces.V_major.any():
            yield "Webs have stiffeners where a support or a heavy load would crush them (EN 1993-1-5, section 6)."
        if section.kind == "I" and np.any(section.dimensions.get("r", 0.0) == 0):
            yield "An I section without a root radius `r` is welded."
        if section.kind in ("box", "tube") and not section.finish:
            yield "A hollow section that is typed by its dimensions buckles as a cold-formed one does, on curve c."
        if section.kind in _ASSUMED_OF_SHAPES:
            yield _ASSUMED_OF_SHAPES[section.kind]


def make_code(name: str, options: Mapping[str, float | str]) -> Eurocode:
    return Eurocode(name, options)


def _sags(member: Member, forces: InternalForces) -> Term:
    """Only a tee's class depends on it."""
    compresses_flange = forces.M_major >= 0 if member.kind == "tee" else True
    return fact(compresses_flange, "the stem is in tension", "the stem is compressed")


def _omissions(member: Member, effective: Effective, forces: InternalForces) -> Iterator[Omission]:
    is_compressed = (forces.N < 0) | (forces.M_major != 0) | (forces.M_minor != 0)
    yield Omission(
        is_compressed & (member.fy.value > STRONGEST_STEEL),
        f"EN 1993-1-1 does not cover a yield stress over {STRONGEST_STEEL} MPa; check it by EN 1993-1-12",
    )
    if member.kind == "tube":
        yield Omission(
            is_compressed & (effective.class_in_compression.value == 4),
            "its wall is in class 4, and needs the shell buckling check of EN 1993-1-6; choose a thicker tube",
        )
    if member.kind == "I" and effective.plates:
        flange, web = effective.plates
        areas = web.width.value * web.thickness.value / (member.size("b").value * flange.thickness.value)
        yield Omission(
            (forces.M_major != 0) & (web.slenderness.value > 0.4 * member.E.value / member.fy.value * np.sqrt(areas)),
            "its web is so thin that the flange may buckle into it (EN 1993-1-5, section 8); choose a thicker web",
        )
