"""Warns of loads, masses and limits that can be read, but are hardly what their author meant."""

from typing import NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Limit, Model
from trussfe.model.units import QUANTITY_OF
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.loads.sway import pushes_down
from trussfe.reading.building.settings import Settings, defaults_table
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import quoted
from trussfe.reading.values.numbers import Values

MASSLESS_CASE = MessageKind("massless-case", "warning", "A case in `masses` has no downward load, so it adds no mass.")
LARGE_SELF_WEIGHT = MessageKind(
    "large-self-weight", "warning", "`self_weight` is so large that it is probably gravity, and not a factor."
)
LARGE_MASS = MessageKind("large-mass", "warning", "A mass without a unit is so large that it is probably in kg.")
LARGE_LIMIT = MessageKind(
    "large-limit", "warning", "A limit without a unit is too large ever to be reached, so its unit is probably wrong."
)

_STEEL = 77e3  # N/m^3
_MOST_CARRIED = 1000  # times its own weight. A heavy floor on bare columns is a few hundred.
_HEAVIEST_DECK = 1e5  # kg/m: about twice that of a wide concrete bridge


class _Ceiling(NamedTuple):
    """The greatest bound on a result that could be meant."""

    size: float  # in the model's length and force
    why: str
    example: str


def check_doubts(model: Model, tables: dict[str, InputTable], settings: Settings, loads: LoadColumns) -> None:
    """Of a model without a fault. Sizes can be judged only if it states its units."""
    values = loads.values
    _check_mass_cases(model, settings, loads)
    metre = values.units.size("m")
    newton = values.units.size("N")
    if metre and newton:
        steel = _STEEL * newton / metre**3
        _check_self_weight(model, loads, steel)
        _check_masses(model, tables["nodes"], loads, steel, kilograms=metre / newton)
        _check_masses_per_length(model, tables["members"], settings, values, steel, metre**2 / newton)
        _check_limits(model, tables["limits"], loads.geometry, values, pascal=newton / metre**2)


def _check_mass_cases(model: Model, settings: Settings, loads: LoadColumns) -> None:
    if loads.geometry.up is None or not np.count_nonzero(model.loads.mass_factors):
        return
    place = next(setting.place for key, setting in settings.items() if key.startswith("masses."))
    weightless = (model.loads.mass_factors > 0) & ~pushes_down(model.loads, model.members, loads.geometry)
    for case in np.flatnonzero(weightless).tolist():
        loads.report.add(
            MASSLESS_CASE,
            place,
            f"case {quoted(model.loads.cases[case])} has no downward load, so it adds no mass; a downward load is "
            f"negative, as in 'w{'xyz'[model.up]}: -10', so check its signs, or take it out of masses",
        )


def _check_self_weight(model: Model, loads: LoadColumns, steel: float) -> None:
    """Gravity as the factor is right beside a density, and then the product is a real material's weight."""
    if "self_weight" not in loads.numbers:
        return
    factors = np.fmax(loads.numbers["self_weight"], 0)
    row = int(factors.argmax())
    factor = factors[row]
    if factor > 9 and (factor * model.members.unit_weight > 1.5 * steel).any():
        loads.report.add(
            LARGE_SELF_WEIGHT,
            loads.table.place("self_weight", row),
            f"self_weight is a factor, so the members weigh {factor:g} times their real weight; unit_weight "
            "includes gravity already, so write 'self_weight: 1', and put any factor in a combination",
        )


def _check_masses_per_length(
    model: Model, table: InputTable, settings: Settings, values: Values, steel: float, kilograms_per_metre: float
) -> None:
    """As `_check_masses`, member by member."""
    name = "mass_per_length"
    members = model.members
    if not members.mass_per_length.any():
        return
    own = np.where(members.weight > 0, members.weight, members.A * steel) / values.units.standard_gravity()
    in_kilograms = members.mass_per_length * kilograms_per_metre
    is_large = (members.mass_per_length > _MOST_CARRIED * own) | (in_kilograms > _HEAVIEST_DECK)
    if not is_large.any():
        return
    member = int(is_large.argmax())
    source, row = (table, member) if table.text(name, member) else (defaults_table(settings), 0)
    if _is_bare(source, name, row, values):
        values.report.add(
            LARGE_MASS,
            source.place(name, row),
            f"{name} is read as {in_kilograms[member] / 1000:,.6g} t/m, which is far more than a member carries; "
            f"write its unit, as in '{name}: {source.text(name, row)} kg/m'",
        )


def _check_masses(model: Model, nodes: InputTable, loads: LoadColumns, steel: float, kilograms: float) -> None:
    """`kilograms` are those in the model's unit of mass. A member with no weight counts as steel."""
    if "mass" not in nodes.names or kilograms < 2:
        return
    members = model.members
    values = loads.values
    weight = np.where(members.weight > 0, members.weight, members.A * steel) @ loads.geometry.lengths
    own_mass = weight / values.units.standard_gravity()
    mass = model.nodes.mass
    row = int(mass.argmax())
    if mass.sum() > _MOST_CARRIED * own_mass and _is_bare(nodes, "mass", row, values):
        values.report.add(
            LARGE_MASS,
            nodes.place("mass", row),
            f"mass is read as {mass[row] * kilograms / 1000:,.6g} t, but the members weigh only about "
            f"{own_mass * kilograms / 1000:.2g} t; write its unit, as in 'mass: {nodes.text('mass', row)} kg'",
        )


def _check_limits(model: Model, table: InputTable, geometry: InputGeometry, values: Values, pascal: float) -> None:
    """A bound in too large a unit is never reached, and so passes every design."""
    for row, limit in enumerate(model.limits):
        ceiling = _ceiling(limit, geometry, pascal)
        if ceiling is None:
            continue
        for name, bound in (("max", limit.max), ("min", limit.min)):
            is_large = bound is not None and abs(bound.constant) * model.units.size(limit.of) > ceiling.size
            if bound and is_large and _is_bare(table, name, row, values):
                values.report.add(
                    LARGE_LIMIT,
                    table.place(name, row),
                    f"{name} is read as {bound.constant:g} {model.units.label(limit.of)}, which is {ceiling.why}; "
                    f"write the number with its unit, as in '{ceiling.example}'",
                )
                break


def _ceiling(limit: Limit, geometry: InputGeometry, pascal: float) -> _Ceiling | None:
    if QUANTITY_OF[limit.of] == "displacement":
        return _Ceiling(geometry.size / 10, "over a tenth of the structure's size", "20 mm")
    if QUANTITY_OF[limit.of] == "stress":
        return _Ceiling(1e10 * pascal, "more than any material can carry", "235 MPa")
    return None


def _is_bare(table: InputTable, name: str, row: int, values: Values) -> bool:
    """Whether a cell has no unit, of its own or in its header."""
    cell = table.cell(name, row)
    if cell is None:
        return False
    field, _ = cell
    return not field.unit and not values.has_unit(table.text(name, row))
