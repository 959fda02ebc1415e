"""Response spectrum analysis against closed forms, a textbook, and modes that are worked out here."""

import numpy as np
import pytest

from tests.support import assert_close, solved

G = 9.80665
UNITS = {"length": "m", "force": "kN"}
SLOPING = [[0, 0.2], [0.15, 0.5], [0.5, 0.5], [1, 0.25], [4, 0.05]]
LEVEL = [[0, 0.5]]


def quake(direction="x", spectrum=LEVEL, **more):
    return {"case": "quake", "direction": direction, "spectrum": spectrum, **more}


def post(dimension=2, **more):
    """A weightless cantilever, 3 m high, with 10 t at its tip."""
    tip = {"x": 0, "y": 3} if dimension == 2 else {"x": 0, "y": 0, "z": 3}
    return {
        "type": "frame",
        "units": UNITS,
        "defaults": {"E": 2e8, "G": 8e7, "A": 0.01, "I": 1e-4, "Iy": 1e-4, "J": 1e-4, "unit_weight": 0},
        "nodes": {"A": [0] * dimension, "B": tip | {"mass": 10}},
        "members": {"AB": {"start": "A", "end": "B"}},
        "supports": {"A": "fixed"},
        "seismic": [quake()],
    } | more


def cqc(values, omegas, damping=0.05):
    """`values` runs over the modes first. The formula is in another form than the analysis has it."""
    b = omegas[:, None] / omegas
    rho = 8 * damping**2 * b**1.5 / ((1 + b) * ((1 - b) ** 2 + 4 * damping**2 * b))
    return np.sqrt(np.einsum("i...,ij,j...->...", values, rho, values))


def test_one_mass():
    found = solved(post(seismic=[quake(spectrum=SLOPING)])).to_dict()
    stiffness = 3 * 2e4 / 27
    period = 2 * np.pi * np.sqrt(10 / stiffness)
    force = 10 * G * np.interp(period, *np.transpose(SLOPING))
    [earthquake] = found["seismic"]
    assert_close([earthquake["modes"][0]["period"], earthquake["base_shear"]], [period, force], 1e-8)
    moment = found["envelope"]["reactions"]["A"]["mz"]
    assert_close([moment["min"], moment["max"]], [-3 * force, 3 * force], 1e-8)
    assert_close(found["envelope"]["displacements"]["B"]["ux"]["max"], force / stiffness, 1e-8)
    assert found["warnings"] == []


def test_clough_and_penzien_example_26_8():
    periods = 2 * np.pi / np.array([14.56, 4.83, 4.59])
    tables = {
        "type": "frame",
        "gravity": 1,
        "defaults": {"EA": "rigid", "EI": 1, "EIy": 1, "GJ": 2 / 3, "unit_weight": 0},
        "nodes": {"A": [0, 0, 0], "B": [0, -1, 0], "C": [0, -1, -1], "D": {"x": 1, "y": -1, "z": -1, "mass": 0.01}},
        "members": [["A", "B"], ["B", "C"], ["C", "D"]],
        "supports": {"A": "fixed"},
        "seismic": [quake(spectrum=np.column_stack([periods, [6.98, 2.45, 2.27]]), modes=3)],
    }
    tip = solved(tables).to_dict()["envelope"]["displacements"]["D"]
    assert_close([tip[name]["max"] for name in ("ux", "uy", "uz")], [0.04653, 0.01918, 0.05253], 5e-3)


