"""The catalogue's sections, in the unit and under the column names that a model uses."""

from trussfe.catalogue import matching_sections, similar_sections
from trussfe.catalogue.named import FAMILIES
from trussfe.errors import ModelError, listed, printable
from trussfe.model.properties import SECTION_PROPERTIES
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.units import UnitSystem

COLUMN_POWERS = {name: declared.quantity.length for name, declared in SECTION_PROPERTIES.items()}


def sections(pattern: str = "*", length: str = "m") -> dict[str, dict[str, float]]:
    """The properties of the catalogue's sections, by name, in powers of the unit `length`.

    `pattern` is a name such as `IPE 300`, a family such as `IPE`, or a pattern such as `W12*`. Raises `ModelError`
    if nothing matches.
    """
    metre = _metre_in(length)
    found = matching_sections(pattern)
    if not found:
        raise ModelError(printable(f"no section in the catalogue matches {quoted(pattern)}; {_remedy(pattern)}"))
    listing = {}
    for section in found:
        properties = section.scaled(metre).properties
        listing[section.name] = {name: _rounded(value) for name, value in properties.items()}
    return listing


def _metre_in(length: str) -> float:
    units = UnitSystem()
    try:
        units.declare("length", length)
    except Unreadable as error:
        raise ModelError(printable(f"length: {error}")) from None
    return units.size("m") or 1.0


def _remedy(pattern: str) -> str:
    similar = " or ".join(map(quoted, similar_sections(pattern)))
    if similar:
        return f"did you mean {similar}?"
    return f"the families are {listed(FAMILIES, len(FAMILIES))}, and * stands for any text"


def _rounded(value: float) -> float:
    """To twelve digits, so that a published 204 in^4 does not come back from metres as 203.99999999999997."""
    return float(f"{value:.12g}")
