"""What is not a table: the title, the type, the units, the defaults and the parameters."""

import re
from collections.abc import Collection, Mapping

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.model import FORMAT
from trussfe.reading.building.ids import read_ids, require
from trussfe.reading.layout.headers import column_of, unknown_column
from trussfe.reading.tables.cells import decoded, from_texts
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import InputTable, RawColumn, RawTable, RowPlaces, Setting
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, advice, quoted, refusal
from trussfe.reading.tables.setting_keys import CHOICES, NAMED_GROUPS, SETTINGS, UNIT_KEYS
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.parameters import overridden
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import DIMENSIONS, is_unit, parse_unit

Settings = dict[str, Setting]  # by keys such as `type`, `units.length` and `defaults.E`

ODD_GRAVITY = MessageKind("odd-gravity", "warning", "`gravity` has no unit, and is far from that on Earth.")
UNITS_FROM_HEADERS = MessageKind(
    "units-from-headers", "note", "The model states no length or no force, so it is taken from the headers."
)

_PLAIN_NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?")
_BETWEEN_UNITS = re.compile(r"[\W\d]+|(?<=N)(?=[cm]?m)")  # as in kN/m^2, and in kNm
_KEYS = [*SETTINGS, *(f"units.{key}" for key in UNIT_KEYS)]
_SYNONYMS = {
    **dict.fromkeys(["yes", "on", "1"], "true"),
    **dict.fromkeys(["no", "off", "0"], "false"),
    **dict.fromkeys(["second order", "second_order"], "second-order"),
    **dict.fromkeys(["large displacement", "large_displacement", "large-displacements"], "large-displacement"),
    "first-order": "linear",
}


def read_settings(written: list[Setting], table: InputTable, type: str | None, report: Report) -> Settings:
    """Those that were written as keys, and those in a table of settings. `type` replaces the model's own."""
    settings: Settings = {}
    for setting in [*written, *_rows_of(table, report)]:
        try:
            key, value = _understood(setting.key, setting.value)
        except Unreadable as error:
            report.error(setting.place, str(error))
            if len(report.problems) > SCREENFUL:
                report.raise_problems()
            continue
        if key in settings and settings[key].value != value:
            report.error(setting.place, f"{key} is repeated: it is already set at {settings[key].place}; keep one")
        elif value:
            settings[key] = Setting(key, value, setting.place)
    if type is not None:
        settings["type"] = Setting("type", str(type), "--type")
    if "format" in settings:
        _check_format(settings["format"])
    for key, choices in CHOICES.items():
        if key in settings:
            settings[key] = _one_of(choices, settings[key], report)
    return settings


def _rows_of(table: InputTable, report: Report) -> list[Setting]:
    if not table.size:
        return []
    require(table, "key", report)
    keys = decoded(table.texts("key"))
    values = decoded(table.texts("value"))
    return [Setting(key, values[row], table.places[row]) for row, key in enumerate(keys) if key]


def _check_format(setting: Setting) -> None:
    """It is raised alone, since what else looks wrong may be right in that format."""
    if setting.value not in (str(FORMAT), f"{FORMAT}.0"):
        problem = f"this trussfe reads format {FORMAT}, not {quoted(setting.value)}; upgrade trussfe, or correct it"
        raise refusal(setting.place, problem)


def _one_of(choices: Collection[str], setting: Setting, report: Report) -> Setting:
    """The setting with its usual word."""
    word = setting.value.lower()
    word = _SYNONYMS.get(word, word)
    if word not in choices:
        problem = f"{setting.key} cannot be {quoted(setting.value)}; {advice(setting.value, choices)}"
        report.error(setting.place, problem)
        report.raise_problems()  # too much depends on these to go on
    return setting._replace(value=word)


def _understood(key: str, value: str) -> tuple[str, str]:
    """The usual form of a key and of its value."""
    group, _, name = key.partition(".")
    group = group.lower()
    if group == "defaults":
        column, unit = column_of("members", name)
        if column is None:
            raise Unreadable(unknown_column("members", name))
        if column == "id":
            raise Unreadable("members cannot share an id; remove it from defaults")
        if column in ("along", "within"):
            raise Unreadable(f"{column} cannot be a default; write it in each row of members")
        return f"defaults.{column}", with_unit(value, unit)
    if group == "masses" and name:
        return f"masses.{name}", value
    if group in NAMED_GROUPS:
        return f"{group}.{' '.join(name.split()) or 'name'}", " ".join(value.split())
    if key.lower() in _KEYS:
        return key.lower(), " ".join(value.split())
    if group == "units":
        raise Unreadable(f"{quoted(name)} cannot be given a unit of its own; {advice(name, UNIT_KEYS)}")
    defaults = [f"defaults.{name}" for name in TABLES["members"]]
    remedy = advice(key, _KEYS + defaults, f"use {', '.join(SETTINGS)}, or keys such as units.length and defaults.E")
    raise Unreadable(f"{quoted(key)} is not a setting; {remedy}")


def chosen(settings: Settings, key: str, otherwise: str = "") -> str:
    """The value of a setting, or `otherwise` if the model does not give it."""
    return settings[key].value if key in settings else otherwise


def group_of(group: str, settings: Settings) -> Settings:
    """The settings under a key such as `project`, by their own keys, in the order in which they were written."""
    prefix = f"{group}."
    return {key.removeprefix(prefix): setting for key, setting in settings.items() if key.startswith(prefix)}


