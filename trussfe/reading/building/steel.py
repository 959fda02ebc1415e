"""The setting `steel_code`, and the members' columns for steel design."""

import re

import numpy as np

from trussfe.codes.registry import STEEL_CODES, CodeOption
from trussfe.errors import listed
from trussfe.model import Floats, Members
from trussfe.model.steel import SteelInput
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.settings import Settings, group_of, setting_number
from trussfe.reading.tables.raw import Setting
from trussfe.reading.tables.report import Report, advice, quoted
from trussfe.reading.values.numbers import Values

_MOST_NET_AREA = 1.005  # of the whole area: a table's area is rounded


def read_steel(settings: Settings, columns: MemberColumns, members: Members) -> SteelInput:
    values = columns.values
    typed = group_of("steel_code", settings)
    code = _code_name(typed, values.report)
    place = typed.pop("name").place if code else ""
    if code and not {"length", "force"} <= values.units.labels.keys():
        remedy = "add them, as in 'units: {length: m, force: kN}'"
        values.report.error(place, f"{code} needs to know the model's units; {remedy}")
    return SteelInput(
        code=code,
        options=_options(code, typed, values) if code else {},
        place=place,
        buckling_length_major=_positive("buckling_length_major", columns),
        buckling_length_minor=_positive("buckling_length_minor", columns),
        net_area=_net_areas(columns, members),
    )


def _code_name(typed: dict[str, Setting], report: Report) -> str:
    """Empty if there is none, or if it is at fault."""
    if not typed:
        return ""
    choices = listed(list(STEEL_CODES))
    if "name" not in typed:
        report.error(next(iter(typed.values())).place, f"steel_code has no name; the codes are {choices}")
        return ""
    setting = typed["name"]
    for name, entry in STEEL_CODES.items():
        if _bare(setting.value) in (_bare(name), *entry.spellings.split()):
            return name
    report.error(setting.place, f"steel_code cannot be {quoted(setting.value)}; the codes are {choices}")
    return ""


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _options(code: str, typed: dict[str, Setting], values: Values) -> dict[str, float | str]:
    declared = STEEL_CODES[code].options
    names = {_bare(name): name for name in declared}
    options = {name: option.default for name, option in declared.items()}
    for key, setting in typed.items():
        if _bare(key) in names:
            name = names[_bare(key)]
            options[name] = _option_value(name, declared[name], setting, values)
        else:
            remedy = advice(key, list(declared)) if declared else "remove it"
            values.report.error(setting.place, f"{code} has no option {quoted(key)}; {remedy}")
    return options


def _option_value(name: str, option: CodeOption, setting: Setting, values: Values) -> float | str:
    if option.choices:
        if setting.value.lower() not in option.choices:
            remedy = advice(setting.value, option.choices)
            values.report.error(setting.place, f"{name} cannot be {quoted(setting.value)}; {remedy}")
        return setting.value.lower()
    factor = setting_number(setting, "number", values)
    if factor < 1:
        values.report.error(setting.place, f"{name} is {factor:g}, but it divides a resistance; give 1 or more")
    return factor


def _positive(name: str, columns: MemberColumns) -> Floats | None:
    if not columns.has(name):
        return None
    numbers = columns.numbers(name)
    columns.refuse(name, numbers <= 0, f"{name} must be positive; correct it, or leave it out")
    return numbers


def _net_areas(columns: MemberColumns, members: Members) -> Floats | None:
    areas = _positive("net_area", columns)
    if areas is None:
        return None

    def problem(member: int) -> str:
        whole = f"the whole area of member {quoted(members.ids[member])} is {members.A[member]:.4g}"
        return f"net_area is {areas[member]:.4g}, but {whole}; check its unit"

    columns.refuse("net_area", areas > _MOST_NET_AREA * members.A, problem)
    return np.array(areas)
