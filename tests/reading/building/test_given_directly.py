"""`GAy`, `GAz` and `mass_per_length`."""

import math

import pytest

import trussfe
from tests.support import default_case

L, EI, GA = 4.0, 8000.0, 6000.0


def cantilever(defaults=None, **member):
    return {
        "type": "beam",
        "defaults": {"EI": EI, **(defaults or {})},
        "nodes": {"A": 0, "B": L},
        "members": {"AB": {"start": "A", "end": "B", **member}},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": 1}],
    }


@pytest.mark.parametrize(
    ("defaults", "member", "rigidity"),
    [
        ({}, {"GAy": GA}, GA),
        ({"GAy": GA}, {}, GA),
        ({"Asy": 1}, {"GAy": GA}, GA),
        ({"G": 5, "GAy": GA}, {"Asy": 100}, 500),
        ({"GAy": GA}, {"Asy": "rigid"}, math.inf),
        ({"G": 5, "Asy": 1}, {"GAy": "rigid"}, math.inf),
    ],
)
def test_the_nearer_of_a_shear_area_and_a_shear_stiffness_governs(defaults, member, rigidity):
    tip = default_case(cantilever(defaults, **member))["displacements"]["B"]["uy"]
    assert tip == pytest.approx(L**3 / (3 * EI) + L / rigidity)


def test_each_plane_has_its_own_shear_stiffness():
    tables = cantilever({"EA": 1, "EIy": EI, "GJ": 1}, GAy=GA, GAz=2 * GA)
    tables |= {"type": "frame", "up": "y", "nodes": {"A": [0, 0, 0], "B": [L, 0, 0]}}
    tables["loads"][0]["fz"] = 1
    tip = default_case(tables)["displacements"]["B"]
    assert [tip["uy"], tip["uz"]] == pytest.approx([L**3 / (3 * EI) + L / GA, L**3 / (3 * EI) + L / (2 * GA)])


@pytest.mark.parametrize(
    ("member", "problem"),
    [
        ({"GAy": GA, "Asy": 1, "G": 1}, "both Asy and GAy"),
        ({"GAy": -1}, "must be positive"),
        ({"mass_per_length": -1}, "cannot be negative"),
        ({"mass_per_length": "3 kg"}, "use kg/m"),
    ],
)
def test_refusals(member, problem):
    with pytest.raises(trussfe.ModelError, match=problem):
        trussfe.load(cantilever(**member) | {"units": {"length": "m", "force": "kN"}})


def test_a_carried_mass_vibrates_but_weighs_nothing():
    tables = cantilever({"A": 0.2, "unit_weight": 25}, mass_per_length="1500 kg/m")
    tables |= {"units": {"length": "m", "force": "kN"}, "supports": {"A": "pin", "B": "roller"}}
    tables["loads"] = [{"self_weight": 1}]
    frequency = trussfe.modes(trussfe.load(tables), count=1).frequencies[0]
    assert frequency == pytest.approx(math.pi / (2 * L**2) * math.sqrt(EI / (1.5 + 5 / 9.80665)))
    assert default_case(tables)["reactions"]["A"]["fy"] == pytest.approx(5 * L / 2)


def test_a_carried_mass_needs_no_gravity_and_may_be_lumped():
    found = trussfe.modes(trussfe.load(cantilever(mass_per_length=3)), count=1, lumped=True)
    assert found.frequencies[0] == pytest.approx(math.sqrt(3 * EI / L**3 / (3 * L / 2)) / (2 * math.pi))
    assert not found.warnings


@pytest.mark.parametrize(("mass", "is_doubted"), [(1500, True), (1.5, False), ("1500 kg/m", False)])
def test_a_bare_mass_that_must_be_in_kilograms(mass, is_doubted):
    model = trussfe.load(cantilever({"mass_per_length": mass}) | {"units": {"length": "m", "force": "kN"}})
    assert any("1500 kg/m" in warning for warning in model.warnings) == is_doubted
