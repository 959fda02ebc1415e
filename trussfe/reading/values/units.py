"""Units of length and force and what follows from them. A short table, because a units library starts too slowly."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from trussfe.model.properties import PROPERTIES, Quantity
from trussfe.reading.tables.report import Unreadable, advice, closest, quoted

Dimension = tuple[float, ...]  # powers of length, force, temperature, angle and time


def _dimension_of(quantity: Quantity) -> Dimension:
    return (quantity.length, quantity.force, quantity.temperature, 0, 0)


NONE: Dimension = (0, 0, 0, 0, 0)
DIMENSIONS: dict[str, Dimension] = {
    "number": NONE,
    "length": (1, 0, 0, 0, 0),
    "displacement": (1, 0, 0, 0, 0),
    "area": (2, 0, 0, 0, 0),
    "inertia": (4, 0, 0, 0, 0),
    "force": (0, 1, 0, 0, 0),
    "moment": (1, 1, 0, 0, 0),
    "stress": (-2, 1, 0, 0, 0),
    "modulus": (-2, 1, 0, 0, 0),
    "force per length": (-1, 1, 0, 0, 0),
    "force per area": (-2, 1, 0, 0, 0),
    "moment per length": (0, 1, 0, 0, 0),
    "moment per radian": (1, 1, 0, -1, 0),
    "angle": (0, 0, 0, 1, 0),
    "rotation": (0, 0, 0, 1, 0),
    "degrees": (0, 0, 1, 0, 0),
    "degrees per length": (-1, 0, 1, 0, 0),
    "time": (0, 0, 0, 0, 1),
    "frequency": (0, 0, 0, 0, -1),
    "acceleration": (1, 0, 0, 0, -2),
    "mass": (-1, 1, 0, 0, 2),
    "mass moment": (1, 1, 0, 0, 2),
    "mass per length": (-2, 1, 0, 0, 2),
    # The properties of sections and materials declare their own.
    **{declared.quantity.name: _dimension_of(declared.quantity) for declared in PROPERTIES.values()},
}


class Unit(NamedTuple):
    size: float  # in metres, newtons, kelvins, radians and seconds
    dimension: Dimension


GRAVITY = 9.80665


def unit_table(number: Callable[[Any], Any], pi: Any) -> dict[str, Unit]:
    """Every unit by name, in the kind of number that `number` makes of a decimal."""
    inch = number(0.0254)
    foot = number(0.3048)
    gravity = number(GRAVITY)
    pound = number(0.45359237) * gravity
    sizes: dict[str, dict[str, Any]] = {
        "length": {
            "m metre metres meter meters": 1.0,
            "mm millimetre millimetres millimeter millimeters": 1e-3,
            "cm": 1e-2,
            "dm": 0.1,
            "km": 1e3,
            "um µm μm": 1e-6,
            "in inch inches": inch,
            "ft foot feet": foot,
            "yd": 3 * foot,
        },
        "force": {
            "N newton newtons": 1.0,
            "daN": 10.0,
            "kN kilonewton kilonewtons": 1e3,
            "MN": 1e6,
            "GN": 1e9,
            "lbf lb lbs": pound,
            "kip kips": 1e3 * pound,
            "kgf": gravity,
            "tf": 1e3 * gravity,
        },
        "stress": {
            "Pa": 1.0,
            "kPa": 1e3,
            "MPa": 1e6,
            "GPa": 1e9,
            "psi": pound / inch**2,
            "ksi": 1e3 * pound / inch**2,
            "psf": pound / foot**2,
            "ksf": 1e3 * pound / foot**2,
        },
        "moment": {"Nm": 1.0, "Nmm": 1e-3, "kNm": 1e3, "kNcm": 10.0, "kNmm": 1.0, "MNm": 1e6},
        "force per length": {"plf": pound / foot, "klf": 1e3 * pound / foot},
        "force per volume": {"pcf": pound / foot**3, "kcf": 1e3 * pound / foot**3},
        "angle": {"rad radian radians": 1.0, "mrad": 1e-3, "deg degree degrees °": pi / 180},
        "degrees": {"K C degC °C": 1.0},
        "time": {"s sec": 1.0},
        "frequency": {"Hz": 1.0},
        "mass": {"kg": 1.0, "t tonne tonnes": 1e3, "lbm": pound / gravity, "slug slugs": pound / foot},
    }
    return {
        name: Unit(number(size), DIMENSIONS[quantity])
        for quantity, of_kind in sizes.items()
        for names, size in of_kind.items()
        for name in names.split()
    }


UNITS = unit_table(float, math.pi)
# Letter case is forgiven, except where it would make another unit: mN, Mm, nm, mPa, and k for a kip.
_ANY_CASE = {name.lower(): name for name in UNITS if name not in ("K", "C", "s", "t")}
# A thickness is often called t and a spacing s, so `10 mm * t` and `5 kN/s` use the parameter, if there is one.
_TIME = 4  # its place in a dimension
_BEFORE_PARAMETERS = {name for name, unit in UNITS.items() if not unit.dimension[_TIME]}
_CASE_MATTERS = {
    "mN": "a small m means milli, so for millinewtons write the value in N; a moment is in N*m",
    "k": "write kip or kN for a force; to multiply by k, write *k and define it under parameters",
    "mn": "write N for newtons, or MN for meganewtons",
    "Mm": "a capital M means mega, so for millimetres write mm",
    "nm": "a small n means nano, so for newton metres write Nm",
    "mPa": "a small m means milli, so for megapascals write MPa",
    "mNm": "a small m means milli, so for millinewton metres write the value in Nm",
}
_FACTOR = re.compile(
    r"\s*(?P<joint>[*/.·⋅-]?)\s*(?P<name>°?[^\W\d_²³⁴]+|°)"
    r"(?:(?:\^|\*\*)(?P<exponent>-?\d)|(?P<suffix>[2-4²³⁴]))?(?![\w(])"
)
_SUPERSCRIPTS = str.maketrans("²³⁴", "234")
_DESCRIPTIONS = {
    "number": "a plain number",
    "degrees": "a temperature",
    "per degree": "a strain per degree",
    "degrees per length": "a temperature per length",
}


def _named(name: str, known: Mapping[str, Unit]) -> Unit | None:
    if name in known:
        return known[name]
    if name in _CASE_MATTERS or name.lower() not in _ANY_CASE:
        return None
    return known[_ANY_CASE[name.lower()]]


def scan_unit(
    text: str, start: int = 0, parameters: Collection[str] = (), known: Mapping[str, Unit] = UNITS
) -> tuple[Unit | None, int]:
    """The longest unit, such as `kN/m^2` or `kip-ft`, that begins at `start`, and where it stops."""
    unit: Unit | None = None
    position = start
    divides = False
    while match := _FACTOR.match(text, position):
        factor = _named(match["name"], known)
        if factor is None:
            break
        if unit is None and match["joint"] not in ("", "/"):
            break
        if divides and match["joint"] != "/":  # kN/m m could be read in two ways
            break
        divides = match["joint"] == "/"
        if match[0].strip("*/- ") in parameters and not _outranks_parameter(match, factor, unit):
            break
        power = int((match["exponent"] or match["suffix"] or "1").translate(_SUPERSCRIPTS))
        if divides:
            power = -power
        size, dimension = unit or Unit(1.0, NONE)
        unit = Unit(size * factor.size**power, combined(dimension, factor.dimension, power))
        position = match.end()
    return unit, position


def _outranks_parameter(match: re.Match[str], factor: Unit, so_far: Unit | None) -> bool:
    """Whether a name that is both a unit and a parameter is the unit here.

    In `10 kN / N` and `2 m * n` the last name is the parameter; in `5 kN/m` it is the unit.
    """
    name = match["name"]
    if so_far is None:
        follows_number = match[0] == f" {name}" and name in UNITS
        return follows_number or name in _BEFORE_PARAMETERS
    cancels = match["joint"] == "/" and so_far.dimension == factor.dimension
    return not cancels and name in _BEFORE_PARAMETERS


def parse_unit(text: str, known: Mapping[str, Unit] = UNITS) -> Unit:
    """The unit that the whole text names. Raises `Unreadable` if it names none."""
    return _usual_unit(text) if known is UNITS else _parsed_unit(text, known)


@lru_cache(maxsize=256)
def _usual_unit(text: str) -> Unit:
    return _parsed_unit(text, UNITS)


def _parsed_unit(text: str, known: Mapping[str, Unit]) -> Unit:
    unit = _whole_unit(text, known)
    if unit is None or not 1e-100 < unit.size < 1e100:
        raise unknown_unit(text)
    return unit


def _whole_unit(text: str, known: Mapping[str, Unit]) -> Unit | None:
    start = 1 if text.startswith("1/") else 0
    unit, end = scan_unit(text, start, known=known)
    return None if text[end:].strip() else unit


def is_unit(text: str) -> bool:
    return _whole_unit(text, UNITS) is not None


def is_like_a_unit(word: str) -> bool:
    """Whether a word that is no unit was more likely meant as one than as a parameter."""
    return word in _CASE_MATTERS or word in ("degF", "ton", "tons") or closest(word, UNITS, 0.82) is not None


def unknown_unit(text: str) -> Unreadable:
    wrong_case = [word for word in re.findall(r"[^\W\d]+", text) if word in _CASE_MATTERS]
    if wrong_case:
        remedy = _CASE_MATTERS[wrong_case[0]]
    elif re.search(r"(°|deg)F", text):
        remedy = "write alpha and every temperature without a unit, in the same degrees"
    elif re.search(r"\btons?\b", text):
        remedy = "a ton has several sizes: use kN, tf or kip for a force, and t for a mass"
    else:
        remedy = "use units such as m, mm, in, ft, N, kN, kip, MPa, ksi or kN/m^2"
        is_cut_short = len(text) > 2 and any(name[:-1] == text for name in UNITS)
        if len(text) > 4 or is_cut_short:  # in a short one, each letter changes the size: kpsi is not psi, nor grad rad
            remedy = advice(text, UNITS, remedy)
    return Unreadable(f"{quoted(text)} is not a known unit; {remedy}")


def combined(left: Dimension, right: Dimension, power: float) -> Dimension:
    """The dimension of `left` times `right` to this power."""
    return tuple(own + power * other for own, other in zip(left, right, strict=True))


def fits(dimension: Dimension, quantity: str) -> bool:
    """Whether a value of this dimension can be this quantity."""
    if quantity == "moment per radian" and dimension == DIMENSIONS["moment"]:
        return True  # a rotational spring is often written without its `/rad`
    return dimension == DIMENSIONS[quantity]


def mismatch(text: str, dimension: Dimension, quantity: str, relation: str = "") -> Unreadable:
    """The error for a value, or with `relation` for a unit, that does not fit its quantity."""
    if fits(combined(dimension, DIMENSIONS["acceleration"], 1), quantity):
        remedy = "loads and weights are forces, not masses: use N, kN, kgf, tf, lbf or kip"
    elif quantity == "force per area" and dimension == DIMENSIONS["force per volume"]:
        remedy = "for a foundation, give the soil's modulus times the width that rests on it"
    elif quantity == "force per length" and dimension == DIMENSIONS["force per area"] and not relation:
        remedy = "for a load per area, multiply it by the width that the member carries, as in '2 kN/m^2 * 6 m'"
    elif quantity == "mass":
        remedy = "use kg, t, lbm or slug"
    elif quantity == "mass per length":
        remedy = "use kg/m, t/m, lbm/ft or slug/ft"
    elif relation:
        remedy = "give one that is"
    else:
        remedy = "correct its unit"
    return Unreadable(f"{quoted(text)} is not {relation}{described(quantity)}; {remedy}")


def described(quantity: str) -> str:
    """Such as `an area`."""
    if quantity in _DESCRIPTIONS:
        return _DESCRIPTIONS[quantity]
    article = "an" if quantity[0] in "aeiou" else "a"
    return f"{article} {quantity}"
