"""Arithmetic, parameters and units. pint is the oracle for units."""

import math
import re

import pint
import pytest

from tests.reading.common import FRAME, TRUSS, refusal
from tests.support import ROOT, run
from trussfe import load
from trussfe.reading.tables.setting_keys import UNIT_KEYS
from trussfe.reading.values.arithmetic import FUNCTIONS
from trussfe.reading.values.units import UNITS

METRIC = {"units": {"length": "m", "force": "kN"}}
PINT_NAMES = {
    **dict.fromkeys(["lb", "lbs"], "lbf"),
    **dict.fromkeys(["K", "C", "degC", "°C"], "delta_degC"),
    **{name: f"{name[: name.index('N') + 1]}*{name[name.index('N') + 1 :]}" for name in UNITS if "N" in name[:-1]},
    "°": "degree",
    "lbm": "lb",
    **{"psf": "lbf/ft^2", "ksf": "kip/ft^2", "plf": "lbf/ft", "klf": "kip/ft", "pcf": "lbf/ft^3", "kcf": "kip/ft^3"},
}


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def force(text, **tables):
    return load(TRUSS | {"loads": [{"node": 3, "fx": text}]} | tables).loads.forces.values[0, 0]


def test_every_unit_has_its_size_and_dimension(registry):
    for name, (size, (length, force, degrees, angle, time)) in UNITS.items():
        base = registry.m**length * registry.N**force * registry.delta_degC**degrees * registry.rad**angle
        base *= registry.s**time
        assert size == pytest.approx(registry.Quantity(1, PINT_NAMES.get(name, name)).to(base).magnitude, rel=1e-14), (
            name
        )


@pytest.mark.parametrize("length, force", [("m", "kN"), ("mm", "N"), ("in", "kip"), ("ft", "lbf")])
def test_values_are_converted_to_length_and_force(registry, length, force):
    model = load(
        FRAME
        | {
            "units": {"length": length, "force": force, "area": "cm2", "stress": "ksi", "moment": "kip-ft"},
            "defaults": {"E": 29000, "A": 20, "I": "8e7 mm⁴", "unit_weight": "490 pcf"},
            "supports": {"A": "fixed", "C": {"ky": "2 kN/mm", "krz": "5 kNm/deg"}},
            "loads": [{"node": "B", "mz": 3}, {"member": "BC", "wy": "1.5 klf"}],
        }
    )
    for found, quantity, unit in [
        (model.members.EA[0], "29000 ksi * 20 cm^2", "F"),
        (model.members.EIz[0], "29000 ksi * 8e7 mm^4", "F*L^2"),
        (model.members.weight[0], "490 lbf/ft^3 * 20 cm^2", "F/L"),
        (model.supports.springs[1, 1], "2 kN/mm", "F/L"),
        (model.supports.springs[1, 5], "5 kN*m/degree", "F*L/rad"),
        (model.loads.forces.values[0, 5], "3 kip*ft", "F*L"),
        (model.loads.distributed.intensity[0, 0, 1], "1.5 kip/ft", "F/L"),
        (model.units.size("stress"), "1 ksi", "F/L^2"),
    ]:
        assert found == pytest.approx(registry(quantity).to(unit.replace("F", force).replace("L", length)).magnitude)
    assert model.units.labels == {
        **{"length": length, "force": force, "moment": "kip-ft"},
        **{"stress": "ksi", "displacement": length, "rotation": "rad"},
    }


def test_displacement_covers_settlements_misfits_and_limits_but_not_springs():
    model = load(
        FRAME
        | {
            "units": {"length": "m", "force": "kN", "displacement": "mm"},
            "supports": {"A": "fixed", "C": {"ky": 7}},
            "loads": [{"node": "A", "uy": -5, "rz": "0.5 deg"}, {"member": "AB", "too_long": 3, "too_short": 1}],
            "limits": [{"of": "uy", "max": 20}, {"of": "dy", "max": "0.03 m"}, {"of": "N", "max": "500 N"}],
        }
    )
    assert model.loads.settlements.values[0, [1, 5]] == pytest.approx([-0.005, math.radians(0.5)])
    assert model.loads.strains.elongation == pytest.approx([0.002])
    assert model.supports.springs[1, 1] == 7
    assert [limit.max.constant for limit in model.limits] == pytest.approx([20, 30, 0.5])


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2e8", 2e8),
        ("1.5D+02", 150),
        ("−.5", -0.5),
        ("1 200 000", 1.2e6),
        ("-2^2", -4),
        ("2**3**2", 512),
        ("2^-1", 0.5),
        ("10-4-3", 3),
        ("12/3/2", 2),
        ("5*sqrt(2)", 5 * math.sqrt(2)),
        ("sin(pi/6) + cosd(60) + tand(45)", 2),
        ("atand(1)", 45),
        ("sin(30 deg)", 0.5),
        ("500 N", 0.5),
        ("2KN", 2),
        ("100/sqrt(4) N", 0.05),
        ("(1 + 2) MN", 3000),
        ("1 kN + 500 N", 1.5),
        ("2 kN/m * 300 mm", 0.6),
        ("P + 1", 4),
        ("12 kN / N", 3),
        ("12 kN/n", 6),
        ("w*m", 10),
    ],
)
def test_arithmetic(text, expected):
    parameters = {"P": "3000 N", "N": 4, "n": "N/2", "w": "5 kN/m", "m": "2 m"}
    assert force(text, parameters=parameters, **METRIC) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "text, words",
    [
        ("1/0", "divides by zero"),
        ("sqrt(-1)", "no finite, real value"),
        ("(-8)^0.5", "no finite, real value"),
        ("1/(1e308*10)", "no finite, real value"),
        ("tand(90)", "divides by zero"),
        ("nan", "not a finite number"),
        ("1e200", "beyond"),
        ("1,5", "decimals with a point"),
        ("(40)", "negative"),
        ("2024-03-01", "date"),
        ("3/4/2024", "date"),
        ("5 m", "not a force"),
        ("5 kg", "not masses"),
        ("5 mN", "not a known unit"),
        ("100 + 50 N", "whole sum"),
        ("1 kN + 1 m", "do not agree"),
        ("2 span", "write '2*span'"),
        ("spam", "did you mean 'span'"),
        ("exec(1)", "no function"),
        ("(" * 100 + "1+1" + ")" * 100, "nested"),
        ("1+" * 1000 + "1", "longer than"),
    ],
)
def test_bad_value(text, words):
    assert words in refusal(TRUSS | METRIC | {"parameters": {"span": 2}, "loads": [{"node": 3, "fx": text}]})


