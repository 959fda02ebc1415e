"""The fields of cards that are read, but whose values no result needs."""

from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.unused import Unused

# NASTRAN gives these no meaning, so a value there has slipped from another field.
_ALWAYS_BLANK = {
    "GRDSET": (0, 2, 3, 4),
    "BAROR": (0, 2, 3),
    "BEAMOR": (0, 2, 3),
    "CONM2": (7,),
    "PBAR": (7,),
    "PBARL": (4, 5, 6, 7),
    "PBEAML": (4, 5, 6, 7),
}
_HARMLESS = {
    "GRID": {"superelement": range(7, 8)},
    "GRDSET": {"superelement": range(7, 8)},
    "PROD": {"stress coefficient": range(4, 5)},
    "CONROD": {"stress coefficient": range(6, 7)},
    "PBAR": {"stress points": range(8, 16)},
    "MAT1": {"thermal expansion": range(5, 7), "damping": range(7, 8), "stress limits": range(8, 12)},
    "GRAV": {"superelement flag": range(6, 7)},
}


def check_spare_fields(card: Card, unused: Unused) -> None:
    """Raises for a value in a field that must be blank, and names the harmless fields that are not zero."""
    for field in _ALWAYS_BLANK.get(card.name, ()):
        if card.text(field) and card.real(field):
            raise card.misfit(field, "nothing")
    for meaning, fields in _HARMLESS.get(card.name, {}).items():
        name_if_given(card, fields, meaning, unused)


def name_if_given(card: Card, fields: range, meaning: str, unused: Unused) -> None:
    if any(card.text(field).strip("+-0.E") for field in fields):
        unused.add(f"the {meaning} of {card.name}", card.place)
