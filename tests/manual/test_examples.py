"""Every example runs, and gives what statics or a textbook says."""

import json
import re
from typing import NamedTuple

import numpy as np
import pytest

import trussfe
from tests.support import EXAMPLES, assert_close, run, solved


class Known(NamedTuple):
    """The sum of one reaction at some supports, by statics or a closed form, and the degree of indeterminacy."""

    case: str
    supports: str
    reaction: str
    total: float
    redundants: int


GUYS = sum(np.sqrt(x**2 + y**2 + z**2) for x, y in [(18, 0), (9, 15.6), (9, 15.6)] for z in (15, 30)) / (1 + 8 / 13600)
KNOWN = {
    "building.yaml": Known("floors", "A0", "fz", (18 + 10) * 6 / 2, 6 * 16 - 6 * 8),
    "continuous-beam.yaml": Known("uniform", "B", "fy", 1.1 * 10 * 6, 2),
    "earthquake.yaml": Known("dead", "A-G", "fy", 2 * 75, 6),
    "flagpole.yaml": Known("default", "foot", "mz", 0.5 * 8, 0),
    "guyed-mast.yaml": Known("wind", "foot A B C", "fx", -(0.3 * 30 + 0.01 * GUYS + 2), 6 - 2),
    "heated-beam.yaml": Known("warm", "A", "fx", 200e6 * 50e-4 * 12e-6 * 25, 3),
    "hinged-beam.yaml": Known("default", "A", "mz", 30 * 3 + 10 * 3**2 / 2, 0),
    "lack-of-fit.yaml": Known("default", "B", "fy", 0.002 * 1e5 / (4 + 5 / (2 * 0.8**2)), 1),
    "pitched-portal.yaml": Known("snow", "A", "fy", 4 * 8, 1),
    "plastic-portal.yaml": Known("default", "A D", "fy", 20 * 8, 3),
    "pratt-bridge.yaml": Known("default", "L0", "fy", 5 * 60 / 2, 0),
    "rigid-beam.yaml": Known("default", "F", "fy", 36, 1),
    "roof-truss.yaml": Known("snow", "A", "fy", 3 * 9 / 2, 0),
    "shallow-arch.yaml": Known("default", "A", "fy", 7.9 / 2, 0),
    "spring-support.yaml": Known("default", "B", "fy", 3 * 12 * 4 / 8 / 2, 1),
    "steel-portal.yaml": Known("snow", "A", "fy", 0.6 * 6 * 8, 1),
    "three-bars": Known("default", "4", "fy", 100 / (2 * 0.6**2 + 1), 1),
    "tower.yaml": Known("wind", "A0 B0 C0 D0", "fx", -40, 37 - 3 * 12),
    "two-bars.yaml": Known("default", "A", "fx", 25 * 0.8, 0),
    "x-brace.yaml": Known("wind", "A", "fy", -24 * 3 / 4, 1),
}
STYLES = ["table", "json", "csv", "markdown"]


def printed_reactions(text, style, case):
    """By node and by component, as a reader of that format would find them."""
    if style == "json":
        return json.loads(text)["cases"][case]["reactions"]
    lines = re.sub(r" \[.*?\]", "", text).splitlines()  # without the units
    rows = [re.split(r"[ ,|]+", line.strip(" |")) for line in lines]
    first = next(number for number, row in enumerate(rows) if "node" in row[:2] and "fy" in row)
    records = [dict(zip(rows[first], row, strict=False)) for row in rows[first + 1 :]]
    return {record["node"]: record for record in records}


def test_every_example_has_a_known_answer():
    with_own_tests = {"mechanism.yaml", "ground-beam.yaml", "braced-building.yaml"}
    assert {path.name for path in EXAMPLES.iterdir()} == {*KNOWN, *with_own_tests}


def test_the_braced_building_passes_and_agrees_with_hand_sums():
    results = solved(EXAMPLES / "braced-building.yaml")
    assert all(limit.ok for limit in results.limits)
    assert not results.warnings
    steel = 78.5e-4 * (60 * 3.5 * 118.4 + 85 * 6 * 84.5 + 80 * np.hypot(6, 3.5) * 13.72)  # kN, from the areas in cm^2
    dead = 4 * 18 * 12 * 5 + steel
    live = 3 * 18 * 12 * 5
    totals = results.reactions[:4, :, :3].sum(axis=1)
    assert totals == pytest.approx(
        np.array([[0, 0, dead], [0, 0, live], [-150, 0, 0], [0, -200, 0]]), rel=1e-4, abs=1e-9
    )
    euler = np.pi**2 * 210e6 * np.pi * (0.1397**4 - 0.1333**4) / 64 / (6**2 + 3.5**2)
    assert results.solution.critical_factor == pytest.approx(euler / -results.bar_forces.min(), rel=2e-3)
    # The lowest mode of five equal storeys moves 88% of the mass if they only shear, and 68% if they only bend.
    for modes in results.varying.seismic.modes:
        assert 0.8 < modes.base_shear / (0.07 * (dead + 0.3 * live)) < 0.88


