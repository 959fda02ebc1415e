"""Ordinary slips of typing are read rightly, refused or warned of, and their sound neighbours are left in peace."""

import math
import random

import pytest

from tests.reading.common import FRAME, TRUSS, refusal
from trussfe import load
from trussfe.reading.tables.report import Report
from trussfe.reading.values.parameters import overridden
from trussfe.reading.values.unit_system import UnitSystem

MIXED = {"length": "m", "force": "kN", "area": "mm^2", "inertia": "cm^4", "displacement": "mm", "moment": "Nm"}


def bar(x, **tables):
    nodes = {"A": [-1000], "B": [x]}
    return {"units": {"length": "in", "force": "kip"}, "nodes": nodes, "members": [["A", "B"]]} | tables


def loaded(fy, **parameters):
    loads = [{"node": 3, "fy": fy}]
    return TRUSS | {"units": MIXED, "parameters": parameters, "members": [[1, 2], [2, 3], [1, 3]], "loads": loads}


def inclined(angle, **parameters):
    return TRUSS | {"parameters": parameters, "supports": {1: "pin", 2: {"fix": "roller", "angle": angle}}}


def warnings(tables):
    return "\n".join(load(tables).warnings)


@pytest.mark.parametrize(
    "text, inches",
    [
        *((text, 150) for text in ["12ft-6in", "12 ft 6 in", "12ft6in", "12'-6\"", "12' - 6\"", "12′6″", "12'-6"]),
        *((text, 150.5) for text in ["12'-6 1/2\"", "12ft-6-1/2in", "12' 6½\""]),
        *((text, 6.5) for text in ["6-1/2 in", "6-1/2in", "6 1/2 in", '6-1/2"', "6 1/2", "6½", "6.5''"]),
        ("-12ft-6in", -150),
        ("-6-1/2 in", -6.5),
        ("2*(12ft-6in)", 300),
        ("12'-6\"/2", 75),
        ("0'-3/4\"", 0.75),
        ("12'", 144),
        ("12 ft + 6 in", 150),
        ("12 ft - (6 in)", 138),
        ("12ft-2ft", 120),
        ("6 - 1/2", 5.5),
        ("1-1/3", 2 / 3),
        ("1'200", 1200),
        ("100/2/10", 5),
        ("1 / 2 / 24", 1 / 48),
    ],
)
def test_feet_inches_and_fractions(text, inches):
    model = load(bar(text))
    assert model.nodes.coordinates[1, 0] == pytest.approx(inches, rel=1e-14)
    assert not model.warnings


def test_any_dimension_from_a_drawing():
    chance = random.Random(1)
    for _ in range(60):
        feet, inches, sixteenths = chance.randrange(80), chance.randrange(12), chance.randrange(1, 16)
        form = chance.choice(["{}'-{} {}/16\"", "{}ft-{}-{}/16in", "{} ft {} {}/16 in", "{}' {}-{}/16\""])
        found = load(bar(form.format(feet, inches, sixteenths))).nodes.coordinates[1, 0]
        assert found == 12 * feet + inches + sixteenths / 16


@pytest.mark.parametrize(
    "text, words",
    [
        *((text, "or a subtraction") for text in ["6-1/2", "2*6-1/2 in", "2*12ft-6in", "12ft-18in", "12ft-6"]),
        *((text, "date") for text in ["1/2/24", "12-31-99", "1.2.24", "2024/3/1", "03-04", "2-Jan", "Jan-24", "2 Jan"]),
        ("2×108", "lost a superscript"),
        ("2EA", "write '2*EA' and define EA"),
        ("2pi", "write '2*pi'"),
        ("5inc", "did you mean 'inch'"),
        ("5 mN", "milli"),
        ("5mN/mm", "milli"),
        ("5 Mm", "write mm"),
    ],
)
def test_refused(text, words):
    message = refusal(bar(text))
    assert words in message and "MN" not in message


@pytest.mark.parametrize(
    "tables, words",
    [
        (bar("12 ft - 6 in"), "is read as a subtraction"),
        (loaded("1.2*10-5"), "write 10^-5"),
        (loaded("-10*sin(30)"), "write sind"),
        (loaded("-10*cos(5) kN"), "write cosd"),
        (loaded("tan(theta)", theta="45/2"), "write tand"),
        (loaded("P", P="10*sin(36.87)"), "parameter P: 'sin(36.87)'"),
        (loaded("sin(atand(0.01))"), "write sind"),
        (loaded("sind(theta)", theta="atan(3/4)"), "write sin in place"),
        (loaded("cosd(pi/6)"), "write cos in place"),
        *((inclined(text), "seems to be in radians") for text in ["atan(3/4)", "pi/6", "90 - atan(2)", "30*pi/180"]),
        (inclined("atan(3/4) deg"), "seems to be in radians"),
        (inclined("slope", slope="asin(rise)", rise=0.6), "seems to be in radians"),
        (inclined(0.7854), "looks like radians"),
        (FRAME | {"loads": [{"node": "A", "rz": "atand(0.001)"}]}, "write the unit deg"),
    ],
)
def test_warned_of(tables, words):
    assert words in warnings(tables)


