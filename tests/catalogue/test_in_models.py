"""Unsymmetric sections and grades of steel in models, against hand calculations."""

import math

import numpy as np
import pytest

import trussfe
from trussfe.errors import ModelError

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

E = 210e3
TEE = {"shape": "tee", "b": 100, "h": 100, "tw": 10, "tf": 10}
TEE_TOP = (1000 * 5 + 900 * 55) / 1900  # from the centroid
TEE_I = 100 * 10**3 / 12 + 1000 * (TEE_TOP - 5) ** 2 + 10 * 90**3 / 12 + 900 * (55 - TEE_TOP) ** 2
TEE_IY = 10 * 100**3 / 12 + 90 * 10**3 / 12

# Its legs are 100 x 10 and 50 x 10. The centroid is 35 above the heel, and 15 beside it.
ANGLE = {"shape": "angle", "h": 100, "b": 60, "t": 10}
ANGLE_INERTIA = np.array([[1_512_500, -450_000], [-450_000, 412_500]])  # of y and z
ANGLE_CORNERS = np.array([[0, 0], [0, 60], [10, 60], [100, 10], [100, 0]]) - [35, 15]


def model(section, end=(2000, 0), **tables):
    """A cantilever, in N and mm."""
    return {
        "type": "frame",
        "units": {"length": "mm", "force": "N"},
        "defaults": {"material": "S355"},
        "nodes": {"A": [0] * len(end), "B": list(end)},
        "members": {"AB": {"start": "A", "end": "B"} | section},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -1000}],
    } | tables


def solved(tables):
    return trussfe.solve(trussfe.load(tables))


def stresses(results, case="default"):
    found = results.to_dict()["cases"][case]["extremes"]["AB"]["stress"]
    return found["min"], found["max"]


def codes(results):
    return {message["code"] for message in results.to_dict()["messages"]}


@pytest.mark.parametrize("ends", [{}, {"start": "B", "end": "A"}])
@pytest.mark.parametrize("reach", [2000, -2000])
def test_the_flange_of_a_tee_is_on_top_however_it_is_drawn(ends, reach):
    top, bottom = 2e6 * TEE_TOP / TEE_I, 2e6 * (100 - TEE_TOP) / TEE_I
    upright = solved(model(TEE | ends, (reach, 0)))
    assert stresses(upright) == pytest.approx((-bottom, top))
    assert not codes(upright)
    assert stresses(solved(model(TEE | ends | {"roll": 180}, (reach, 0)))) == pytest.approx((-top, bottom))


def test_a_tee_bent_both_ways():
    loads = [{"node": "B", "fx": 1900, "fy": 1000, "fz": -200}]
    corners = [(TEE_TOP, 50), (TEE_TOP - 10, 50), (TEE_TOP - 100, 5)]
    at_corners = [1 + 4e5 * y / TEE_I + side * 2e6 * z / TEE_IY for y, z in corners for side in (1, -1)]
    assert stresses(solved(model(TEE, (2000, 0, 0), loads=loads))) == pytest.approx((min(at_corners), max(at_corners)))


def test_a_moving_load_on_a_tee():
    moving = [{"case": "crane", "path": "A B", "axles": 1000}]
    results = solved(model(TEE, loads=[], moving=moving))
    found = results.to_dict()["envelope"]["extremes"]["AB"]["stress"]
    assert (found["min"], found["max"]) == pytest.approx((-2e6 * (100 - TEE_TOP) / TEE_I, 2e6 * TEE_TOP / TEE_I))


def test_an_earthquake_beside_a_standing_load_on_a_tee():
    """It shakes the cantilever along its length, which adds the same stress of either sign at every corner."""
    seismic = [{"case": "quake", "direction": "x", "spectrum": [[0, 0.2], [1, 0.2]]}]
    both = {"both": {"default": 1, "quake": 1}}
    envelope = solved(model(TEE, seismic=seismic, combinations=both)).to_dict()["envelope"]
    found = envelope["extremes"]["AB"]["stress"]
    shaken = 0.2 * 78.5e-6 * 2000  # with all of its weight
    expected = (-2e6 * (100 - TEE_TOP) / TEE_I - shaken, 2e6 * TEE_TOP / TEE_I + shaken)
    assert (found["min"], found["max"]) == pytest.approx(expected, abs=shaken / 3)


