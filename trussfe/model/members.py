"""The members: how they are joined and turned, what they are made of, and their rigidities."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints, Places
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.model.sections import Material, Section, Shape

# The properties that formulas call by another name than their column's.
SHORT_NAMES = {"I": "Iz", STRESS_MODULUS_Y: "Wy", STRESS_MODULUS_Z: "Wz"}
BED_COLUMNS = ("foundation_x", "foundation", "foundation_z")  # by local axis
PRESTRESS_COLUMNS = ("unstressed_length", "pretension")
_COLUMN_OF = {short: column for column, short in SHORT_NAMES.items()}


@dataclass(frozen=True, eq=False)
class Members:
    """A property that was not given is NaN: geometry alone is enough to check a model, or to solve it by statics.

    An array that is the same for every member may be a read-only view of one value.
    """

    ids: list[str]
    ends: Ints  # (members, 2): indices of the start and end nodes
    is_bar: Bools  # carries axial force only, as every member of a truss does
    releases: Bools  # (members, 2, 6): local degrees of freedom freed at each end; none for a bar
    end_springs: Floats  # (members, 2, 2): at each end, about local y and z; infinite if fixed, or if released
    only: Ints  # 1 for a bar that carries only tension, -1 for only compression, and otherwise 0
    roll: Floats
    toward: Floats  # (members, 3): a direction in the local x-y plane, on the side of +y; zero if not given
    EA: Floats  # this and the next five are infinite where the member does not deform in that way
    EIy: Floats
    EIz: Floats
    GJ: Floats
    GAy: Floats  # against shear along local y
    GAz: Floats
    weight: Floats  # per length; known for every member if any case has self-weight
    mass_per_length: Floats  # what it carries besides its own mass, in force s^2 / length^2; this weighs nothing
    properties: Mapping[str, Floats]  # each of `MATERIAL_PROPERTIES` and `SECTION_PROPERTIES`, wherever it came from
    shape: Ints  # indexes `shapes`; -1 for none. It is from the member's own row, its section or the defaults
    section: Ints  # indexes `sections`; -1 for none
    material: Ints  # indexes `materials`; -1 for none
    shapes: list[Shape]
    sections: list[Section]  # those of the model's table, and then those that were named from the catalogue
    materials: list[Material]  # likewise
    groups: Mapping[str, Ints]  # the members in each
    places: Places
    # (members, 2, 3): the rigid arm from each node to that end of the member, in global axes. None if there is none.
    offsets: Floats | None = None
    # (members, 3): the stiffness of a bed along each local axis, per length of member. None if there is no bed.
    foundation: Floats | None = None
    # If a grade of steel gives strengths: the ones that were typed, which win over those of any section
    typed_strengths: Mapping[str, Floats] = field(default_factory=dict)
    # The `h`, `b` and `d` at the end, or NaN where one does not change. Empty if no member tapers. The shape, the
    # properties, the rigidities and the weight of a tapered member are those at its start.
    end_dimensions: Mapping[str, Floats] = field(default_factory=dict)
    is_cable: Bools | None = None  # None if there is no cable. A cable is also a bar, with `only` 1
    # As typed, and NaN where one is not. Both are None if no member has either. See `model/prestress.py`.
    unstressed_length: Floats | None = None
    pretension: Floats | None = None

    @cached_property
    def cables(self) -> Ints:
        if self.is_cable is None:
            return np.zeros(0, dtype=int)
        return np.flatnonzero(self.is_cable)

    @property
    def E(self) -> Floats:
        return self.properties["E"]

    @property
    def G(self) -> Floats:
        return self.properties["G"]

    @property
    def unit_weight(self) -> Floats:
        return self.properties["unit_weight"]

    @property
    def A(self) -> Floats:
        return self.properties["A"]

    @property
    def Iy(self) -> Floats:
        return self.properties["Iy"]

    @property
    def Iz(self) -> Floats:
        return self.properties["I"]

    @property
    def Wy(self) -> Floats:
        """The elastic section modulus about local y."""
        return self.properties[STRESS_MODULUS_Y]

    @property
    def Wz(self) -> Floats:
        return self.properties[STRESS_MODULUS_Z]

    @cached_property
    def is_round(self) -> Bools:
        """A circle or a tube, whose stress follows from the resultant moment."""
        round_shapes = [shape.is_round for shape in self.shapes]
        if not any(round_shapes):
            return np.broadcast_to(False, len(self.ids))
        return np.array([*round_shapes, False])[self.shape]  # the last is for -1

    @cached_property
    def has_unsymmetric_shapes(self) -> bool:
        """False only if no member has a channel, a tee or an angle."""
        return not all(shape.is_doubly_symmetric for shape in self.shapes)

    @cached_property
    def is_tapered(self) -> Bools:
        is_tapered = np.zeros(len(self.ids), dtype=bool)
        for sizes in self.end_dimensions.values():
            is_tapered |= ~np.isnan(sizes)
        return is_tapered

    def dimensions_at_end(self, member: int) -> dict[str, float]:
        """Those that change along it."""
        return {
            name: float(sizes[member]) for name, sizes in self.end_dimensions.items() if not np.isnan(sizes[member])
        }

    def has_shape(self, *kinds: str) -> Bools:
        return np.array([*(shape.kind in kinds for shape in self.shapes), False])[self.shape]

    @cached_property
    def principal_angles(self) -> Floats:
        """The roll from an angle's legs to its principal axes. It is 0 for any other member."""
        return np.array([*(shape.principal_angle for shape in self.shapes), 0.0])[self.shape]

    @cached_property
    def section_turns(self) -> Floats:
        """What is added to the roll of an angle that bends, so that its local axes are its principal ones."""
        return np.where(self.is_bar | (self.EIz == np.inf), 0.0, self.principal_angles)

    @cached_property
    def bed_directions(self) -> list[int]:
        """The local axes along which any member has a bed."""
        if self.foundation is None:
            return []
        return np.flatnonzero(self.foundation.any(axis=0)).tolist()

    def bed_moduli(self, members: Ints, directions: Ints | int) -> Floats:
        """Along these local degrees of freedom. It is zero where there is no bed, as it is for any rotation."""
        if self.foundation is None:
            return np.zeros(len(members))
        return np.pad(self.foundation[members], [(0, 0), (0, 3)])[np.arange(len(members)), directions]

    @cached_property
    def section_names(self) -> list[str]:
        return [section.name for section in self.sections]

    @cached_property
    def material_names(self) -> list[str]:
        return [material.name for material in self.materials]

    def array(self, name: str) -> Floats:
        """A field or a property, by its name here or by that of its column."""
        if name in self.properties:
            return self.properties[name]
        return getattr(self, name)

    def with_arrays(self, arrays: Mapping[str, Floats]) -> Members:
        """A copy with these rigidities and properties, by their names here. Neither follows from the other."""
        properties = dict(self.properties)
        others: dict[str, Any] = {}
        for name, values in arrays.items():
            column = _COLUMN_OF.get(name, name)
            if column in properties:
                properties[column] = values
            else:
                others[name] = values
        return replace(self, properties=properties, **others)
