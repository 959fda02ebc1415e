"""Against the closed forms of a cantilever: L = 4, E = 200, G = 80, A = 3, Iz = 5, Iy = 7, J = 11, density 0.5."""

import math

import numpy as np
import pytest

import trussfe
from tests.reading.common import assert_same, refusal
from tests.reading.formats.programs.samples import frame3dd, movements, solved, written

EA, EIZ, EIY = 600, 1000, 1400
MASSES = "2\n1\n0\n1e-9\n0\n1\n1\n2 {}\n1\n1 6\n0\n0\n"


@pytest.fixture
def file(tmp_path):
    return lambda **changes: written(tmp_path, "frame.3dd", frame3dd(**changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"nodal": ["2 1 2 3 0 0 0"]}, [4 / EA, 2 * 64 / 3 / EIZ, 64 / EIY]),
        ({"nodal": ["2 0 2 3 0 0 0"], "shear": 1}, [0, 2 * 64 / 3 / EIZ + 8 / 160, 64 / EIY + 12 / 120]),
        ({"nodal": ["2 0 3 0 0 0 0"], "plot": "1 -1"}, [0, 64 / EIZ, 0]),
        ({"uniform": ["1 1 2 3"]}, [8 / EA, 2 * 32 / EIZ, 3 * 32 / EIY]),
        ({"trapezoidal": ["1 0 0 0 0\n0 4 3 0\n0 4 0 3"]}, [0, 3 * 256 / 30 / EIZ, 3 * 256 * 11 / 120 / EIY]),
        ({"concentrated": ["1 6 6 0 1"]}, [6 / EA, 11 / EIZ, 0]),
        ({"gravity": "0 0 -10"}, [0, 0, -15 * 32 / EIY]),
        ({"gravity": "2 -10 4"}, [3 * 8 / EA, -15 * 32 / EIZ, 6 * 32 / EIY]),
        ({"temperature": ["1 1e-3 2 4 30 10 0 20"]}, [0.06, -0.08, 0.04]),
        ({"temperature": ["1 1e-3 0 0 5 5 5 5", "1 3e-3 0 0 5 5 5 5"]}, [0.08, 0, 0]),
        ({"prescribed": ["1 0.1 0 0 0 0 0.01"]}, [0.1, 0.04, 0]),
        ({}, [0, 0, 0]),
    ],
)
def test_every_kind_of_load(file, changes, expected):
    assert movements(file(**changes))[:3] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("gravity", ["0 0 0", "0 -1e-30 0"])
@pytest.mark.parametrize("roll", [0, 1.57, 30, 90, -120])
@pytest.mark.parametrize(
    ("end", "y", "z"),
    [
        ((0, 4, 0), (-1, 0, 0), (0, 0, 1)),
        ((0, 0, 4), (0, 1, 0), (-1, 0, 0)),
        ((0, 0, -4), (0, 1, 0), (1, 0, 0)),
        ((0, 2.4, 3.2), (-1, 0, 0), (0, -0.8, 0.6)),
    ],
)
def test_local_axes(file, end, y, z, roll, gravity):
    path = file(end=end, roll=roll, uniform=["1 0 1 0"], gravity=gravity)
    turned = math.cos(math.radians(roll)) * np.array(y) + math.sin(math.radians(roll)) * np.array(z)
    assert movements(path)[:3] == pytest.approx(32 / EIZ * turned, abs=1e-12)
    assert not trussfe.load(path).warnings


@pytest.mark.parametrize(
    ("changes", "shear", "moment", "on_member"),
    [
        ({"nodal": ["2 0 3 0 0 0 0"]}, 3, 3, 0),
        ({"concentrated": ["1 0 3 0 3.5"]}, 3, 1.5, 0),
        ({"uniform": ["1 0 2 0"]}, 2, 1, 2),
        ({"trapezoidal": ["1 0 0 0 0\n3 4 0 6\n0 0 0 0"]}, 3, 2, 0),
        ({"gravity": "0 2 0"}, 3, 1.5, 3),
    ],
)
def test_a_node_radius_is_a_rigid_arm_whose_loads_count(tmp_path, changes, shear, moment, on_member):
    """The member is 3 long, and the arm at its tip is 1. `shear` and `moment` are those at the member's end."""
    path = written(tmp_path, "frame.3dd", frame3dd(**changes).replace("2 4 0 0 0", "2 4 0 0 1"))
    deflection = shear * 27 / 3 + moment * 9 / 2 + on_member * 81 / 8
    slope = shear * 9 / 2 + moment * 3 + on_member * 27 / 6
    assert movements(path)[1] == pytest.approx((deflection + slope) / EIZ)
    assert "frame3dd-node-radius" in [note.code for note in trussfe.load(path).notes]


