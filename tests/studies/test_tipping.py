"""Critical moments against closed forms and published values, and the warning that uses them."""

import numpy as np
import pytest

import trussfe
from trussfe.studies.design.tipping_factors import TippingFactors

E, G, IY, J, IW, DEPTH = 210e6, 81e6, 6e-6, 2e-7, 1.26e-7, 0.3


def beam(loads, length=6, member=None, **more):
    section = {"section": "IPE 300", "material": "S275", "G": G, "Iy": IY, "J": J, "Iw": IW}
    model = {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "nodes": {"A": [0, 0], "B": [length, 0]},
        "members": {"AB": {"start": "A", "end": "B", **(member or section)}},
        "supports": {"A": "pin", "B": "roller"},
    }
    return trussfe.load({**model, "loads": loads, **more})


def critical_moment(*arguments, **more):
    found = trussfe.design(beam(*arguments, steel_code="EN 1993-1-1", **more))
    return found.to_dict()["members"]["AB"]["checks"]["bending_major"]["Mcr"]


def end_moments(moment, ratio=1):
    return [{"node": "A", "mz": -moment}, {"node": "B", "mz": ratio * moment}]


def under_even_moment(length):
    return np.pi / length * np.sqrt(E * IY * (G * J + np.pi**2 * E * IW / length**2))


@pytest.mark.parametrize("bays", [1, 2, 5])
def test_an_even_moment_between_braces(bays):
    braces = [{"member": "AB", "flange": "both", "every": f"L/{bays}"}]
    found = critical_moment(end_moments(10), lateral_restraints=braces)
    assert found == pytest.approx(under_even_moment(6 / bays), rel=3e-3)


def test_a_held_tension_flange_is_an_axis_of_twist():
    found = critical_moment(end_moments(-10), lateral_restraints=[{"member": "AB", "flange": "top"}])
    assert found == pytest.approx((G * J + np.pi**2 * E * (IW + IY * DEPTH**2 / 4) / 36) / DEPTH, rel=3e-3)


def test_steel_buildings_in_europe_a1():
    found = critical_moment([{"member": "AB", "wy": -22.28}], 5.7, {"section": "IPE 330", "material": "S235"})
    assert found == pytest.approx(113.9, rel=0.01)


def test_the_warning_begins_at_the_critical_moment_and_a_floor_ends_it():
    def warns(analysis, factor, **more):
        found = analysis(beam(end_moments(factor * under_even_moment(6)), **more))
        return any("lateral-torsional" in warning for warning in found.warnings)

    assert warns(trussfe.solve, 1.02)
    assert warns(trussfe.buckle, 1.02)
    assert not warns(trussfe.solve, 0.98)
    assert not warns(trussfe.solve, 1.5, lateral_restraints=[{"member": "AB", "flange": "top"}])


@pytest.mark.parametrize(
    ("row", "words"),
    [({"flange": "none"}, "name its `node`"), ({"at": 7}, "is 6 long"), ({"every": 0}, "must be positive")],
)
def test_a_bad_restraint_is_refused(row, words):
    with pytest.raises(trussfe.ModelError, match=words):
        beam(end_moments(1), lateral_restraints=[{"member": "AB", "flange": "top", **row}])


@pytest.mark.parametrize(
    ("row", "bays"),
    [({"every": 2}, 3), ({"every": "L/2"}, 2), ({"at": 2}, 1.5), ({"at": [1.5, 3, 4.5]}, 4), ({"at": 6}, 1)],
)
def test_the_note_on_buckling_out_of_the_plane_counts_the_braces(row, bays):
    def notes(factor, row):
        push = [{"node": "B", "fx": -factor * np.pi**2 * E * IY * (bays / 6) ** 2}]
        deep = {"E": E, "A": 0.01, "I": 100 * IY, "Iy": IY}
        found = trussfe.solve(beam(push, member=deep, lateral_restraints=[{"member": "AB", "flange": "both", **row}]))
        return any("out of the plane" in note for note in found.notes)

    assert notes(1.02, row)
    assert not notes(0.98, row)
    assert not notes(1.02, {})


def test_the_worst_of_many_combinations_is_found_from_a_few():
    """An even moment of either sign has one critical value, so the worst combination has the greatest moment."""
    loads = [load | {"case": case} for case, moment in (("G", 10), ("W", 40)) for load in end_moments(moment)]
    combinations = {f"C{number}": {"G": 1, "W": (number - 12) / 4} for number in range(20)}
    results = trussfe.solve(beam(loads, combinations=combinations))
    (warning,) = results.warnings
    assert "in case C0," in warning
    assert f"from {under_even_moment(6) / 110:.3f}" in warning
    cases = results.model.cases.for_envelope()
    assert len(TippingFactors(results, cases).deciding_cases(np.array([True]), below=1)) < 5