def read_project(settings: Settings) -> dict[str, str]:
    return {key: setting.value for key, setting in group_of("project", settings).items()}


def setting_number(setting: Setting, quantity: str, values: Values) -> float:
    return float(values.converted(_as_field(setting), setting.key, quantity)[0])


def _as_field(setting: Setting) -> RawColumn:
    return RawColumn(from_texts([setting.value]), RowPlaces.of_one(setting.place))


def read_gravity(settings: Settings, values: Values) -> float:
    """NaN if the model gives neither gravity nor its units."""
    standard = values.units.standard_gravity()
    if "gravity" not in settings:
        return standard
    setting = settings["gravity"]
    gravity = setting_number(setting, "acceleration", values)
    has_unit = "/s" in setting.value
    if gravity <= 0:
        values.report.error(setting.place, "gravity must be positive; it acts downwards by itself")
    elif abs(gravity / standard - 1) > 0.1 and not has_unit:
        unit = f"{values.units.labels['length']}/s^2"
        text = f"gravity is {gravity:g} {unit}, but on Earth it is {standard:g}; leave it out, or give its unit"
        values.report.add(ODD_GRAVITY, setting.place, text)
    return gravity


def with_unit(text: str, unit: str) -> str:
    """A cell that takes its header's unit with it."""
    if not unit or not text or text.lower() == "rigid":
        return text
    if not _PLAIN_NUMBER.fullmatch(text):
        text = f"({text})"
    return f"{text} {unit.removeprefix('1')}"  # as in `12e-6 /K`


def defaults_table(settings: Settings) -> InputTable:
    """The defaults as a members table of one row."""
    fields = {}
    for key, setting in settings.items():
        if key.startswith("defaults."):
            fields[key.removeprefix("defaults.")] = _as_field(setting)
    lines = next((field.lines for field in fields.values()), RowPlaces("defaults", [1]))
    return InputTable("members", [RawTable("members", fields, lines)])


def read_units(settings: Settings, tables: list[RawTable], report: Report) -> UnitSystem:
    """Adds to `settings` the length and force that only headers give."""
    _infer_units(settings, tables, report)
    system = UnitSystem()
    for quantity in UNIT_KEYS:
        setting = settings.get(f"units.{quantity}")
        if setting is None:
            continue
        try:
            system.declare(quantity, setting.value)
        except Unreadable as error:
            report.error(setting.place, f"{setting.key}: {error}")
            if quantity in ("length", "force"):
                report.raise_problems()  # every value with a unit would be blamed too
    return system


def _infer_units(settings: Settings, tables: list[RawTable], report: Report) -> None:
    inferred = {}
    for quantity, kinds in (("length", ["nodes", "grid"]), ("force", ["loads", "nodes"])):
        if f"units.{quantity}" in settings:
            continue
        found = _header_unit([table for kind in kinds for table in tables if table.kind == kind], quantity)
        if found:
            settings[found.key] = found
            inferred[quantity] = found
    if inferred:
        first = next(iter(inferred.values()))
        units = listed([f"{quantity} in {setting.value}" for quantity, setting in inferred.items()])
        text = f"the headers give {units}; results and numbers without a unit follow from that"
        report.add(UNITS_FROM_HEADERS, first.place, text)


def _header_unit(tables: list[RawTable], quantity: str) -> Setting | None:
    """A force may be a part of the unit in a header, such as kN/m; a header that is just a force comes first."""
    fields = []
    for table in tables:
        with_units = {name: field for name, field in table.fields.items() if field.unit}
        if with_units:
            fields += [with_units[name] for name in TABLES[table.kind] if name in with_units]
    candidates = [(field.unit, field.place) for field in fields]
    if quantity == "force":
        candidates += [(piece, field.place) for field in fields for piece in _BETWEEN_UNITS.split(field.unit)]
    for text, place in candidates:
        if len(text) < 30 and is_unit(text) and parse_unit(text).dimension == DIMENSIONS[quantity]:
            return Setting(f"units.{quantity}", text, place)
    return None


def read_parameters(
    table: InputTable, overrides: Mapping[str, str | float], symbols: Collection[str], units: UnitSystem, report: Report
) -> dict[str, tuple[str, str]]:
    """The text and the place of each. An override may also give a value to one of the `symbols`."""
    if not table.size and not overrides:
        return {}
    parameters = _typed_parameters(table, report)
    for name, value in overrides.items():
        text = str(value).strip()
        if name in parameters:
            typed, _ = parameters[name]
            parameters[name] = overridden(name, typed, text, units, report), "--set"
        elif name in symbols:
            parameters[name] = text, "--set"
        else:
            names = list(dict.fromkeys([*parameters, *symbols]))
            known = f"the model has {listed(names)}" if names else "define it under parameters first"
            report.error("--set", f"there is no parameter {quoted(str(name))}; {advice(str(name), names, known)}")
    return parameters


def _typed_parameters(table: InputTable, report: Report) -> dict[str, tuple[str, str]]:
    require(table, "id", report)
    require(table, "value", report)
    parameters = {}
    for row, name in enumerate(read_ids(table, report).names):
        cell = table.cell("value", row)
        if name and cell:
            field, _ = cell
            text = table.text("value", row) or "1"  # an empty one has been refused, and its uses are not blamed too
            parameters[name] = with_unit(text, field.unit), table.place("value", row)
    return parameters
