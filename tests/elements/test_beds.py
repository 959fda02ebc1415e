"""Members on elastic beds, against Hetenyi's closed forms and against fine meshes on springs."""

import numpy as np
import pytest

import trussfe

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

EI = 8000.0
K = 20000.0
BETA = (K / (4 * EI)) ** 0.25


def beam(length, loads, **more):
    member = {"start": "A", "end": "B", "EI": EI, "foundation": K, **more}
    return {"type": "beam", "nodes": {"A": [0], "B": [length]}, "members": {"AB": member}, "loads": loads}


def solved(data):
    return trussfe.solve(trussfe.load(data))


@pytest.mark.parametrize("waves", [0.01, 1, 7, 100, 2000])
def test_a_free_beam_under_a_central_load(waves):
    length = waves / BETA
    results = solved(beam(length, [{"member": "AB", "at": length / 2, "fy": -100}]))
    middle = results.along("AB", length / 2)
    x = min(waves, 100)
    cosh_less_cos = 2 * np.sinh(x / 2) ** 2 + 2 * np.sin(x / 2) ** 2
    below = np.sinh(x) + np.sin(x)
    assert middle["Mz"] == pytest.approx(100 / (4 * BETA) * cosh_less_cos / below, rel=1e-9)
    assert middle["bearing"] == pytest.approx(100 * BETA / 2 * (np.cosh(x) + np.cos(x) + 2) / below, rel=1e-9)
    assert middle["dy"] == pytest.approx(-middle["bearing"] / K, rel=1e-12)
    assert results.errors[0] < 1e-6


def test_an_even_load_only_sinks_a_long_beam():
    line = solved(beam(300, [{"member": "AB", "wy": -40}])).along("AB", np.linspace(0, 300, 7))
    assert line["bearing"] == pytest.approx(40, rel=1e-11)
    assert not line["Mz"].any()


def test_a_rigid_footing_has_a_straight_pressure():
    results = solved(beam(3, [{"member": "AB", "at": 1.8, "fy": -300}], EI="rigid"))
    line = results.along("AB", [0, 1.8, 3])
    assert line["bearing"] == pytest.approx([40, 112, 160], rel=1e-10)
    assert line["Mz"][1] == pytest.approx(40 * 1.8**2 / 2 + 40 * 1.8**3 / 6, rel=1e-10)
    assert not results.messages.warnings


def test_a_long_pile_in_space():
    pile = {"start": "top", "end": "toe", "EA": 2e5, "EI": EI, "EIy": EI / 16, "GJ": 1e3, "toward": "x"}
    pile |= {"foundation": K, "foundation_z": K, "foundation_x": 5e4}
    results = solved(
        {
            "type": "frame",
            "nodes": {"top": [0, 0, 0], "toe": [0, 0, -56]},
            "members": {"pile": pile},
            "supports": {"toe": {"fix": ["rz"]}},
            "loads": [{"node": "top", "fx": 10, "fy": 20, "fz": -300}],
        }
    )
    expected = [2 * 10 * BETA / K, 2 * 20 * 2 * BETA / K, -300 / np.sqrt(2e5 * 5e4)]
    assert results.displacements[0, 0, :3] == pytest.approx(expected, rel=1e-10)
    assert results.along("pile", 2)["N"] == pytest.approx(-300 * np.exp(-1), rel=1e-10)
    assert not results.messages.warnings


def sloping_member(seed, parts, on_springs=False, **settings):
    """One random member with every kind of end and load, as so many equal members, on a bed or on springs."""
    random = np.random.default_rng(seed)
    angle = random.uniform(-3, 3)
    axis = np.array([np.cos(angle), np.sin(angle)])
    across, along = 10 ** random.uniform(2.5, 4.3, 2)
    defaults = {"EA": 1e5, "EI": EI, "alpha": 1e-5, "mass_per_length": 0.3}
    if seed % 2:
        defaults["GAy"] = 4e4
    ends = [[{}, {"krz_@": 3000}, {"release_@": "pin"}][random.integers(3)] for _ in range(2)]
    step = 6 / parts
    members = {f"m{n}": {"start": f"n{n}", "end": f"n{n + 1}"} for n in range(parts)}
    for member, side, end in zip(("m0", f"m{parts - 1}"), ("start", "end"), ends, strict=True):
        members[member] |= {key.replace("@", side): value for key, value in end.items()}

    supports = {f"n{n}": {"angle": np.degrees(angle), "kx": 0.0, "ky": 0.0} for n in range(parts + 1)}
    supports["n0"] |= {"ky": 2000.0, "krz": 4000}
    supports[f"n{parts}"]["krz"] = 500
    if on_springs:
        for n, support in enumerate(supports.values()):
            share = step / 2 if n in (0, parts) else step
            support["kx"] += along * share
            support["ky"] += across * share
    else:
        defaults |= {"foundation": across, "foundation_x": along}
        supports = {name: support for name, support in supports.items() if "krz" in support}

    loaded, at = divmod(2.51, step)
    thrust = -600 * axis
    loads = [
        {"member": f"m{loaded:.0f}", "at": at, "fx": 7, "fy": -50, "mz": 20},
        {"member": f"m{parts - 1}", "at": "L", "fy": 9, "mz": -15},
        {"member": list(members), "wy": -8, "wx": 3},
        {"member": list(members), "wmz": 4},
        {"member": list(members), "dT": 20, "dT_dy": 40},
        {"node": f"n{parts}", "fx": thrust[0], "fy": thrust[1]},
    ]
    nodes = {f"n{n}": (n * step * axis).tolist() for n in range(parts + 1)}
    tables = {"nodes": nodes, "members": members, "supports": supports, "loads": loads}
    return trussfe.load({"type": "frame", "defaults": defaults, **tables, **settings})


