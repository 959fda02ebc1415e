"""The OpenSeesPy script. Those tests that run it need the Python of `make bench`, or one named by PEERS_PYTHON."""

import ast
import json
import os

import numpy as np
import pytest

import trussfe
from benchmarks.scripts import disagreement, opensees_script, run_script
from tests.output.figures.specimens import OPEN_SQUARE, TWO_BARS, simple_beam
from tests.support import ROOT, run
from tests.support.columns import column
from tests.support.fine_mesh import add_floor
from tests.support.models import random_frame, random_span_loads, soften

PYTHON = os.environ.get("PEERS_PYTHON", ROOT / ".venv-peers/bin/python")
needs_opensees = pytest.mark.skipif(not os.path.exists(PYTHON), reason="`make bench` installs OpenSeesPy")
AWKWARD = "\"\"\"'''\\'); import os #é😀"


def test_users_text_is_data():
    tables = {**TWO_BARS, "title": AWKWARD, "defaults": {"EA": 5}, "members": {AWKWARD: ["A", "B"], "BC": ["B", "C"]}}
    text = opensees_script(trussfe.load(tables | {"loads": [{"case": AWKWARD, "node": "B", "fy": -1}]}))
    values = {line.targets[0].id: line.value for line in ast.parse(text).body[:22] if isinstance(line, ast.Assign)}
    assert text.isascii()
    assert ast.literal_eval(values["TITLE"]) == AWKWARD
    assert ast.literal_eval(values["CASES"]) == [AWKWARD]
    assert ast.literal_eval(values["MEMBERS"])[AWKWARD]["EA"] == 5


@pytest.mark.parametrize(
    ("tables", "code", "words"),
    [
        (TWO_BARS, 2, "needs every stiffness"),
        (OPEN_SQUARE, 3, "mechanism"),
        (simple_beam() | {"moving": [{"case": "lorry", "path": [1, 2], "axles": 5}]}, 2, "moving case lorry"),
    ],
)
def test_what_it_cannot_represent_is_refused(tables, code, words, tmp_path):
    done = run("convert", "-", "-o", tmp_path / "model.py", input=json.dumps(tables))
    assert (done.exit_code, words in done.stderr.lower(), list(tmp_path.iterdir())) == (code, True, [])


@needs_opensees
@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_on_frames_with_everything(seed, tmp_path):
    rng, dimension = np.random.default_rng(seed), 2 + seed % 2
    frame = random_frame(rng, dimension)
    if seed < 2:
        add_floor(frame)
    elif seed < 4:
        frame["members"][2]["EA"] = "rigid"
    soften(rng, frame)
    frame["loads"] += [*random_span_loads(rng, frame), {"self_weight": 1}, {"node": "n0", "rz": 1e-4}]
    frame["members"].append({"id": "rod", "start": "n1", "end": "n3", "type": "bar", "A": 1e-4, "only": "tension"})
    slope = {"angle": 25} if dimension == 2 else {"nx": 1, "ny": 2, "nz": 3}
    frame["supports"] |= {"n2": {"fix": "roller", "only": "compression", **slope}, "n3": {"kx": 500, "krz": 900}}
    model = trussfe.load(frame | {"analysis": "second-order" if seed == 4 else "linear"})
    assert disagreement(model, run_script(model, tmp_path, PYTHON).stdout) < 1e-7


@needs_opensees
@pytest.mark.parametrize("share", [0.5, 1.5])
def test_a_flagpole_sways_as_theory_says_or_is_past_its_critical_load(share, tmp_path):
    model = trussfe.load(column("fixed"))
    rigidity, length = model.members.EIz[0], np.ptp(model.nodes.coordinates[:, 1])
    k = np.sqrt(share) * np.pi / 2 / length
    loads = [{"node": "B", "fx": 1e-3, "fy": -rigidity * k**2}]
    done = run_script(trussfe.load(column("fixed", loads=loads, analysis="second-order")), tmp_path, PYTHON)
    sway = 1e-3 * (np.tan(k * length) - k * length) / (rigidity * k**3)
    found = done.returncode, json.loads(done.stdout)["cases"]["default"]["displacements"]["B"]["ux"]
    assert found == ((0, pytest.approx(sway, rel=1e-6)) if share < 1 else (3, None))


ON_STIFF_SPRINGS = {
    "defaults": {"EA": 1000},
    "nodes": {"A": [0, 0], "B": [4, 3], "C": [8, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"], "AC": ["A", "C"]},
    "supports": {"A": {"kx": 1e15, "ky": 1e15}, "C": {"fix": "roller", "angle": 20}},
    "loads": [{"node": "B", "fx": 3, "fy": -10}],
}


@needs_opensees
def test_a_very_stiff_spring_spoils_no_other_reaction(tmp_path):
    """Moments about A give fy at C, and the roller's slope gives fx."""
    done = run_script(trussfe.load(ON_STIFF_SPRINGS), tmp_path, PYTHON)
    reaction = json.loads(done.stdout)["cases"]["default"]["reactions"]["C"]
    assert (done.returncode, reaction) == (0, pytest.approx({"fx": -49 / 8 * np.tan(np.radians(20)), "fy": 49 / 8}))


@needs_opensees
def test_reactions_that_miss_the_loads_are_not_printed(tmp_path):
    """A rigid bar must be stiffer than the springs at its end, and its force is then lost in round-off."""
    members = ON_STIFF_SPRINGS["members"] | {"AC": {"start": "A", "end": "C", "EA": "rigid"}}
    supports = ON_STIFF_SPRINGS["supports"]
    loads = [*ON_STIFF_SPRINGS["loads"], {"member": "AC", "too_long": 0.01}]
    tables = ON_STIFF_SPRINGS | {"members": members, "loads": loads}
    done = run_script(trussfe.load(tables), tmp_path, PYTHON)
    assert (done.returncode, "miss the loads" in done.stderr) == (3, True)
    assert json.loads(done.stdout)["cases"]["default"]["reactions"]["C"] == {"fx": None, "fy": None}
    as_advised = trussfe.load(tables | {"supports": supports | {"A": "pin"}})
    assert disagreement(as_advised, run_script(as_advised, tmp_path, PYTHON).stdout) < 1e-7