@pytest.mark.parametrize(
    "tables",
    [
        *map(loaded, ["sind(30)", "sin(30 deg)", "sin(30 rad)", "sin(0.5)", "cos(7*pi)", "sin(30*pi/180)", "cos(0)"]),
        loaded("sin(a) + cos(2*b)", a="atan(3/4)", b="15 deg"),
        loaded("sind(a)", a="atan(3/4)*180/pi"),
        *map(inclined, ["atand(3/4)", "atan(3/4) rad", "atan(3/4)*180/pi", "57.3*atan(1)", "5*sin(pi/4)", 1.5, 0]),
        inclined("a", a="pi/6 rad"),
        inclined("atan(1)/d", d="pi/180"),
        FRAME | {"loads": [{"node": "A", "rz": "atan(0.001)"}]},
    ],
)
def test_no_false_alarm(tables):
    assert not warnings(tables)


def test_one_slip_copied_down_a_column_gives_few_warnings():
    loads = [{"node": 3, "fy": f"sin({angle})"} for angle in range(10, 90)]
    assert len(load(TRUSS | {"loads": loads}).warnings) == 5


def cantilever(parameters, x=4, A=5000, I=8000, **load):  # noqa: E741
    return FRAME | {
        "units": MIXED,
        "parameters": parameters,
        "defaults": {"E": "200 GPa", "A": A, "I": I},
        "nodes": {"A": [0, 0], "B": [x, 0], "C": [50, 0]},
        "loads": [{"node": "A", **load}] if load else [],
    }


@pytest.mark.parametrize(
    "tables, words",
    [
        (cantilever({"span": 4}, x="span", uy="-span/500"), "'span: 4 m'"),
        (cantilever({"span": 4}, x="1 + 2*span", uy="-0.002*span"), "parameter span"),
        (cantilever({"span": 4, "half": "span/2"}, x="half", uy="span/500"), "parameter span"),
        (cantilever({"span": 4, "n": 500}, x="span", uy="span/n"), "parameter span"),
        (cantilever({"b": 100, "h": 200}, A="b*h", I="b*h^3/12"), "b and h their units, as in 'b: 100 mm'"),
        (cantilever({"d": 100}, A="pi*d^2/4", I="pi*d**4/64"), "parameter d"),
        (cantilever({"a": 4, "P": 3}, x="a", fy="P", mz="P*a"), "mz: 'P*a'"),
        (cantilever({"span": 4}, x="span") | {"limits": [{"of": "uy", "max": "span/250"}]}, "parameter span"),
    ],
)
def test_parameter_read_in_two_units(tables, words):
    (warning,) = load(tables).warnings
    assert words in warning


@pytest.mark.parametrize(
    "tables",
    [
        cantilever({"span": "4 m", "n": 2}, x="span", uy="-n*span/1000"),
        cantilever({"span": 4}, x="span", uy="-span*1000/500"),
        cantilever({"span": 4}, x="span", uy="-span/500 m"),
        cantilever({"b": 100, "h": 200}, A="b*h", I="b*h^3/12/1e4"),
        cantilever({"n": 2}, x="4*n", A="3000*n", I="5000*n", uy="3*n", fy="10*n"),
        cantilever({"n": 2, "bay": 4, "a": 3000, "sink": 5}, x="n*bay", A="n*a", uy="n*sink"),
        cantilever({"a": 4, "w": 3}, x="a", fy="w*a"),
    ],
)
def test_parameter_read_in_one_unit(tables):
    assert not warnings(tables)


@pytest.mark.parametrize(
    "written, value, expected, warns",
    [
        ("8 m", "10", "10 m", False),
        ("8e0 m", "2*5", "(2*5) m", False),
        ("30 deg", "45", "45 deg", False),
        ("8 m", "900 cm", "900 cm", False),
        ("800 cm", "10", "10", True),
        ("2*m", "10", "10", False),
    ],
)
def test_override_keeps_the_models_own_unit(written, value, expected, warns):
    units, report = UnitSystem(), Report()
    units.declare("length", "m")
    assert (overridden("span", written, value, units, report), bool(report.messages.warnings)) == (expected, warns)


def test_misread_angle_keeps_its_value():
    assert load(loaded("-10*sin(30)")).loads.forces.values[0, 1] == -10 * math.sin(30)


def test_a_long_chain_of_parameters():
    chain = {"p0": 30} | {f"p{n + 1}": f"(p{n} + p{n})/2" for n in range(1200)}
    assert "write sind" in warnings(loaded("sin(p1200)", **chain))
    assert load(cantilever(chain, x="p1200", uy="p1200")).nodes.coordinates[1, 0] == 30
