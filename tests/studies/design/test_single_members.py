"""One member, drawn in ways that must not change its strength."""

import numpy as np
import pytest
from pytest import approx

from tests.studies.design.frames import designed, frame, on_sheet

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

CODES = ["EN 1993-1-1", "AISC 360 LRFD"]
SIMPLE = {"A": "pin", "B": "roller"}
FORKS = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}


def checks_of(design):
    (member,) = design.members.values()
    assert not member.not_checked
    return member.checks


def in_plane(section, loads, name="AB", row=None, supports=SIMPLE, **more):
    data = frame({"A": [0, 0], "B": [4, 0]}, {name: row or {}}, supports, loads, **more)
    return designed({**data, "defaults": {"section": section, "material": "S275"}})


def in_space(section, loads, row=None, **more):
    data = frame({"A": [0, 0, 0], "B": [4, 0, 0]}, {"AB": row or {}}, FORKS, loads, **more)
    return designed({**data, "defaults": {"section": section, "material": "S275"}})


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("name", ["AB", "BA"])
@pytest.mark.parametrize("roll", [0, 180])
def test_a_tee_s_stem_is_compressed_only_if_it_points_up(code, name, roll):
    flat = in_plane("WT7x15", [{"member": name, "wy": -2}], name, {"roll": roll}, code=code)
    solid = in_space("WT7x15", [{"member": "AB", "wz": -2}], {"roll": roll}, code=code)
    assert checks_of(flat)["bending_major"].resistance == approx(checks_of(solid)["bending_major"].resistance)
    first_yield = 275e3 * 3.55 * 0.0254**3
    assert (checks_of(flat)["bending_major"].resistance < first_yield) == (roll == 180)


@pytest.mark.parametrize("code", CODES)
def test_an_angle_that_is_a_bar_bends_about_both_of_its_principal_axes(code):
    check = checks_of(in_plane("L 100x10", [{"member": "AB", "wy": -1}], row={"type": "bar"}, code=code))
    for name in "bending_major", "bending_minor":
        assert check[name].utilisation * check[name].resistance == approx(1 * 4**2 / 8 / np.sqrt(2))


def test_an_unequal_angle_has_the_same_moments_as_a_bar_and_as_a_beam():
    loads = [{"member": "AB", "wz": -1, "wy": 0.3}]
    beam = checks_of(in_space("L 150x90x10", loads))
    bar = checks_of(in_space("L 150x90x10", loads, {"type": "bar"}))
    for name in "shear_major", "shear_minor", "bending_minor":
        assert bar[name].utilisation == approx(beam[name].utilisation)


def test_a_spacing_that_is_rounded_down_does_not_clamp_the_end():
    def critical_moment(spacing):
        braces = [{"member": "AB", "flange": "both", "every": spacing}]
        design = in_plane("IPE 300", [{"node": "B", "mz": 50}], lateral_restraints=braces)
        return checks_of(design)["bending_major"].reported["Mcr"]

    assert critical_moment(1.333) == approx(critical_moment("L/3"), rel=2e-3)


EVEN = {"member": "AB", "wy": -10}
CENTRAL = {"member": "AB", "at": 2, "fy": -30}
BUILT_IN = {"A": "fixed", "B": "fixed"}


@pytest.mark.parametrize(
    ("load", "supports", "correction"),
    [
        (EVEN, SIMPLE, 0.94),
        (EVEN, BUILT_IN, 0.90),
        (EVEN, {"A": "fixed", "B": "pin"}, 0.91),
        (CENTRAL, SIMPLE, 0.86),
        (CENTRAL, BUILT_IN, 0.77),
        (CENTRAL, {"A": "pin", "B": "fixed"}, 0.82),
        ({**EVEN, "to": 3.5}, BUILT_IN, 0.90),
    ],
)
def test_the_rolled_method_has_the_corrections_of_table_6_6(load, supports, correction):
    code = {"name": "EN 1993-1-1", "lateral_torsional": "rolled"}
    design = in_plane("IPE 300", [load], supports=supports, code=code)
    assert on_sheet(design, "AB", "bending_major", "k_c") == approx(correction)


def test_to_asd_a_second_order_analysis_at_service_level_does_not_hide_the_bowing():
    """Under equal end moments the secant formula is a little above B1, but far less so than 1.6 times the force is."""
    loads = [{"node": "B", "fx": -250, "mz": 3}, {"node": "A", "mz": -3}]
    more = {"code": "AISC 360 ASD", "lateral_restraints": [{"member": "AB", "flange": "both"}]}
    first = checks_of(in_plane("HEB 100", loads, **more))["combined"]
    second = checks_of(in_plane("HEB 100", loads, analysis="second-order", **more))["combined"]
    assert first.utilisation < second.utilisation < 1.06 * first.utilisation


@pytest.mark.parametrize(("tip", "post", "height"), [(1, "MT", 1), (1, "MJ TJ", 1), (-1, "MT", 0)])
def test_a_load_on_a_free_post_tips_the_beam_from_the_top_of_the_post(tip, post, height):
    nodes = {"A": [0, 0], "M": [2, 0], "B": [4, 0], "T": [2, tip]}
    if "J" in post:
        nodes["J"] = [2, 0.4]
    data = frame(nodes, f"AM BM {post}", SIMPLE, [{"node": "T", "fy": -10}])
    on_post = designed({**data, "defaults": {"section": "IPE 300", "material": "S275", "load_height": "centre"}})
    raised = in_plane("IPE 300", [{"member": "AB", "at": 2, "fy": -10}], row={"load_height": height})
    critical_moment = checks_of(raised)["bending_major"].reported["Mcr"]
    assert on_post.members["AM"].checks["bending_major"].reported["Mcr"] == approx(critical_moment, rel=1e-3)
