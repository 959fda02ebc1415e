"""The properties that the rows of one table give: those that are typed, and those of their shapes."""

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats, Shape
from trussfe.model.properties import FOR_STRENGTH, PROPERTIES, SECTION_MODULI, SHAPE_DIMENSIONS
from trussfe.model.rigidities import BENDING_Y, BENDING_Z, TORSION
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.tables.raw import InputTable

MODULUS_UNKNOWN = MessageKind(
    "section-modulus-unknown",
    "note",
    "A section's second moment of area was replaced, so its section modulus and bending stress are not known.",
)

SMALLEST = 1e-100  # of a stiffness or a size

# By property, with NaN where a row has none. The column `shape` has numbers in `PropertyReader.shapes`.
PropertyColumns = dict[str, Floats]


class PropertyReader:
    """`with_shear` says whether shapes and catalogue sections bring their shear areas."""

    def __init__(self, members: MemberColumns, with_shear: bool) -> None:
        self.members = members
        self.values = members.values
        self.with_shear = with_shear
        self.shapes: list[Shape] = []  # all that have been read

    def given_in(self, table: InputTable) -> PropertyColumns:
        """What a row types wins over what its shape gives."""
        typed = {name: self._typed(table, name) for name in PROPERTIES if name in table.names}
        if table.names.keys().isdisjoint(["shape", *SHAPE_DIMENSIONS]):
            return typed
        from trussfe.reading.building.members.shapes import read_shapes

        of_shapes = read_shapes(table, self.shapes, self.with_shear, self.values)
        if not of_shapes:
            return typed
        self._drop_stale_moduli(table, typed, of_shapes)
        for rigidity in (BENDING_Z, BENDING_Y, TORSION):
            if rigidity.direct in typed:
                of_shapes[rigidity.of_section][np.isfinite(typed[rigidity.direct])] = np.nan
        columns = typed | of_shapes
        for name in typed.keys() & of_shapes.keys():
            columns[name] = np.where(np.isnan(typed[name]), of_shapes[name], typed[name])
        return columns

    def _typed(self, table: InputTable, name: str) -> Floats:
        is_own = table is self.members.table  # where `L` has a meaning
        numbers = self.members.own_numbers(name) if is_own else self.values.numbers(table, name)
        if name == "alpha":  # some materials shrink when heated
            return numbers
        if name == "nu":
            wrong = (numbers <= -1) | (numbers > 0.5)
            rule = "must be above -1 and at most 0.5; correct it"
        elif name == "unit_weight":
            wrong = numbers < 0
            rule = "cannot be negative; weight acts downwards by itself"
        elif name == "Iw":
            wrong = numbers < 0
            rule = "cannot be negative; correct it"
        else:
            wrong = numbers < SMALLEST
            rule = "must be positive; correct it, since a cell that is left empty takes any default"
        report = self.values.report
        report.error_rows(wrong, table.at(name), lambda row: f"{name} is {table.text(name, row)}, but {rule}")
        return numbers

    def _drop_stale_moduli(self, table: InputTable, typed: PropertyColumns, of_shapes: PropertyColumns) -> None:
        """A shape's section modulus does not go with another I that is typed beside it."""
        for name, modulus in SECTION_MODULI.items():
            if modulus.inertia not in typed:
                continue
            stale = is_another(typed[modulus.inertia], of_shapes[modulus.inertia]) & ~table.given(name)
            of_shapes[name][stale] = np.nan
            if stale.any() and name not in FOR_STRENGTH:
                place = table.place(modulus.inertia, int(stale.argmax()))
                self.values.report.add(MODULUS_UNKNOWN, place, no_modulus(name, "this shape"))


def is_another(inertia: Floats, original: Floats) -> Bools:
    """Whether it differs by more than rounding or a root radius, so that the section's modulus does not go with it."""
    return np.abs(inertia / original - 1) > 0.05


def no_modulus(modulus: str, whose: str) -> str:
    inertia = SECTION_MODULI[modulus].inertia
    return f"{inertia} is replaced for {whose}, so {modulus} is unknown; for a bending stress, give it beside {inertia}"