@pytest.mark.parametrize("members", [[["A", "B"]], [["B", "C"], ["C", "A"]]], ids=["whole", "split and backwards"])
def test_a_heavy_beam_is_combined_at_every_station(members):
    """Mode n of a simple beam is a sine, with the factor 4 / (n pi) if n is odd."""
    length, EI, mass = 8.0, 2e3, 0.4
    nodes = {"A": [0], "B": [length]} | ({"C": [3.0]} if len(members) > 1 else {})
    tables = {
        "type": "beam",
        "units": UNITS,
        "defaults": {"EI": EI, "mass_per_length": mass},
        "nodes": nodes,
        "members": members,
        "supports": {"A": "pin", "B": "pin"},
        "loads": [{"case": "dead", "member": "*", "wy": -1}],
        "seismic": [quake("y", SLOPING, modes=5)],
        "combinations": {"both": {"dead": 1, "quake": -2}},
    }
    results = solved(tables)
    n = np.array([1, 3, 5])
    waves = n * np.pi / length
    omegas = waves**2 * np.sqrt(EI / mass)
    loads = mass * 4 / (n * np.pi) * G * np.interp(2 * np.pi / omegas, *np.transpose(SLOPING))
    x = np.linspace(0.1, 2.9, 8)
    moments = cqc((loads / waves**2)[:, None] * np.sin(np.outer(waves, x)), omegas)
    shears = cqc((loads / waves)[:, None] * np.cos(np.outer(waves, x)), omegas)
    case = results.model.cases.names.index("quake")
    beams = np.full(len(x), len(members) - 1)
    along = x if len(members) == 1 else 3 - x
    assert_close(results.varying.along(case, "Mz", beams, along)[1], moments, 1e-5)
    assert_close(results.varying.along(case, "Vy", beams, along)[0], -shears, 1e-4)

    extremes = results.to_dict()["envelope"]["extremes"]["1"]
    signs = np.array([1, -1, 1])
    peak = extremes["Mz"]["max" if len(members) == 1 else "min"]
    assert_close(abs(peak), length**2 / 8 + 2 * cqc(signs * loads / waves**2, omegas), 1e-5)
    sag = 5 * length**4 / 384 / EI + 2 * cqc(signs * loads / waves**4 / EI, omegas)
    assert_close(extremes["deflection"]["max_at"], 4, 1e-4)
    assert_close(extremes["deflection"]["max"], sag, 1e-5)


@pytest.mark.parametrize("rule", ["CQC", "SRSS"])
@pytest.mark.parametrize("roll", [0, 17, 45])
def test_repeated_modes_act_as_one_even_if_the_count_cuts_them(rule, roll):
    tables = post(3, seismic=[quake("y", rule=rule, modes=1)])
    tables["members"]["AB"]["roll"] = roll
    reactions = solved(tables).to_dict()["envelope"]["reactions"]["A"]
    assert_close([reactions["fx"]["max"], reactions["fy"]["max"]], [0, 5 * G], 1e-7)


@pytest.mark.parametrize("section", [{"shape": "rectangle", "b": 0.2, "h": 0.3}, {"shape": "circle", "d": 0.3}])
def test_stress_and_resultant_come_from_the_modes_own(section):
    """The post is turned, and a spring parts its two modes, so that its moments do not peak together."""
    tables = post(3, defaults={"E": 2e7, "G": 8e6, "unit_weight": 0, **section})
    tables["members"]["AB"]["roll"] = 30
    tables["supports"] = {"A": "fixed", "B": {"ky": 900}}
    tables["seismic"] = [quake(modes=2), quake("y", modes=2) | {"case": "other"}]
    tables["combinations"] = {"both": {"quake": 1, "other": 0.3}}
    tables["limits"] = [{"of": "stress", "max": 1e9, "case": "both"}, {"of": "u", "max": 9, "case": "both"}]
    results = solved(tables)

    is_round = "d" in section
    about_z, about_y = [np.pi * 0.3**4 / 64] * 2 if is_round else [0.2 * 0.3**3 / 12, 0.3 * 0.2**3 / 12]
    axes = results.system.geometry.beam_axes[0, 1:, :2]  # local y and z, in plan
    of_post = np.diag([about_z, about_y]) * 3 * 2e7 / 27
    squares, shapes = np.linalg.eigh((axes.T @ of_post @ axes + np.diag([0, 900])) / 10)
    moved = [(shapes * shapes[axis] * 0.5 * G / squares).T for axis in (0, 1)]  # (modes, x and y)

    def peak(weights):
        return max(cqc(moved[0] @ weights, squares**0.5) + 0.3 * cqc(moved[1] @ weights, squares**0.5))

    angles = np.linspace(0, np.pi, 4000)
    around = np.array([np.cos(angles), np.sin(angles)])
    fibres = 0.15 * around if is_round else np.array([[0.15, 0.15], [0.1, -0.1]])
    assert_close(abs(results.limits[0].value), peak(axes.T @ fibres * 3 * 2e7 / 9), 1e-6)
    assert_close(results.limits[1].value, peak(around), 1e-6)