def test_unit_with_nothing_to_convert_to():
    assert "nothing to convert" in refusal(TRUSS | {"loads": [{"node": 3, "fx": "5 kN"}]})
    assert "nothing to convert" in refusal(TRUSS | {"units": {"length": "m", "stress": "MPa"}})


def test_parameters_are_overridden_before_those_that_use_them():
    tables = TRUSS | {"parameters": {"Q": "2*P", "P": 1}, "loads": [{"node": 3, "fx": "Q"}]}
    assert load(tables, parameters={"P": 21}).loads.forces.values[0, 0] == 42
    assert "no parameter 'p'; did you mean 'P'?" in refusal(tables, parameters={"p": 2})


def test_override_that_drops_a_unit_is_warned_of():
    tables = TRUSS | METRIC | {"members": [[1, 2], [2, 3], [1, 3]], "parameters": {"E": "200 GPa"}}
    assert "not in GPa" in load(tables, parameters={"E": "210"}).warnings[0]
    assert not load(tables, parameters={"E": "210 GPa"}).warnings


def test_faulty_parameter_is_blamed_once():
    message = refusal(TRUSS | {"parameters": {"a": "b", "b": "a"}, "loads": [{"node": 3, "fx": "a", "fy": "b"}]})
    assert "a -> b -> a" in message and "\n" not in message


@pytest.mark.parametrize("page", ["values-and-units.md", "sections.md"])
def test_the_manuals_model_solves_without_a_warning(page):
    model = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)[0]
    done = run("solve", "-", input=model)
    assert (done.exit_code, done.stderr) == (0, "")


def test_the_manual_lists_every_function_and_key_of_units():
    page = (ROOT / "docs" / "values-and-units.md").read_text(encoding="utf-8")
    assert set(" ".join(re.findall("`([^`\n]+)`", page)).split()) >= {*UNIT_KEYS, *FUNCTIONS}


def on_both_members(**load):
    """AB is 5 long, and BC is 4."""
    units = {"length": "m", "force": "kN", "displacement": "mm"}
    return FRAME | {"units": units, "defaults": {}, "loads": [{"member": "*", **load}]}


@pytest.mark.parametrize(
    "text, expected",
    [("-2*L", [-10, -8]), ("3 kN/m * L", [15, 12]), ("20 kNm / L", [4, 5]), ("sqrt(L^2 - 16) + 1", [4, 1])],
)
def test_length_of_each_member(text, expected):
    point = load(on_both_members(at="L/2 - 500 mm", fy=text)).loads.points
    assert point.at == pytest.approx([2, 1.5])
    assert point.values[:, 1] == pytest.approx(expected)


def test_length_keeps_its_unit_and_gives_way_to_a_parameter():
    tables = on_both_members(too_long="L/1000")
    assert load(tables).loads.strains.elongation == pytest.approx([0.005, 0.004])
    assert load(tables | {"parameters": {"L": "2 m"}}).loads.strains.elongation == pytest.approx([0.002, 0.002])
    limits = [{"of": "deflection", "max": "L/250 + 3"}, {"of": "deflection", "max": "L/250 + 3 mm"}]
    assert "units" in refusal(tables | {"limits": limits[:1]})
    assert load(tables | {"limits": limits[1:]}).limits[0].max == pytest.approx((3, 4))


@pytest.mark.parametrize(
    "tables, words",
    [
        (on_both_members(at=1, fy="3 kN * L"), "is not a force"),
        (on_both_members(at=1, fy="1/(L - 4)"), "no finite"),
        (on_both_members(at=1, fy="2^L"), "exponent"),
        (FRAME | {"loads": [{"node": "B", "fy": "L"}]}, "only in a row that names members"),
        (FRAME | {"limits": [{"of": "deflection", "max": "L^2/1000"}]}, "not proportional to L"),
    ],
)
def test_length_refused(tables, words):
    assert words in refusal(tables)


def test_units_of_mass_and_time():
    tables = FRAME | {"units": {"length": "in", "force": "kip"}, "defaults": {}, "gravity": "32.2 ft/s^2"}
    model = load(tables | {"nodes": FRAME["nodes"] | {"C": {"x": 7, "y": 4, "mass": "2 t"}}, "parameters": {"t": 3}})
    assert (model.gravity, model.nodes.mass[2]) == pytest.approx((386.4, 2000 / 175126.8))
    assert force("10 kN*s/t", parameters={"s": 3, "t": 2}, **METRIC) == 15


def test_a_load_per_area_on_a_member_is_told_to_take_its_width():
    assert "by the width that the member carries" in refusal(on_both_members(wy="-2 kN/m^2"))