def test_each_section_of_a_frame_keeps_its_own_corners():
    tables = model({"shape": "circle", "d": 100}, (2000, 0, 0), loads=[{"node": "C", "fy": 300, "fz": -400}])
    tables["nodes"]["C"] = [3000, 0, 0]
    tables["members"]["BC"] = {"start": "B", "end": "C"} | TEE
    assert stresses(solved(tables))[1] == pytest.approx(500 * 3000 / (math.pi * 100**3 / 32))


def test_a_channel_bent_about_its_weak_axis():
    """Local z is global -y, so this load stretches the back of the web."""
    channel = {"shape": "channel", "h": 100, "b": 50, "tw": 10, "tf": 10}
    back = (1000 * 25 + 800 * 5) / 1800
    inertia = 20 * 50**3 / 3 + 80 * 10**3 / 3 - 1800 * back**2
    results = solved(model(channel, (2000, 0, 0)))
    assert stresses(results) == pytest.approx((-2e6 * (50 - back) / inertia, 2e6 * back / inertia))
    assert codes(results) == {"shear-centre"}


@pytest.mark.parametrize("roll", [0, 90, 200])
def test_an_angle_deflects_sideways_too(roll):
    cosine, sine = math.cos(math.radians(roll)), math.sin(math.radians(roll))
    legs = np.array([[0, -sine, cosine], [0, -cosine, -sine]])  # the directions of h and b
    curvatures = np.linalg.solve(E * ANGLE_INERTIA, legs @ [0, 0, -1000] * 2000)
    results = solved(model(ANGLE | {"roll": roll}, (2000, 0, 0), loads=[{"node": "B", "fz": -1000}]))
    assert results.displacements[0, 1, :3] == pytest.approx(curvatures @ legs * 2000**2 / 3)
    at_corners = -E * ANGLE_CORNERS @ curvatures
    assert stresses(results) == pytest.approx((at_corners.min(), at_corners.max()))
    assert "principal-axes" in codes(results) and not results.warnings


def test_a_release_about_one_axis_of_an_angle_gets_a_warning():
    held = {"A": "fixed", "B": "fixed"}
    assert "input-on-principal-axes" in codes(solved(model(ANGLE | {"release_end": "rz"}, (2000, 0, 0), supports=held)))


def test_an_angle_cannot_bend_in_a_plane_or_in_exact_numbers():
    with pytest.raises(ModelError, match=r"'AB' is an angle.*type its A, I and Wel_z"):
        trussfe.load(model({"section": "L100x10"}))
    with pytest.raises(ModelError, match="is an angle"):
        trussfe.load(model({}, sizing=[{"member": "*", "from": "L 100*"}]))
    with pytest.raises(ModelError, match="an angle that bends"):
        trussfe.solve(trussfe.load(model(ANGLE, (2000, 0, 0))), exact=True)
    listed = trussfe.sections("L100x10", "mm")["L 100x100x10"]
    held_sideways = solved(model({name: listed[name] for name in ("A", "I", "Wel_z")}))
    assert stresses(held_sideways)[1] == pytest.approx(2e6 / 24.6e3, rel=0.003)


def strut(section, **tables):
    pinned = {"type": "truss", "supports": {"A": "pin", "B": "uy"}, "loads": [{"node": "B", "fx": -1000}]}
    return model(section, **(pinned | tables))


def test_an_angle_as_a_bar_buckles_about_its_minor_axis():
    factors = trussfe.buckle(trussfe.load(strut(ANGLE)), count=1).to_dict()["cases"]["default"]["modes"]
    assert factors[0]["factor"] == pytest.approx(math.pi**2 * E * np.linalg.eigvalsh(ANGLE_INERTIA)[0] / 2000**2 / 1000)