def response(model, parts, names):
    """Along the whole member, half way between the nodes of the finest mesh."""
    results = trussfe.solve(model)
    step = 6 / parts
    lines = [results.along(f"m{int(x / step)}", x % step) for x in (0.525, 2.225, 3.725, 5.525)]
    found = {name: np.array([line[name] for line in lines]) for name in names}
    return found | {"ends": results.displacements[0, [0, -1]]}


def assert_alike(found, expected, tolerance):
    for name, values in expected.items():
        assert found[name] == pytest.approx(values, abs=tolerance * np.abs(values).max()), name


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("analysis", "tolerance"), [("linear", 1e-10), ("second-order", 1e-7)])
def test_splitting_a_member_changes_nothing(seed, analysis, tolerance):
    names = ("N", "Vy", "Mz", "dy", "rz", "bearing", "bearing_x")
    whole, split = (response(sloping_member(seed, parts, analysis=analysis), parts, names) for parts in (1, 3))
    assert_alike(whole, split, tolerance)


@pytest.mark.parametrize("seed", range(2))
def test_a_fine_mesh_on_springs_agrees(seed):
    names = ("N", "Vy", "Mz", "dy", "rz")
    whole = sloping_member(seed, 1, analysis="second-order")
    mesh = sloping_member(seed, 120, on_springs=True, analysis="second-order")
    assert_alike(response(whole, 1, names), response(mesh, 120, names), 2e-3)
    assert critical_factor(whole) == pytest.approx(critical_factor(mesh), rel=2e-3)
    assert frequencies(whole, 3) == pytest.approx(frequencies(mesh, 3), rel=2e-3)


def critical_factor(model):
    return trussfe.buckle(model, count=1).to_dict()["cases"]["default"]["modes"][0]["factor"]


def frequencies(model, count):
    return [mode["frequency"] for mode in trussfe.modes(model, count=count).to_dict()["modes"]]


def pinned_rail(length, **more):
    data = beam(length, [{"node": "B", "fx": -1000}], EA=2e6, **more)
    return data | {"type": "frame", "nodes": {"A": [0, 0], "B": [length, 0]}, "supports": {"A": "pin", "B": "roller"}}


@pytest.mark.parametrize("length", [1, 4, 60])
def test_a_rail_buckles_in_its_own_number_of_half_waves(length):
    waves = np.arange(1, 100) * np.pi / length
    expected = (EI * waves**2 + K / waves**2).min() / 1000
    assert critical_factor(trussfe.load(pinned_rail(length))) == pytest.approx(expected, rel=1e-7)


def test_a_free_beam_bounces_and_rocks_at_one_frequency():
    modes = trussfe.modes(trussfe.load(beam(8, [], mass_per_length=0.5)), count=3).to_dict()["modes"]
    squares = np.array([K, K, K + EI * (4.730040745 / 8) ** 4]) / 0.5
    assert [mode["frequency"] for mode in modes] == pytest.approx(np.sqrt(squares) / (2 * np.pi), rel=1e-7)
    assert sum(mode["participation"]["uy"] for mode in modes[:2]) == pytest.approx(1, rel=1e-6)


def test_a_wheel_on_a_long_rail():
    data = beam(40, []) | {"moving": [{"case": "wheel", "path": ["A", "B"], "axles": [100]}]}
    model = trussfe.load(data)
    distances = np.abs(np.linspace(15, 25, 9) - 20.3) * BETA
    moments = np.exp(-distances) * (np.cos(distances) - np.sin(distances)) / (4 * BETA)
    line = trussfe.influence(model, path="A,B", of="AB.Mz@20.3")
    assert line.at(np.linspace(15, 25, 9)) == pytest.approx(moments, abs=1e-9)

    extremes = trussfe.solve(model).to_dict()["envelope"]["extremes"]["AB"]
    assert extremes["bearing"]["max"] == pytest.approx(2 * 100 * BETA, rel=1e-8)
    assert extremes["Mz"]["min"] == pytest.approx(-100 / BETA * np.exp(-np.pi / 4) * np.sin(np.pi / 4), rel=1e-7)