def test_geometric_stiffness(file):
    k = math.sqrt(50 / EIZ)
    assert movements(file(geometric=1, nodal=["2 -50 1 0 0 0 0"]))[1] == pytest.approx((math.tan(4 * k) / k - 4) / 50)


def test_a_repeated_node_replaces_the_earlier_row(file):
    path = file(nodal=["2 1 0 0 0 0 0", "2 3 0 0 0 0 0"])
    assert movements(path)[0] == pytest.approx(12 / EA)
    assert "replaces line" in trussfe.load(path).warnings[0]


def test_masses(file):
    path = file(masses=MASSES.format("4 0 0 0"), gravity="0 0 -10")
    assert trussfe.load(path).nodes.mass.tolist() == [3, 7]
    lumped = trussfe.modes(trussfe.load(path), count=1, lumped=True).to_dict()["modes"][0]["frequency"]
    assert lumped == pytest.approx(math.sqrt(3 * EIZ / 64 / (7 + 3)) / (2 * math.pi))


def test_rotary_inertia_stops_only_the_frequencies(file):
    path = file(masses=MASSES.format("4 0 0 9"))
    assert list(solved(path)) == ["1"]
    with pytest.raises(trussfe.ModelError, match="rotary inertia of node 2"):
        trussfe.modes(trussfe.load(path))


def test_csv_is_known_by_its_content(file, tmp_path):
    text = frame3dd(nodal=["2 1 2 3 0 0 0"])
    title, _, rest = text.partition("\n")
    path = written(tmp_path, "frame.csv", f'"{title}",,,\n' + rest.replace(" ", ",").replace("\n", ",,\n"))
    assert_same(trussfe.load(path), trussfe.load(file(nodal=["2 1 2 3 0 0 0"])))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 4 0 0 0", "2 4 0 0 -0.5", ":5: node 2 has a radius that is negative"),
        ("2 4 0 0 0", "2 4 0 0 4", ":9: the arms of member '1' overlap"),
        (" 0 0.5\n0\n0", " 0\n0 0", ":9: Frame3DD expects a row of frame elements here, which is 13 values"),
        ("2 # nodes", "3 # nodes", ":6: Frame3DD expects a row of nodes"),
        ("2 # nodes", "1e9", ":3: the number of nodes cannot be"),
        ("1 # cases", "0", ":16: Frame3DD expects the number of dynamic modes"),
        ("1 # cases", "2", "the file ends"),
        ("1 1 2 3", "1 1 9 3", ":9: there is no node 9"),
        ("200 80", "200 steel", "not 'steel'"),
        ("1 1 1 1 1 1 1", "1 1 1 2 1 1 1", ":7: a reaction is 1"),
        ("0 # temperature", "1\n1 1e-3 0 0 1 2 0 0", "hy is 0"),
    ],
)
def test_refusals(tmp_path, old, new, words):
    assert words in refusal(written(tmp_path, "frame.3dd", frame3dd().replace(old, new)))


def test_masses_count_though_no_modes_are_asked_for(tmp_path):
    masses = "0\n1\n0\n1e-9\n0\n1\n1\n2 6 0 0 0\n1\n1 4\n0\n"
    model = trussfe.load(written(tmp_path, "a.3dd", frame3dd(masses=masses)))
    assert model.nodes.mass.tolist() == [2, 8]
    [note] = [note for note in model.notes if note.code == "frame3dd-not-used"]
    assert all(words in note for words in ("shear areas", "plots", "modes", "everything from line 33 on"))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"masses": "1\n1\n0\n1e-9\n0\n1\n0\n0\n1 4\n"}, "check this line and the count above"),
        ({"trapezoidal": ["1 0 0 0 0 2 2 5 5 0 0 0 0"]}, "along y starts and stops at 2"),
    ],
)
def test_no_mass_or_load_is_lost(tmp_path, parts, words):
    assert words in refusal(written(tmp_path, "a.3dd", frame3dd(**parts)))
