"""The members in exact numbers."""

from dataclasses import replace
from typing import Any

import numpy as np

from trussfe.errors import ModelError
from trussfe.messages import Messages
from trussfe.model import Bools, Floats, Members
from trussfe.model.arrays import is_unknown
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.model.rigidities import (
    AXIAL,
    BENDING_Y,
    BENDING_Z,
    RIGIDITIES,
    SHEAR_Y,
    SHEAR_Z,
    TORSION,
    WEIGHT,
    Rigidity,
    finite_size,
    rigidities,
    shear_modulus,
)
from trussfe.reading.building.build import Reading
from trussfe.reading.building.exact.properties import DIGITS, ExactProperties, agreeing
from trussfe.reading.building.exact.values import ExactValues
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.members.ends import SIDES, SPRING_ROTATIONS
from trussfe.reading.tables.report import quoted

_TOLERANCE = 10.0 ** (2 - DIGITS)  # between a rigidity from a rounded property and its float


class ExactMembers:
    def __init__(self, reading: Reading, geometry: InputGeometry, values: ExactValues) -> None:
        self.model = reading.model
        self.floats = reading.model.members
        self.columns = reading.properties.columns
        self.geometry = geometry
        self.values = values
        self.field = values.field
        self.properties = ExactProperties(reading, geometry.lengths, values)

    def members(self) -> Members:
        """What has no closed form is NaN, unless the analysis needs it: then something stands in for it."""
        self._refuse_angles_that_bend()
        needed = self._needed_rigidities()
        self._add_stand_ins(needed)
        found = self._rigidities()
        arrays: dict[str, Any] = {}
        for rigidity in RIGIDITIES:
            arrays[rigidity.name] = self._checked(rigidity.name, found[rigidity.name], needed[rigidity])
        return replace(
            self.floats,
            **arrays,
            properties=self._kept_properties(),
            end_springs=self._end_springs(),
            roll=self._roll(),
            toward=self._toward(),
        )

    def notes(self) -> Messages:
        return self.properties.notes()

    def _refuse_angles_that_bend(self) -> None:
        angles = np.flatnonzero(self.floats.section_turns)
        if len(angles):
            raise ModelError(
                f"{self.floats.places[angles[0]]}: exact answers cannot be found with an angle that bends, since its "
                "principal axes have no short formula; solve the model in decimals, or give the angle 'type: bar'"
            )

    def _rigidities(self) -> dict[str, Floats]:
        found = rigidities(self.properties.columns, self.geometry.lengths, self.floats.is_bar, self.model.dimension)
        return {name: self.columns.same(values) for name, values in found.items()}

    def _needed_rigidities(self) -> dict[Rigidity, Bools]:
        """The members whose analysis uses each."""
        every = np.ones(len(self.floats.ids), bool)
        bends = ~self.floats.is_bar
        bends_in_space = bends & (self.model.dimension == 3)
        return {
            AXIAL: every & (self.model.type != "beam"),
            BENDING_Y: bends_in_space,
            BENDING_Z: bends,
            TORSION: bends_in_space,
            SHEAR_Y: bends,
            SHEAR_Z: bends_in_space,
            WEIGHT: every,
        }

    def _add_stand_ins(self, needed: dict[Rigidity, Bools]) -> None:
        """For the section properties that the needed rigidities come from, and those that give the stresses."""
        for rigidity, members in needed.items():
            floats = getattr(self.floats, rigidity.name)
            self._stand_in(rigidity.of_section, members & np.isfinite(floats) & (floats != 0), unless=rigidity.direct)
        self._stand_in(STRESS_MODULUS_Y, needed[BENDING_Y])
        self._stand_in(STRESS_MODULUS_Z, needed[BENDING_Z])
        self._stand_in("A", needed[WEIGHT])

    def _stand_in(self, name: str, members: Bools, unless: str = "") -> None:
        """`unless` is a column that takes its place wherever that is known."""
        if unless in self.properties.columns:
            members = members & is_unknown(self.properties.columns[unless])
        for member in np.flatnonzero(members).tolist():
            self.properties.stand_in(name, member)

    def _checked(self, name: str, exact: Floats, needed: Bools) -> Floats:
        """A rigidity, wherever it agrees with its float. What is not finite stays a float."""
        floats = getattr(self.floats, name)
        checked = floats.astype(object)
        for member in np.flatnonzero(np.isfinite(floats)).tolist():
            value = exact[member] if floats[member] else self.field.zero
            checked[member] = agreeing(value, floats[member], _TOLERANCE)
            if needed[member] and is_unknown(checked[member]):
                raise ModelError(
                    f"{self.floats.places[member]}: the {name} of member {quoted(self.floats.ids[member])} has no "
                    "exact value; type it, or solve in numbers"
                )
        return checked

    def _kept_properties(self) -> dict[str, Floats]:
        exact = self.properties.columns
        kept = {}
        for name, floats in self.floats.properties.items():
            kept[name] = finite_size(exact[name]) if name in exact else floats.astype(object)
        if "nu" in exact:
            kept["G"] = shear_modulus(exact)
        return kept

    def _end_springs(self) -> Floats:
        springs = self.floats.end_springs.astype(object)
        for member, side, axis in np.argwhere(np.isfinite(self.floats.end_springs)).tolist():
            springs[member, side, axis] = self._cell(f"k{SPRING_ROTATIONS[axis]}_{SIDES[side]}", member)
        return springs

    def _roll(self) -> Floats:
        roll = self.field.zeros(len(self.floats.ids))
        for member in np.flatnonzero(self.floats.roll).tolist():
            roll[member] = self._cell("roll", member)
        return roll

    def _toward(self) -> Floats:
        toward = self.field.zeros(len(self.floats.ids), 3)
        for member in np.flatnonzero(self.floats.toward.any(axis=1)).tolist():
            toward[member] = self._aim(member)
        return toward

    def _aim(self, member: int) -> Floats:
        """From the member's start to the node that it names, or along the axis that it names."""
        direction = self.floats.toward[member]
        table, row = self.columns.source("toward", member)
        node = self.geometry.nodes.rows(table.texts("toward")[[row]])[0]
        start = self.geometry.ends[member, 0]
        samples = self.model.nodes.coordinates
        is_axis = node < 0 or (samples[node] - samples[start] != direction).any()
        if is_axis:
            return self.field.array(direction)
        return self.geometry.coordinates[node] - self.geometry.coordinates[start]

    def _cell(self, name: str, member: int) -> Any:
        table, row = self.columns.source(name, member)
        return self.values.cell(table, name, row, self.geometry.lengths[member])
