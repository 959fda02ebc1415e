"""The setting `load_code`: which code it names, and with which factors."""

import re
from typing import NamedTuple

from trussfe.messages import MessageKind
from trussfe.model import LoadCode
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.cases import LARGE_SWAY, horizontal_sways
from trussfe.reading.building.loads.codes import asce7, en1990
from trussfe.reading.building.loads.codes.rules import CodeRule, LoadCase
from trussfe.reading.building.settings import Settings, setting_number
from trussfe.reading.tables.raw import Setting
from trussfe.reading.tables.report import Report, advice, quoted
from trussfe.reading.tables.setting_keys import LOAD_CODE_KEYS
from trussfe.reading.values.numbers import Values

ASCE_SNOW = MessageKind("asce-snow", "note", "ASCE 7-22's factors are for snow loads at strength level.")
ASCE_VERTICAL = MessageKind("asce-vertical", "note", "ASCE 7's E has a vertical part, which trussfe does not add.")
ASCE_TEMPERATURE = MessageKind("asce-temperature", "note", "ASCE 7's table has no factors for temperature.")
PSI_UNUSED = MessageKind("psi-unused", "warning", "A case has psi factors, but the code has none.")

_METHODS = {"EN 1990": "partial factors", "ASCE 7 LRFD": "LRFD", "ASCE 7 ASD": "ASD"}
_EQUATIONS = {"6.10": "6.10", "6.1": "6.10", "6.10ab": "6.10ab"}  # JSON and spreadsheets drop the last zero
_ASCE_NOTES = {
    "snow": (
        ASCE_SNOW,
        "ASCE 7-22 takes snow loads at strength level, from its own maps; a snow load from an earlier edition is "
        "smaller, and would be unsafe with these factors",
    ),
    "seismic": (
        ASCE_VERTICAL,
        "in ASCE 7, E also has a vertical part, 0.2 SDS D, which is not added for you; give it as a load case with "
        "'kind: seismic, exclusive: vertical, reversible: true'",
    ),
    "temperature": (
        ASCE_TEMPERATURE,
        "ASCE 7 leaves the factors on temperature to the engineer; check that those in the combinations suit you",
    ),
}


class ChosenCode(NamedTuple):
    code: LoadCode
    rules: list[CodeRule]
    leans: list[tuple[str, float]]  # such as ("sway_x", -0.005): the ways in which each ULS combination leans


def read_choice(typed: Settings, cases: list[LoadCase], geometry: InputGeometry, values: Values) -> ChosenCode:
    """`typed` has the keys under `load_code`. Raises at any fault."""
    report = values.report
    place = next(iter(typed.values())).place
    own = _known_keys(typed, report)
    name = _code_name(own.pop("name", None), place, report)
    report.raise_problems()
    leans = _leans(own.pop("sway"), geometry, values) if "sway" in own else []
    if name == "EN 1990":
        rules = _eurocode_rules(own, cases, values)
    else:
        for key, setting in own.items():
            report.error(setting.place, f"{key} belongs to EN 1990, and not to {name}; remove it")
        _add_asce_notes(cases, place, report)
        rules = list(asce7.rules(cases, _METHODS[name]))
    report.raise_problems()
    return ChosenCode(LoadCode(name, _METHODS[name], place), rules, leans)


def _known_keys(typed: Settings, report: Report) -> Settings:
    """By their usual spellings."""
    spellings = {key.lower(): key for key in LOAD_CODE_KEYS}
    known = {}
    for key, setting in typed.items():
        if key.lower() in spellings:
            known[spellings[key.lower()]] = setting
        else:
            report.error(setting.place, f"{quoted(key)} is not a key of load_code; {advice(key, LOAD_CODE_KEYS)}")
    report.raise_problems()
    return known


def _code_name(setting: Setting | None, place: str, report: Report) -> str:
    """In its usual spelling, from one such as `en1990` or `ASCE 7-22 LRFD`."""
    remedy = "write EN 1990, ASCE 7 LRFD or ASCE 7 ASD"
    if setting is None:
        report.error(place, f"load_code has no name; {remedy}, as in 'name: EN 1990'")
        return ""
    squeezed = re.sub(r"[\s_-]", "", setting.value.upper().replace("7-22", "7"))
    for name in _METHODS:
        if squeezed == name.replace(" ", ""):
            return name
    report.error(place, f"load_code cannot be {quoted(setting.value)}; {remedy}")
    return ""


def _leans(setting: Setting, geometry: InputGeometry, values: Values) -> list[tuple[str, float]]:
    share = abs(setting_number(setting, "number", values))
    if share == 0:
        return []
    directions = horizontal_sways(geometry)
    if not directions:
        values.report.error(setting.place, f"this {geometry.kind} cannot sway; remove sway, or use type: frame")
    if share > 1:
        problem = f"a sway of {share:g} pushes sideways with {share:g} times the downward loads"
        values.report.add(LARGE_SWAY, setting.place, f"{problem}; for 1 in {share:g}, write 'sway: 1/{share:g}'")
    return [(direction, sign * share) for direction in directions for sign in (1, -1)]


def _eurocode_rules(own: Settings, cases: list[LoadCase], values: Values) -> list[CodeRule]:
    report = values.report
    equation = "6.10"
    if "equation" in own:
        setting = own["equation"]
        equation = _EQUATIONS.get(setting.value.lower().replace(",", "."), "")
        if not equation:
            report.error(setting.place, f"equation cannot be {quoted(setting.value)}; write 6.10 or 6.10ab")
    if "xi" in own and equation == "6.10":
        report.error(own["xi"].place, "xi is used only in 6.10b; add 'equation: 6.10ab', or remove it")
    factors = {key: setting_number(own[key], "number", values) for key in en1990.PartialFactors._fields if key in own}
    for key, factor in factors.items():
        if key == "xi" and (factor <= 0 or factor > 1):
            report.error(own[key].place, "xi must be above 0 and at most 1; correct it")
        if key != "xi" and factor < 1:
            report.error(own[key].place, f"{key} is the factor on loads that do harm, so it is at least 1; correct it")
    return list(en1990.rules(cases, equation, en1990.PartialFactors(**factors)))


def _add_asce_notes(cases: list[LoadCase], place: str, report: Report) -> None:
    kinds = {case.kind for case in cases}
    for kind, (message, text) in _ASCE_NOTES.items():
        if kind in kinds:
            report.add(message, place, text)
    with_psi = [case.name for case in cases if case.psi]
    if with_psi:
        report.add(PSI_UNUSED, place, f"ASCE 7 has no psi factors, so those of case {quoted(with_psi[0])} are not used")
