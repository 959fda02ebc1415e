"""Runs the script of `trussfe convert -o FILE.py` in OpenSeesPy, and compares its answers with trussfe's."""

import json
import subprocess
from pathlib import Path

import numpy as np

import trussfe
from trussfe.output.export.opensees.script import OPENSEES_SCRIPT, script_text
from trussfe.studies.solvable import solvable_system

EXAMPLES = Path(__file__).parents[1] / "examples"
AGREEMENT = 1e-6


def opensees_script(model):
    return "".join(script_text(solvable_system(model, OPENSEES_SCRIPT)))


def run_script(model, scratch, python):
    script = scratch / "script.py"
    script.write_text(opensees_script(model))
    return subprocess.run([python, script], capture_output=True, text=True)


def disagreement(model, printed):
    """The largest difference in any table of any case, over that table's largest value. A null must be one in both."""
    ours, theirs, worst = trussfe.solve(model).to_dict()["cases"], json.loads(printed)["cases"], 0.0
    for case, tables in ours.items():
        for name in "displacements", "reactions":
            pairs = [
                (value, theirs[case][name][n][key]) for n, row in tables[name].items() for key, value in row.items()
            ]
            own, other = np.array(pairs, dtype=float).T
            if (np.isnan(own) != np.isnan(other)).any():
                return np.inf
            worst = max(worst, np.nan_to_num(abs(own - other)).max() / (np.nan_to_num(abs(own)).max() or 1))
    return worst


def scripts(bench):
    """The examples, beside their OpenSeesPy scripts."""
    yield "example", "cases", "difference"
    for path in sorted(EXAMPLES.iterdir()):
        try:
            model = trussfe.load(path)
            done = run_script(model, bench.scratch, bench.peers)
        except (trussfe.ModelError, trussfe.MechanismError):
            yield path.name, "", "refused"
            continue
        difference = np.inf if done.returncode else disagreement(model, done.stdout)
        if not difference < AGREEMENT:
            bench.problems.append(f"{path.name}: the answers differ by {difference:.1e}\n{done.stderr}")
        yield path.name, len(model.loads.names), f"{difference:.0e}"
