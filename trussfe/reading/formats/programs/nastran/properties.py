"""The properties of rods and beams, and their materials."""

from typing import NamedTuple

from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.fields import name_if_given
from trussfe.reading.formats.programs.nastran.shapes import SHAPES, LibrarySection, shaped

PROPERTY_CARDS = {"CROD": ["PROD"], "CTUBE": ["PTUBE"], "CBAR": ["PBAR", "PBARL"], "CBEAM": ["PBEAM", "PBEAML"]}

_STATIONS = ("YES", "YESA", "NO")
_TAPERED = "is tapered, but a member must have one section; model it with several prismatic beams"

# The fields of a PBEAM's last two lines that must be zero, counted from the first shear factor.
_NOT_REPRESENTED = {
    "shear relief, S1 or S2": [2, 3],
    "a nonstructural mass off its axis, NSI, M1 or M2": [4, 5, 8, 9, 10, 11],
    "a warping coefficient, CW": [6, 7],
    "a neutral axis off its shear centre, N1 or N2": [12, 13, 14, 15],
}


class ElementProperty(NamedTuple):
    card: Card
    section: LibrarySection
    E: float
    G: float
    density: float  # before WTMASS

    @property
    def mass(self) -> float:
        """Per length, with NSM."""
        return self.density * self.section.A + self.section.nonstructural_mass

    @property
    def twists(self) -> bool:
        return self.G * self.section.J > 0


def read_property(card: Card, bulk: Bulk) -> ElementProperty:
    """Of a property card, or of a CONROD."""
    material_field = 3 if card.name == "CONROD" else 1
    material = bulk.named_by(card, card.integer(material_field), "material")[0]
    section = _SECTIONS[card.name](card)
    if min(section) < 0:
        raise card.refusal("has a negative property; correct it")
    if card.name == "PBEAM" and card.text(8) not in _STATIONS:
        name_if_given(card, range(8, 16), "stress points", bulk.unused)
    if section.nonstructural_mass and not section.A:
        raise card.refusal("has a mass but no area; give it an area")
    E, G = _moduli(material)
    return ElementProperty(card, section, E, G, density=material.real(4))


def _moduli(material: Card) -> tuple[float, float]:
    """One blank among E, G and NU follows from the other two. With two blanks, both are 0."""
    E, G, nu = material.vector(1).tolist()
    if material.text(3) and nu > -1:
        if not material.text(1):
            E = 2 * (1 + nu) * G
        elif not material.text(2):
            G = E / (2 * (1 + nu))
    if E <= 0 or G < 0 or nu <= -1:
        raise material.refusal("needs a positive E, a G that is not negative, and NU above -1; correct it")
    return E, G


def _rod(card: Card) -> LibrarySection:
    """A PROD or a CONROD ends with A, J, C and NSM."""
    area = 4 if card.name == "CONROD" else 2
    return LibrarySection(A=card.real(area), J=card.real(area + 1), nonstructural_mass=card.real(area + 3))


def _tube(card: Card) -> LibrarySection:
    diameter = card.real(2, None)
    diameter_at_end = card.real(5)
    if diameter_at_end not in (0, diameter):
        raise card.refusal(_TAPERED)
    wall = card.real(3) or diameter / 2  # with none, it is solid
    ring = shaped(card, "TUBE2", [diameter / 2, wall])
    return LibrarySection(A=ring.A, J=ring.J, nonstructural_mass=card.real(4))


def _bar(card: Card) -> LibrarySection:
    _refuse_product_of_inertia(card, 18)
    return LibrarySection(
        A=card.real(2),
        I1=card.real(3),
        I2=card.real(4),
        J=card.real(5),
        K1=card.real(16),
        K2=card.real(17),
        nonstructural_mass=card.real(6),
    )


def _beam(card: Card) -> LibrarySection:
    factors = _after_stations(card)
    card.require_blank(factors + 16)
    _refuse_product_of_inertia(card, 5)
    for what, fields in _NOT_REPRESENTED.items():
        remedy = "set it to 0 if the answer does not depend on it"
        _refuse_any(card, [factors + field for field in fields], what, remedy)
    return LibrarySection(
        A=card.real(2),
        I1=card.real(3),
        I2=card.real(4),
        J=card.real(6),
        K1=card.real(factors, blank=1.0),
        K2=card.real(factors + 1, blank=1.0),
        nonstructural_mass=card.real(7),
    )


def _after_stations(card: Card) -> int:
    """The field of a PBEAM's first shear factor. Raises unless every station has the section of the first line.

    After that line come stress points, which may be left out; then any stations, of which some have stress points too.
    """
    start = 8 if card.text(8) in _STATIONS else 16
    while card.text(start) in _STATIONS:
        for field in range(2, 8):
            first = card.real(field)
            if card.real(start + field, blank=first) != first:
                raise card.refusal(_TAPERED)
        start += 16 if card.text(start) == "YES" else 8
    return start


def _shape(card: Card) -> LibrarySection:
    """The first line names a group and a shape. Then come its dimensions and NSM, and in a PBEAML any stations."""
    group = card.text(2)
    shape = card.text(3)
    if shape not in SHAPES or group not in ("", "MSCBML0", "MSCBMLO"):
        remedy = f"write the {card.name.removesuffix('L')} that NASTRAN prints for it"
        raise card.refusal(f"has the shape {shape}, but trussfe knows only {', '.join(SHAPES)}; {remedy}")
    values = [card.real(8 + field) for field in range(SHAPES[shape].dimensions + 1)]
    station_size = 2 + len(values)  # SO and X/XB come before the values
    for start in range(8 + len(values), len(card.fields), station_size):
        if card.text(start) not in ("", *_STATIONS):
            raise card.misfit(start, "YES or NO")
        for field, value in enumerate(values, start + 2):
            if card.real(field, blank=value) != value:
                raise card.refusal(_TAPERED)
    *sizes, mass = values
    return shaped(card, shape, sizes)._replace(nonstructural_mass=mass)


def _refuse_product_of_inertia(card: Card, field: int) -> None:
    _refuse_any(card, [field], "a product of inertia, I12", "give I1 and I2 about the principal axes")


def _refuse_any(card: Card, fields: list[int], what: str, remedy: str) -> None:
    if any(map(card.real, fields)):
        raise card.refusal(f"has {what}, which trussfe cannot represent; {remedy}")


_SECTIONS = {
    "PROD": _rod,
    "CONROD": _rod,
    "PTUBE": _tube,
    "PBAR": _bar,
    "PBEAM": _beam,
    "PBARL": _shape,
    "PBEAML": _shape,
}