def test_a_load_across_a_bar_bends_an_angle_freely():
    tables = strut(ANGLE, loads=[{"member": "AB", "wy": -1}], limits=[{"of": "stress", "max": 235}])
    worst = np.abs(ANGLE_CORNERS @ np.linalg.solve(ANGLE_INERTIA, [2000**2 / 8, 0])).max()
    assert abs(solved(tables).to_dict()["limits"][0]["value"]) == pytest.approx(worst)


def test_sizing_picks_an_angle_by_its_minor_axis():
    tables = strut({}, limits=[{"of": "euler_ratio", "max": 0.01}], sizing=[{"member": "*", "from": "L 8* EN"}])
    needed = 1e5 * 2000**2 / (math.pi**2 * E)
    angles = trussfe.sections("L 8* EN", "mm")
    lightest = min((name for name in angles if angles[name]["I_minor"] >= needed), key=lambda name: angles[name]["A"])
    assert trussfe.size(trussfe.load(tables)).sizes["AB"] == {"section": lightest}


def test_a_sized_angle_bends_about_its_own_principal_axes():
    tables = model({"section": "L 150x75x10"}, (2000, 0, 0), loads=[{"node": "B", "fz": -1000}])
    tables["limits"] = [{"of": "stress", "max": 120}]
    design = trussfe.size(trussfe.load(tables | {"sizing": [{"member": "*", "from": "L 100*"}]}))
    tables["members"]["AB"] |= design.sizes["AB"]
    assert design.to_dict()["limits"][0]["value"] == pytest.approx(solved(tables).to_dict()["limits"][0]["value"])


def test_an_exact_answer_with_a_tee():
    results = trussfe.solve(trussfe.load(model(TEE | {"roll": 180})), exact=True)
    assert float(results.displacements[0, 1, 1]) == pytest.approx(-1000 * 2000**3 / (3 * E * TEE_I), rel=1e-3)


def strengths(members):
    return members.properties["yield_stress"][0], members.properties["tensile_strength"][0]


@pytest.mark.parametrize(
    "member, expected",
    [
        ({"section": "HEM 400"}, (355, 490)),  # its flanges are just 40 mm thick
        ({"section": "UC 356x406x340"}, (335, 470)),
        ({"shape": "circle", "d": 90}, (math.nan, math.nan)),
        ({"A": 1000, "I": 1e6}, (355, 490)),
        ({"section": "UC 356x406x340", "yield_stress": "345 MPa"}, (345, 470)),
        ({"section": "W14x730", "material": "A992"}, (344.738, 448.159)),
    ],
)
def test_a_grade_gives_strengths_by_thickness(member, expected):
    assert strengths(trussfe.load(model(member)).members) == pytest.approx(expected, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize("typed, expected", [({}, (335, 470)), ({"yield_stress": 355}, (355, 470))])
def test_strengths_follow_the_section_in_sizing(typed, expected):
    tables = model({"section": "IPE 80"}, limits=[{"of": "stress", "max": 100}], defaults={"material": "S355"} | typed)
    design = trussfe.size(trussfe.load(tables | {"sizing": [{"member": "*", "from": "UC 356x406x340"}]}))
    assert strengths(design.model.members) == pytest.approx(expected)


def test_a_plastic_modulus_goes_with_its_second_moment():
    members = trussfe.load(model({"section": "IPE 300", "I": 604e4, "Wel_z": 80e3})).members
    assert np.isnan(members.properties["Wpl_z"][0])


def test_plastic_moduli_under_their_european_names_get_a_warning():
    typed = {"A": 5380, "I": 8356e4}
    assert "swapped-axes" in codes(solved(model(typed | {"Wpl_y": 628e3, "Wpl_z": 125e3})))
    assert not codes(solved(model(typed | {"Wpl_z": 628e3, "Wpl_y": 125e3})))


def test_a_gap_belongs_to_a_double_angle():
    with pytest.raises(ModelError, match="gap is a dimension of 'shape: double_angle'"):
        trussfe.load(model({"A": 1000, "I": 1e6, "gap": 2}))
