"""Whether the section at a plastic hinge is stocky enough to form it."""

import numpy as np

from trussfe.analysis.plastic.mechanism import Yields
from trussfe.catalogue.tapers import sections_at
from trussfe.codes.demand import CrossSection, Steel
from trussfe.codes.en1993.classification import class_in_bending
from trussfe.codes.en1993.plates import plates_of
from trussfe.codes.en1993.symbols import Member
from trussfe.codes.terms import fact, given
from trussfe.model import Floats, Ints, Model
from trussfe.model.properties import FORCE
from trussfe.numerics.arrays import take_rows
from trussfe.reading.values.units import parse_unit
from trussfe.studies.design.families import families_of
from trussfe.system.assembly import System

_STEEL_MODULUS = 210_000  # MPa


def hinge_classes(system: System, hinges: Yields) -> Ints:
    """The class in pure bending, by Table 5.2 of EN 1993-1-1. It is 0 without a shape or a yield stress."""
    model = system.model
    members = model.members
    stresses = _yield_stresses_in_megapascals(model)
    is_checked = np.isin(np.arange(len(members.ids)), hinges.member) & (members.shape >= 0) & ~np.isnan(stresses)
    classes = np.zeros(len(hinges.member), dtype=int)
    for family, in_family in families_of(model, is_checked):
        is_own = in_family[hinges.member]
        own = take_rows(hinges, is_own)
        local = sections_at(members, own.member, own.at / system.geometry.flexible_lengths[own.member])
        # A class depends only on ratios of the dimensions, so they may stay in the model's unit.
        dimensions = {name: local.dimensions[name] for name in family.dimension_names}
        unknown = np.array(np.nan)
        section = CrossSection(family.kind, family.finish, dimensions, local.properties, net_area=unknown)
        member = Member(section, Steel(family.grade, unknown, unknown, stresses[own.member], unknown))
        sags = fact(own.amount > 0, "it sags", "it hogs")
        classes[is_own] = class_in_bending(member, plates_of(member), member.y, given("N", 0.0, FORCE), sags).value
    return classes


def _yield_stresses_in_megapascals(model: Model) -> Floats:
    """Without units, that of a steel which yields at the same strain."""
    stresses = model.members.properties["yield_stress"]
    labels = model.units.labels
    if not {"force", "length"} <= labels.keys():
        return _STEEL_MODULUS * stresses / model.members.E
    return stresses * parse_unit(labels["force"]).size / parse_unit(labels["length"]).size ** 2 / 1e6
