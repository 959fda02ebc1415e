"""One declaration of each property, sections that keep their shapes, and one way to the rigidities."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import trussfe
from trussfe.catalogue import SHAPES, checked_shape, find_section, shape_properties
from trussfe.model.properties import PROPERTIES, SECTION_PROPERTIES, SHAPE_DIMENSIONS
from trussfe.model.rigidities import rigidities
from trussfe.reading.values.units import DIMENSIONS, parse_unit

INF = math.inf
NAN = math.nan
SAMPLE_DIMENSIONS = {"b": 120, "h": 200, "d": 150, "t": 6, "tw": 7, "tf": 11}


def chain(members, **more):
    """A frame in metres, with these members in a row."""
    nodes = {number: [number, 0] for number in range(len(members) + 1)}
    rows = [{"start": number, "end": number + 1, **member} for number, member in enumerate(members)]
    return {"type": "frame", "units": {"length": "m", "force": "kN"}, "nodes": nodes, "members": rows, **more}


def shapes_of(members):
    return [members.shapes[number] if number >= 0 else None for number in members.shape]


@pytest.mark.parametrize("declared", [*PROPERTIES.values(), *SHAPE_DIMENSIONS.values()], ids=lambda each: each.name)
def test_a_quantity_has_the_dimension_that_units_are_checked_against(declared):
    quantity = declared.quantity
    assert DIMENSIONS[quantity.name] == (quantity.length, quantity.force, quantity.temperature, 0, 0)
    if quantity.si_unit:
        assert parse_unit(quantity.si_unit) == (1, DIMENSIONS[quantity.name])


@pytest.mark.parametrize("kind", SHAPES)
def test_every_property_of_a_shape_grows_with_its_declared_power(kind):
    shape = checked_shape(kind, {name: SAMPLE_DIMENSIONS[name] for name in SHAPES[kind].required})
    small = shape_properties(shape)
    large = shape_properties(shape.scaled(3))
    for name, declared in SECTION_PROPERTIES.items():
        assert large[name] == pytest.approx(3**declared.quantity.length * small[name], rel=1e-6, abs=0), name


def test_a_member_keeps_its_shape_wherever_that_was_written():
    members = trussfe.load(
        chain(
            [{"shape": "tube", "d": "200 mm", "t": "8 mm"}, {"section": "post"}, {"section": "IPE 300"}, {}],
            sections={"post": {"shape": "box", "b": 0.1, "h": 0.2, "t": 0.01}},
            defaults={"shape": "rectangle", "b": 0.3, "h": 0.5},
        )
    ).members
    shapes = shapes_of(members)
    assert [shape.kind for shape in shapes] == ["tube", "box", "I", "rectangle"]
    assert shapes[0].dimensions == pytest.approx({"d": 0.2, "t": 0.008})
    assert shapes[2].dimensions == pytest.approx({"h": 0.3, "b": 0.15, "tw": 0.0071, "tf": 0.0107, "r": 0.015})
    assert [(section.designation, section.shape) for section in members.sections] == [
        ("", shapes[1]),
        ("IPE 300", shapes[2]),
    ]
    assert members.is_round.tolist() == [True, False, False, False]


def test_typed_properties_and_labels_are_no_shape():
    members = trussfe.load(chain([{"A": 0.01, "I": 1e-4}, {"A": 0.01, "shape": "circle", "d": 0.2}])).members
    assert shapes_of(members) == [None, None]


def test_a_hollow_section_keeps_its_corners():
    """EN 10210-2 lists 18.7 cm^2 for it; with sharp corners it would have 19."""
    shape = find_section("SHS 100x5").scaled(100).shape
    assert shape_properties(shape)["A"] == pytest.approx(18.7, abs=0.05)


def test_a_material_keeps_its_grade():
    model = chain([{"material": "s 355"}, {"material": "S235"}], materials={"S235": {"E": "200 GPa"}})
    materials = trussfe.load(model).members.materials
    assert {material.name: material.grade for material in materials} == {"S235": "", "S355": "S355"}


def test_a_sized_member_has_the_shape_of_its_new_section():
    model = chain(
        [{"section": "IPE 300"}],
        defaults={"material": "S355"},
        supports={0: "fixed"},
        loads=[{"node": 1, "fy": -10}],
        limits=[{"of": "stress", "max": "200 MPa"}],
        sizing=[{"member": "*", "from": "CHS 114.3x6"}],
    )
    members = trussfe.size(trussfe.load(model)).model.members
    assert shapes_of(members)[0].dimensions == pytest.approx({"d": 0.1143, "t": 0.006})
    assert members.is_round[0]
    assert members.properties["J"][0] == pytest.approx(math.pi * (0.1143**4 - 0.1023**4) / 32)


def test_what_many_members_share_is_stored_once():
    members = trussfe.load(chain([{"section": "IPE 300", "material": "S355"}] * 1000)).members
    assert {values.strides for values in [*members.properties.values(), members.shape, members.GAy]} == {(0,)}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"E": 10, "A": 2, "I": 3, "Iy": 5}, {"EA": 20, "EIz": 30, "EIy": 50, "GJ": NAN, "GAy": INF, "weight": NAN}),
        ({"E": 10, "A": 2, "I": 3, "EA": 7, "EI": 8, "k": 9}, {"EA": 7, "EIz": 8}),
        ({"E": 10, "A": 2, "k": 9}, {"EA": 36}),
        ({"E": 10, "nu": 0.25, "J": 3, "Asy": 2, "Asz": INF}, {"GJ": 12, "GAy": 8, "GAz": INF}),
        ({"E": 10, "nu": 0.25, "G": 5, "J": 3}, {"GJ": 15}),
        ({"A": INF, "unit_weight": 3}, {"EA": INF, "weight": NAN}),
        ({"A": 2, "unit_weight": 3}, {"EA": NAN, "weight": 6}),
        ({"unit_weight": 0}, {"weight": 0}),
    ],
)
def test_rigidities(given, expected):
    found = rigidities(given, np.array([4.0]), np.array([False]), dimension=3)
    np.testing.assert_equal({name: np.ravel(found[name])[0] for name in expected}, expected)


def test_only_bending_members_deform_in_shear_and_in_a_plane_only_along_y():
    found = rigidities({"G": 5, "Asy": 2, "Asz": 3}, np.ones(2), np.array([True, False]), dimension=2)
    assert (found["GAy"].tolist(), found["GAz"]) == ([INF, 10], INF)


@pytest.mark.parametrize("seed", range(5))
def test_rigidities_keep_exact_numbers_exact(seed):
    chance = random.Random(seed)
    E, nu, A, J = (Fraction(chance.randint(1, 40), 97) for _ in range(4))
    given = {name: np.array([value]) for name, value in {"E": E, "nu": nu, "A": A, "J": J}.items()}
    found = rigidities(given, np.array([Fraction(3)]), np.array([False]), dimension=3)
    assert (found["EA"][0], found["GJ"][0]) == (E * A, E * J / (2 + 2 * nu))
