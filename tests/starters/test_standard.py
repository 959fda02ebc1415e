"""Standard structures solve with no warning, and give the forces of the method of sections."""

import json
import re

import pytest
import yaml

from tests.support import EXAMPLES, run
from trussfe import ModelError, load
from trussfe.starters import STANDARD_KINDS, starter

# Real bars are within ten times their critical load, and a limit on stress counts the bending of a loaded one.
NOTES = {"near-critical-load", "moving-near-critical", "bar-bending", "surface-levels"}


def made(kind, **choices):
    return starter(kind, {name: str(value) for name, value in choices.items()})


def answer(command, model, *options, notes=()):
    done = run(command, "-", "--format", "json", *options, input=model)
    assert done.exit_code == 0
    tree = json.loads(done.stdout)
    assert {message["code"] for message in tree["messages"]} <= {*NOTES, *notes}
    return tree


def axial(model, case):
    return {name: row["N"] for name, row in answer("solve", model)["cases"][case]["forces"].items()}


@pytest.mark.parametrize("kind", STANDARD_KINDS)
def test_it_meets_the_limits_that_it_suggests(kind):
    model = re.sub(r"^# (limits:|  - )", r"\1", made(kind), flags=re.MULTILINE)
    assert len(answer("solve", model, "--set", "span=5", "--table", "limits")["limits"]) >= 2
    assert all(limit["ok"] for limit in answer("solve", model, "--table", "limits")["limits"])


@pytest.mark.parametrize("kind", ["pratt", "howe", "warren", "fink"])
def test_plane_trusses_are_determinate(kind):
    for bays in (4, 6, 10) if kind == "fink" else (2, 3, 7):
        assert answer("check", made(kind, bays=bays))["verdict"] == "determinate"


@pytest.mark.parametrize("kind, chord, diagonal, sign", [("pratt", "U3U4", "U1L2", 1), ("howe", "L3L4", "L1U2", -1)])
def test_pratt_and_howe(kind, chord, diagonal, sign):
    forces = axial(made(kind, bays=8, span=24, depth="400 cm", load=10), "live")
    assert forces[chord] == pytest.approx(-sign * 10 * 24**2 / 8 / 4)
    assert forces[diagonal] == pytest.approx(sign * (3.5 - 1) * 30 * 5 / 4)
    assert forces["L6U7" if kind == "pratt" else "U6L7"] == pytest.approx(forces[diagonal])


def test_warren():
    assert axial(made("warren", bays=4, span=20, depth=2), "live")["U2U3"] == pytest.approx(-10 * 20**2 / 8 / 2)


def test_fink():
    forces = axial(made("fink", span=12, rise=3, load=3), "snow")
    assert (forces["L0L1"], forces["L1L2"]) == pytest.approx((1.5 * 9 * 2, 3 * 12**2 / 8 / 3))


@pytest.mark.parametrize(
    "kind, choices, case, result, total",
    [
        ("space-grid", {"bays": 2, "span": 8, "load": "1500 Pa"}, "snow", "fz", 1.5 * 64),
        ("space-grid", {"bays": 5, "span": 20}, "snow", "fz", 400),
        ("building", {"bays": 2, "bays_y": 3, "stories": 4, "span": 5}, "live", "fz", 3 * 10 * 15 * 4),
        ("building", {"bays": 1, "bays_y": 1, "storeys": 1}, "live", "fz", 3 * 36),
        ("building", {"storeys": 2, "wind": 7}, "wind", "fx", -7 * 3 * 2),
    ],
)
def test_the_whole_load_reaches_the_supports(kind, choices, case, result, total):
    notes = ["diaphragm-takes-axial-force"]  # a small building's columns carry little beside its braces
    reactions = answer("solve", made(kind, **choices), "--case", case, notes=notes)["cases"][case]["reactions"]
    assert sum(row.get(result, 0) for row in reactions.values()) == pytest.approx(total)


def test_a_small_starter_takes_its_parameters():
    assert axial(made("truss", span=12, rise="200 cm"), "default")["AB"] == pytest.approx(30 * 6 / 2)


@pytest.mark.parametrize(
    "kind, choices, words",
    [
        *(("pratt", {"bays": bays}, "a whole number from 2 to 1,000") for bays in [0, 1, -4, 2.5, "many", 10**12]),
        *(("warren", {"span": span}, "a positive size") for span in [0, -24, "1e30"]),
        ("fink", {"bays": 5}, "an even number"),
        ("howe", {"span": "3 kN"}, "give it in m"),
        ("howe", {"span": "24\nloads: []"}, "span"),
        ("howe", {"bay": 3}, "did you mean 'bays'"),
        ("truss", {"bays": 3}, "it has span and rise"),
        ("bar", {"span": 3}, "it has none"),
    ],
)
def test_bad_parameters(kind, choices, words):
    with pytest.raises(ModelError, match=words):
        made(kind, **choices)


@pytest.mark.parametrize("bays_y", [1, 2])
def test_a_building_has_no_upward_loads(tmp_path, bays_y):
    path = tmp_path / "building.yaml"
    path.write_text(made("building", bays_y=bays_y))
    loads = load(path).loads
    spread = loads.distributed
    assert (spread.intensity[..., 2] <= 0).all()
    forces = -spread.intensity[:, :, 2].mean(axis=1) * (spread.span[:, 1] - spread.span[:, 0])
    live = forces[spread.case == loads.cases.index("live")].sum()
    assert live == pytest.approx(3 * 18 * 6 * bays_y * 5)  # 5 floors of 3 kPa


def test_the_building_is_the_example_of_forty_lines():
    assert made("building") == (EXAMPLES / "braced-building.yaml").read_text(encoding="utf-8")
    assert len(made("building").splitlines()) <= 40


def test_a_building_of_another_size_has_its_limits_in_comments():
    text = made("building", bays=30, bays_y=1, storeys=1)
    assert not load(yaml.safe_load(text)).limits
    model = load(yaml.safe_load(re.sub(r"^# (limits:|  - )", r"\1", text, flags=re.MULTILINE)))
    assert len(model.limits) == 4
    assert model.grid[0]["EE"] == 30 * 6
