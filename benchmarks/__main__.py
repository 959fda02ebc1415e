"""Prints the tables of docs/performance.md."""

import shutil
import sys
import tempfile
from ctypes.util import find_library
from pathlib import Path

import click
import numpy as np
import orjson
from tabulate import tabulate

from benchmarks import workloads
from benchmarks.measure import TRUSSFE, measure, staged
from benchmarks.workloads import building, lattice, roof

HERE = Path(__file__).parent
AGREEMENT = 1e-7
WORKLOADS = {
    "roof, n = 129": lambda: roof(129),
    "roof, n = 409": lambda: roof(409),
    "lattice, n = 33": lambda: lattice(33),
    "building, n = 13, s = 20": lambda: building(13, 20),
    "building, n = 21, s = 38": lambda: building(21, 38),
}


def written(tables, scratch):
    shutil.rmtree(scratch / "model", ignore_errors=True)
    workloads.write_csv(tables, scratch / "model")
    return scratch / "model"


def disagreement(ours, theirs):
    """The largest difference in any table, over that table's largest value."""
    case, other = orjson.loads(ours.read_bytes())["cases"]["default"], np.load(theirs)
    tables = {name: [list(row.values()) for row in case[name].values()] for name in ("displacements", "reactions")}
    tables["forces"] = [[row["N"]] for row in case["forces"].values()]
    tables["forces"] += [[*row["start"].values(), *row["end"].values()] for row in case["end_forces"].values()]
    return max(np.abs(rows - other[name]).max() / np.abs(other[name]).max() for name, rows in tables.items())


def peers(scratch, python):
    """Beside OpenSeesPy."""
    yield "workload", "trussfe", "OpenSeesPy", "times as fast", "with OpenBLAS", "times as fast", "difference"
    for name, make in WORKLOADS.items():
        tables, ours, theirs = make(), scratch / "ours.json", scratch / "theirs.npz"
        arrays = {
            f"{table}.{key}": column for table in tables if table != "type" for key, column in tables[table].items()
        }
        np.savez(scratch / "model.npz", type=tables.get("type", "truss"), **arrays)
        own = measure([TRUSSFE, "solve", written(tables, scratch), "--format", "json", "-o", ours])
        theirs.unlink(missing_ok=True)
        row = [name, own]
        for library in "", find_library("openblas"):
            if library is None:
                row += ["no OpenBLAS", ""]
                continue
            command = [python, HERE / "peers/opensees.py", scratch / "model.npz", theirs]
            peer = measure(command, {"LD_PRELOAD": library})
            row += [peer, f"{'over ' * (peer.gigabytes is None)}{peer.seconds / own.seconds:.1f}"]
        difference = disagreement(ours, theirs) if theirs.exists() else None
        if difference is not None and not difference < AGREEMENT:
            sys.exit(f"{name}: the answers differ by {difference:.1e}")
        yield *row, "not compared" if difference is None else f"{difference:.0e}"


def small(scratch, python):
    """A small model, against the import of its libraries."""
    yield "command", "seconds", "times the import"
    with_units, portal = (HERE.parent / f"examples/{name}.yaml" for name in ("two-bars", "pitched-portal"))
    plain = scratch / "plain.yaml"
    plain.write_text(with_units.read_text().replace("units:", "# units:").replace("200 GPa", "200"))
    commands = {
        "import numpy, click, yaml, tabulate": [sys.executable, "-c", "import numpy, click, yaml, tabulate"],
        "trussfe solve, two bars": [TRUSSFE, "solve", plain],
        "trussfe solve, two bars with units": [TRUSSFE, "solve", with_units],
        "trussfe solve, portal with combinations and limits": [TRUSSFE, "solve", portal],
        "PyNite, two bars": [python, HERE / "peers/pynite.py"],
    }
    rounds = [{name: measure(command, repeats=1) for name, command in commands.items()} for _ in range(15)]
    np.testing.assert_allclose(np.array(rounds[0]["PyNite, two bars"].output.split(), dtype=float), [-25, -75])
    times = {name: np.median([runs[name].seconds for runs in rounds]) for name in commands}
    for name, seconds in times.items():
        yield name, f"{seconds:.3f}", f"{seconds / next(iter(times.values())):.2f}"


def scaling(scratch, python):
    """At 100k and 1M degrees of freedom: seconds in and outside the factorisation."""
    yield "variant", "100k: factor", "the rest", "GB", "1M: factor", "the rest", "GB", "growth of the rest"
    roofs = [roof(129), roof(409)]
    variants = {f"roof, {style}": (roofs, style) for style in ("json", "csv", "table", "markdown")} | {
        "roof, span loads": (map(workloads.with_span_loads, roofs), "json"),
        "roof, text ids": (map(workloads.with_text_ids, roofs), "json"),
        "roof, shuffled": (map(workloads.shuffled, roofs), "json"),
        "plane frame, span loads": (map(workloads.plane_frame, (182, 577)), "json"),
    }
    for name, (models, style) in variants.items():
        row, rests = [name], []
        for tables in models:
            run, stages = staged(["solve", written(tables, scratch), "--format", style, "-o", scratch / "out"])
            factor = stages["factorising"]
            rests.append(run.seconds - factor)
            row += [f"{factor:.2f}", f"{rests[-1]:.2f}", f"{run.gigabytes:.2f}"]
        yield *row, f"{rests[1] / rests[0]:.1f}"


def others(scratch, python):
    """More work on the 100k roof."""
    yield "task", "time and memory", "times a solve"
    tables, out = roof(129), ["-o", scratch / "out"]
    tasks = {
        "one case": (tables, ["solve"], 0),
        "one case, as JSON": (tables, ["solve", "--format", "json"], 0),
        "50 cases, the envelope": (workloads.with_cases(tables, 50), ["solve", "--table", "envelope"], 0),
        "50 cases, the envelope as JSON": (
            workloads.with_cases(tables, 50),
            ["solve", "--table", "envelope", "--format", "json"],
            0,
        ),
        "check, stable": (tables, ["check"], 0),
        "check, three mechanisms": (workloads.with_loose_joints(tables, [20_000, 25_000, 30_000]), ["check"], 3),
        "check, no chords at all": (workloads.without_chords(tables), ["check"], 3),
    }
    first = None
    for name, (model, arguments, code) in tasks.items():
        run = measure([TRUSSFE, *arguments, written(model, scratch), *out], exit_code=code)
        first = first or run
        yield name, run, f"{run.seconds / first.seconds:.1f}"
    workloads.write_yaml(roof(112), scratch / "inline.yaml")
    load = measure([sys.executable, "-c", "import sys, trussfe; trussfe.load(sys.argv[1])", scratch / "inline.yaml"])
    yield "loading 100,352 members written inline in YAML", load, ""


PARTS = {part.__name__: part for part in (peers, small, scaling, others)}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--peers", "python", default=".venv-peers/bin/python", help="The Python that has the peers installed.")
def main(parts, python):
    """Run the named parts, or all."""
    for part in map(PARTS.get, parts or PARTS):
        with tempfile.TemporaryDirectory() as scratch:
            headers, *rows = part(Path(scratch), python)
        click.echo(
            f"\n{part.__doc__}\n\n{tabulate([map(str, row) for row in rows], headers, 'github', disable_numparse=True)}"
        )


main()
