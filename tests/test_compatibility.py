"""Nothing that was released may be lost: flags, JSON keys, CSV columns, public names and saved results.

`released/interface.json` is what `interface()` gave for release 0.1.0, and `released/results.json` is that release's
solution of `released/frame.yaml`. Never make them again from later code.
"""

import inspect
import json
import re
from pathlib import Path

import click
import numpy as np
import pytest

import trussfe
from tests.support import run
from trussfe.cli.program import program

RELEASED = Path(__file__).with_name("released")
FRAME, MECHANISM = RELEASED / "frame.yaml", RELEASED / "mechanism.yaml"
COMMANDS = ["solve", "check", "explain", "plot", "report", "convert", "new"]
KINDS = ["bar", "beam", "frame", "space-frame", "space-truss", "truss"]
TABLES = ["displacements", "reactions", "forces", "end_forces", "extremes", "stations", "envelope", "limits"]
CALLS = {
    "solve": ["solve", FRAME, "--stations", 2],
    "check": ["check", FRAME, "--self-stress"],
    "check of a mechanism": ["check", MECHANISM],
    "explain": ["explain", FRAME, "--case", "storm"],
    "explain of a mechanism": ["explain", MECHANISM],
    "convert": ["convert", FRAME, "-o", "-"],
}
ATTRIBUTES = {
    "Model": "title dof_names force_names notes warnings",
    "Results": "cases node_ids support_ids bar_ids beam_ids displacements reactions bar_forces end_forces along notes "
    "warnings to_dict",
    "Stability": "verdict mechanisms self_stresses moving_nodes critical_members fix warnings to_dict",
}


def key_paths(tree, path=""):
    """Without the ids of the two models, which are in capitals."""
    for key, branch in tree.items() if isinstance(tree, dict) else [("", item) for item in tree]:
        deeper = f"{path}/{re.sub('^([A-D]{1,2}|dead|wind|storm)$', '*', key)}"
        yield from key_paths(branch, deeper) if isinstance(branch, dict | list) and branch else [deeper]


def flags(name):
    for option in program.get_command(click.Context(program), name).params:
        yield from option.opts if isinstance(option, click.Option) else []
        yield from (f"{option.opts[0]} {choice}" for choice in getattr(option.type, "choices", []))
    yield from (f"kind {kind}" for kind in KINDS if name == "new" and run("new", kind).exit_code == 0)


def header(*arguments):
    return run(*arguments, "--format", "csv").stdout.partition("\n")[0].split(",")


def interface():
    """In `sets`, more may come anywhere. In `sequences`, more may come only at the end."""
    model = trussfe.load(FRAME)
    objects = {"Model": model, "Results": trussfe.solve(model), "Stability": trussfe.check(model)}
    calls = {name: getattr(trussfe, name) for name in ("load", "solve", "check", "plot", "analyze_truss")}
    calls |= {
        "along": objects["Results"].along,
        **{f"{name}.to_dict": objects[name].to_dict for name in list(objects)[1:]},
    }
    sets = {"trussfe": [name for name in trussfe.__all__ if hasattr(trussfe, name)]}
    sets |= {kind: [name for name in ATTRIBUTES[kind].split() if hasattr(objects[kind], name)] for kind in objects}
    sets |= {f"flags of {name}": flags(name) for name in COMMANDS}
    sets |= {
        f"JSON of {name}": key_paths(json.loads(run(*call, "--format", "json").stdout)) for name, call in CALLS.items()
    }
    sequences = {f"arguments of {name}": list(inspect.signature(call).parameters) for name, call in calls.items()}
    sequences |= {f"CSV of {name}": header("solve", FRAME, "--table", name) for name in TABLES}
    sequences |= {f"CSV of {name}": header(*call) for name, call in CALLS.items() if name.startswith("check")}
    lines = run(*CALLS["explain"], "--format", "csv").stdout.splitlines()
    sets["CSV of explain"] = [
        cell for line in lines if "," in line and not re.search(r"\d", line) for cell in line.split(",")
    ]
    sets["CSV keys of check"] = re.findall(r"(?m)^[a-z_.]+(?=,)", run(*CALLS["check"], "--format", "csv").stdout)
    return {"sets": {name: sorted(set(each)) for name, each in sets.items()}, "sequences": sequences}


def test_the_released_interface_is_all_there():
    released, now = json.loads((RELEASED / "interface.json").read_text()), interface()
    lost = {name: set(each) - set(now["sets"][name]) for name, each in released["sets"].items()}
    assert {name: each for name, each in lost.items() if each} == {}
    sequences = released["sequences"]
    assert {name: now["sequences"][name][: len(each)] for name, each in sequences.items()} == sequences


def test_released_results_still_agree():
    done = run("solve", FRAME, "--expect", RELEASED / "results.json", "--tolerance", 1e-11)
    assert done.exit_code == 0 and "warning" not in done.stderr, done.stderr


def test_released_errors_keep_their_attributes():
    with pytest.raises(trussfe.MechanismError) as raised:
        trussfe.solve(trussfe.load(MECHANISM))
    assert raised.value.diagnosis.mechanisms == 1 and trussfe.ModelError("a", "b").problems == ("a", "b")


def test_the_working_of_a_rigid_frame_keeps_its_released_equations():
    """A cantilever column that cannot shorten: P L^3 / 3 EI sideways, and the whole load as its axial force."""
    column = """
        {type: frame, nodes: {A: [0, 0], B: [0, 3]}, members: {AB: {start: A, end: B, EI: 900, A: rigid}},
         supports: {A: fixed}, loads: [{node: B, fx: 10, fy: -7}]}
    """
    blocks = json.loads(run("explain", "-", "--format", "json", input=column).stdout)["blocks"]
    bordered, reduced = (block for block in blocks if block["type"] == "equations")
    assert (bordered["name"], reduced["name"]) == ("A", "K_red")
    assert bordered["columns"] == ["B.ux", "B.uy", "B.rz", "AB.N"]
    assert np.linalg.solve(bordered["values"], bordered["right"]) == pytest.approx([0.1, 0, -0.05, -7])