def test_two_directions_of_one_case_are_independent():
    tables = post(3, seismic=[quake("x"), quake("y", [[0, 0.25]])])
    tables["members"]["AB"]["roll"] = 45
    shear = solved(tables).to_dict()["envelope"]["extremes"]["AB"]["Vy"]["max"]
    assert_close(shear, 10 * G * np.hypot(0.5, 0.25) / np.sqrt(2), 1e-7)


def test_results_are_the_same_in_millimetres():
    tables = post(units={"length": "mm", "force": "N"}, nodes={"A": [0, 0], "B": {"x": 0, "y": 3000, "mass": "10 t"}})
    assert_close(solved(tables).to_dict()["seismic"][0]["base_shear"], 5000 * G, 1e-8)


def test_traffic_and_an_earthquake_add_up():
    tables = post(nodes={"A": [0, 0], "B": {"x": 3, "y": 0, "mass": 10}}, seismic=[quake("y")])
    tables["moving"] = [{"case": "van", "path": ["A", "B"], "axles": [20]}]
    tables["combinations"] = {"both": {"van": 0.5, "quake": 1}}
    envelope = solved(tables).to_dict()["envelope"]
    for moment in envelope["reactions"]["A"]["mz"]["max"], -envelope["extremes"]["AB"]["Mz"]["min"]:
        assert_close(moment, 30 + 15 * G, 1e-8)


def braced_bay(**more):
    """Pinned and 4 m wide, with an X of rods, rigid posts, and 10 t on its rigid beam."""
    rod = {"EA": 1e4, "only": "tension"}
    return {
        "units": UNITS,
        "defaults": {"EA": "rigid", "unit_weight": 0},
        "nodes": {"A": [0, 0], "B": {"x": 0, "y": 3, "mass": 5}, "C": {"x": 4, "y": 3, "mass": 5}, "D": [4, 0]},
        "members": {
            **{name: {"start": name[0], "end": name[1]} for name in ("AB", "BC", "DC")},
            **{name: {"start": name[0], "end": name[1], **rod} for name in ("AC", "DB")},
        },
        "supports": {"A": "pin", "D": "pin"},
        "seismic": [quake(spectrum=SLOPING)],
    } | more


def test_one_rod_of_an_x_takes_the_whole_earthquake():
    loads = [{"case": "dead", "node": "y=3", "fy": -50}]
    found = solved(braced_bay(loads=loads, combinations={"both": {"dead": 1, "quake": 1}})).to_dict()
    period = 2 * np.pi * np.sqrt(10 / (1e4 / 5 * 0.8**2))
    shear = 10 * G * np.interp(period, *np.transpose(SLOPING))
    forces = found["envelope"]["forces"]
    for rod in "AC", "DB":
        assert_close([forces[rod]["N"]["min"], forces[rod]["N"]["max"]], [0, shear / 0.8], 1e-6)
    for column in "AB", "DC":
        assert_close(forces[column]["N"]["min"], -50 - 0.75 * shear, 1e-6)
    assert found["warnings"] == []


def test_a_lone_rod_that_would_be_pushed_is_a_warning():
    tables = braced_bay()
    del tables["members"]["DB"]
    [warning] = solved(tables).warnings
    assert "bar AC can both push and pull" in warning


@pytest.mark.parametrize(("weight", "lifts"), [(50, False), (5, True)])
def test_a_support_that_would_have_to_pull_is_a_warning(weight, lifts):
    tables = braced_bay(loads=[{"case": "dead", "node": "y=3", "fy": -weight}])
    tables["supports"]["A"] = {"fix": "pin", "only": "compression"}
    tables["combinations"] = {"both": {"dead": 1, "quake": 1}}
    assert ["node A can pull" in warning for warning in solved(tables).warnings] == [True] * lifts