def test_the_soil_carries_the_ground_beam():
    done = run("solve", EXAMPLES / "ground-beam.yaml", "--case", "dead", "--stations", 601, "--format", "json")
    assert done.exit_code == 0
    assert "warning" not in done.stderr
    stations = json.loads(done.stdout)["cases"]["dead"]["stations"]["AB"]
    push = np.trapezoid([row["bearing"] for row in stations], [row["x"] for row in stations])
    assert push == pytest.approx(350 + 600 + 350 + 25 * 1.2 * 0.7 * 12, rel=1e-5)


@pytest.mark.parametrize("name", KNOWN)
def test_solve_meets_the_limits_without_a_warning(name):
    done = run("solve", EXAMPLES / name, "--format", "json")
    assert done.exit_code == 0
    assert all(limit["ok"] for limit in json.loads(done.stdout)["limits"])
    assert "warning" not in done.stderr


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("style", STYLES)
def test_solve_prints_the_known_reaction(name, style):
    known = KNOWN[name]
    done = run("solve", EXAMPLES / name, "--case", known.case, "--table", "reactions", "--format", style)
    assert done.exit_code == 0
    assert "warning" not in done.stderr
    reactions = printed_reactions(done.stdout, style, known.case)
    total = sum(float(reactions[node][known.reaction]) for node in known.supports.split())
    assert total == pytest.approx(known.total, rel=1e-5)  # a page shows six digits


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("style", STYLES)
def test_check_prints_the_degree_of_indeterminacy(name, style):
    done = run("check", EXAMPLES / name, "--format", style)
    assert done.exit_code == 0
    assert "warning" not in done.stderr
    count = KNOWN[name].redundants
    printed = {"json": f'"self_stresses": {count},', "csv": f"self_stresses,{count}\n"}
    assert printed.get(style, f"0 mechanisms and {count} self-stress state") in done.stdout


@pytest.mark.parametrize("command", ["solve", "check"])
@pytest.mark.parametrize("style", STYLES)
def test_the_mechanism_is_found(command, style):
    done = run(command, EXAMPLES / "mechanism.yaml", "--format", style)
    assert done.exit_code == 3
    assert "warning" not in done.stderr
    assert re.search(r'1 mechanism|in 1 way|"mechanisms": 1,|mechanisms,1\n', done.stdout + done.stderr)


def test_pratt_bridge():
    results = solved(EXAMPLES / "pratt-bridge.yaml")
    forces = dict(zip(results.bar_ids, results.bar_forces[0], strict=True))
    # By sections: the moment at mid-span over the depth, and the shear in the second panel.
    assert (forces["U2U3"], forces["U1L2"], forces["L3U3"]) == (pytest.approx(-270), pytest.approx(90 * 2**0.5), 0)


def test_roof_truss():
    snow = solved(EXAMPLES / "roof-truss.yaml").to_dict()["cases"]["snow"]["forces"]
    assert (snow["AF"]["N"], snow["FG"]["N"]) == pytest.approx((27, 18))


def test_continuous_beam():
    assert_close(solved(EXAMPLES / "continuous-beam.yaml").reactions[0, :, 0], [24, 66, 66, 24])


@pytest.mark.parametrize(
    ("name", "case", "total"), [("tower", 1, [-40, 0, 0]), ("building", 0, [0, 0, 336]), ("pitched-portal", 1, [0, 64])]
)
def test_reactions_balance_the_loads(name, case, total):
    assert_close(solved(EXAMPLES / f"{name}.yaml").reactions[case].sum(axis=0)[: len(total)], total)


def test_three_bars_through_the_classic_call():
    nData, eData = (
        np.loadtxt(EXAMPLES / "three-bars" / name, delimiter=",", skiprows=2) for name in ("nData.csv", "eData.csv")
    )
    D, F, R = trussfe.analyze_truss(nData, eData)
    sag = 100 / (2 * 2e4 * 0.6**2 + 2e4)
    side, middle = -2e4 * 0.6 * sag, -2e4 * sag
    assert_close(D, [0, 0, 0, -sag, 0, 0, 0, 0])
    assert_close(F, [side, side, middle])
    assert_close(R, [-0.8 * side, -0.6 * side, 0, -100, 0.8 * side, -0.6 * side, 0, -middle])
    assert_close(solved(EXAMPLES / "three-bars").bar_forces[0], F)
