"""The parts that run trussfe beside other programs, and compare the answers. Each yields a header, then rows."""

import sys
from ctypes.util import find_library
from functools import partial
from typing import NamedTuple

import numpy as np
import orjson

from benchmarks import workloads
from benchmarks.measure import HERE, TRUSSFE, Command, Runs
from benchmarks.workloads import BUILDING_20K, BUILDING_100K, LATTICE_100K, ROOF_1M, ROOF_100K, building

ROUNDING = 1e-7
# One element a member is an approximation in the peers, most of all in higher modes and in a member's own bowing.
ONE_ELEMENT, FOUR_ELEMENTS = 0.05, 0.005
LIMIT_POINT = 2e-6  # each program finds its factor to 1e-6
LEAST_CRITICAL_FACTOR = 7.2
IMPORTS = Command([sys.executable, "-c", "import numpy, click, yaml, tabulate"])


class Race(NamedTuple):
    """One row of a table."""

    workload: str
    runs: Runs  # of trussfe
    peer: str
    peer_runs: Runs
    times_as_fast: str
    difference: str


def linear(bench):
    """A solid lattice, beside OpenSeesPy with OpenBLAS. The other linear workloads are among the targets."""
    yield from _linear(bench, [LATTICE_100K], openblas(), bench.rounds)


def stock(bench):
    """Linear analysis, beside OpenSeesPy as pip installs it. The long runs are made once."""
    yield from _linear(bench, [ROOF_100K, ROOF_1M, LATTICE_100K, BUILDING_20K, BUILDING_100K], {}, rounds=1)


def _linear(bench, workloads_to_run, environment, rounds):
    yield "workload", "trussfe", "OpenSeesPy", "times as fast", "difference"
    for workload in workloads_to_run:
        name, own, _, *rest = linear_race(bench, workload, environment, rounds)
        yield name, own, *rest


def linear_race(bench, workload, environment, rounds=None):
    name, tables = bench.named_tables(workload)
    ours = bench.trussfe("solve", bench.folder(tables), "--format", "json")
    peers = {"OpenSeesPy": (bench.script("opensees", "linear", bench.arrays(tables), environment), ROUNDING)}
    return next(race(bench, name, ours, peers, _static_answer, rounds))


def beyond(bench):
    """Frequencies and second order of a small building, beside OpenSeesPy with OpenBLAS and PyNite."""
    yield "workload", "trussfe", "peer", "its time", "times as fast", "difference"
    n, storeys = bench.size((5, 6), (3, 3))
    name = f"building, n = {n}, s = {storeys}"
    tables = building(n, storeys)
    yield from modal_races(bench, name, workloads.with_mass(tables), every_peer=True)
    yield from second_order_races(bench, name, tables, every_peer=True)


def modal_races(bench, name, tables, every_peer):
    ours = bench.trussfe("modes", bench.folder(tables), "--count", 10, "--format", "json")
    peers = _peers(bench, "modes", tables, every_peer)
    yield from race(bench, f"{name}: 10 modes", ours, peers, _modal_answer)


def second_order_races(bench, name, tables, every_peer):
    scale = _critical_factor(bench, workloads.with_wind(tables, 1), "ULS9") / LEAST_CRITICAL_FACTOR
    tables = workloads.with_wind(tables, scale)
    factors = f"critical factors {LEAST_CRITICAL_FACTOR} to {_critical_factor(bench, tables, 'ULS0'):.1f}"
    ours = bench.trussfe("solve", bench.folder(tables), "--second-order", "--case", "ULS*", "--format", "json")
    one_factor = bench.script("opensees", "second_order_one_factor", bench.arrays(tables), openblas())
    peers = _peers(bench, "second_order", tables, every_peer) | {"OpenSeesPy, one factor": (one_factor, ONE_ELEMENT)}
    yield from race(bench, f"{name}: 10 second-order combinations, {factors}", ours, peers, _static_answer)


def limit_point_race(bench, name, tables):
    ours = bench.trussfe("buckle", bench.folder(tables), "--format", "json")
    peer = bench.script("opensees", "limit_point", bench.arrays(tables), openblas())
    return next(race(bench, name, ours, {"OpenSeesPy": (peer, LIMIT_POINT)}, _critical_answer))


def net_race(bench, name, tables):
    ours = bench.trussfe("solve", bench.folder(tables), "--format", "json")
    peer = bench.script("opensees", "net", bench.arrays(tables), openblas())
    return next(race(bench, name, ours, {"OpenSeesPy": (peer, ROUNDING)}, _static_answer))


def _peers(bench, task, tables, every_peer):
    """Each peer's command, and how far its answer may differ. Dividing the members shows whose error that is."""
    model = bench.arrays(tables)
    peers = {"OpenSeesPy": (bench.script("opensees", task, model, openblas()), ONE_ELEMENT)}
    if every_peer:
        divided = bench.arrays(workloads.divided(tables, 4), "divided")
        peers["OpenSeesPy, four elements a member"] = (
            bench.script("opensees", task, divided, openblas()),
            FOUR_ELEMENTS,
        )
        peers["PyNite"] = bench.script("pynite", task, model), ONE_ELEMENT
    return peers


def _critical_factor(bench, tables, case):
    command = bench.trussfe("buckle", bench.folder(tables), "--case", case, "--count", 1, "--format", "json")
    bench.run(command, Runs())
    return orjson.loads(command.answer.read_bytes())["cases"][case]["modes"][0]["factor"]


def loop(bench):
    """One pass of a loop in Python: build a small model, solve it, and read one displacement."""
    yield "model", "program", "one pass", "times trussfe's"
    for name, tables in {"truss of 3 bars": workloads.tent(3), "space frame of 16 members": building(2, 2)}.items():
        model = bench.arrays(tables)
        own = partial(bench.script, "own", "loop", model, python=sys.executable)
        commands = {"trussfe": own()}
        if earlier := bench.earlier:
            commands["earlier trussfe"] = own({"PYTHONPATH": str(earlier)}) if earlier.is_dir() else own(python=earlier)
        commands["OpenSeesPy"] = bench.script("opensees", "loop", model, openblas())
        commands["PyNite"] = bench.script("pynite", "loop", model)
        timed = [command._replace(inner_time=partial(_saved, command, "seconds")) for command in commands.values()]
        everything = bench.interleaved(*timed)
        for (program, command), runs in zip(commands.items(), everything, strict=True):
            if not (runs.failure or everything[0].failure):
                values = [{"value": _saved(each, "value")} for each in (timed[0], command)]
                _compare(bench, f"{name}, {program}", *values, ROUNDING)
            yield name, program, runs.time("ms"), runs.over(everything[0])


def _saved(command, name):
    return np.load(command.answer)[name][()]


def small(bench):
    """A small model, against the import of its libraries."""
    yield "command", "time", "times the import"
    with_units, portal = (HERE.parent / f"examples/{name}.yaml" for name in ("two-bars", "pitched-portal"))
    plain = bench.scratch / "plain.yaml"
    plain.write_text(with_units.read_text().replace("units:", "# units:").replace("200 GPa", "200"))
    commands = {
        "import numpy, click, yaml, tabulate": IMPORTS,
        "trussfe solve, two bars": Command([TRUSSFE, "solve", plain]),
        "trussfe solve, two bars with units": Command([TRUSSFE, "solve", with_units]),
        "trussfe solve, portal with combinations and limits": Command([TRUSSFE, "solve", portal]),
        "PyNite, three bars": bench.script("pynite", "linear", bench.arrays(workloads.tent(3))),
    }
    everything = bench.interleaved(*commands.values(), rounds=bench.size(15, 1))
    for name, runs in zip(commands, everything, strict=True):
        yield name, runs.time(), runs.over(everything[0])


def openblas():
    library = find_library("openblas")
    if library is None:
        sys.exit("OpenSeesPy needs the system's OpenBLAS to run at its best; install it, or run the part `stock`")
    return {"LD_PRELOAD": library}


def race(bench, name, ours, peers, read, rounds=None):
    """A row for each peer, given as its command and the difference that is allowed. `read` takes our file."""
    own, *others = bench.interleaved(ours, *(command for command, _ in peers.values()), rounds=rounds)
    answer = None if own.failure else read(ours.answer)
    for (peer, (command, allowed)), runs in zip(peers.items(), others, strict=True):
        difference = "not compared"
        if not (own.failure or runs.failure):
            difference = f"{_compare(bench, f'{name}, {peer}', answer, np.load(command.answer), allowed):.0e}"
        yield Race(name, own, peer, runs, runs.over(own), difference)


def _static_answer(path):
    def tables(case):
        forces = [[row["N"]] for row in case["forces"].values()]
        forces += [[*row["start"].values(), *row["end"].values()] for row in case["end_forces"].values()]
        nodal = {name: [list(row.values()) for row in case[name].values()] for name in ("displacements", "reactions")}
        return nodal | {"forces": forces}

    cases = [tables(case) for case in orjson.loads(path.read_bytes())["cases"].values()]
    return {name: np.array([case[name] for case in cases]) for name in cases[0]}


def _modal_answer(path):
    return {"frequencies": np.array([mode["frequency"] for mode in orjson.loads(path.read_bytes())["modes"]])}


def _critical_answer(path):
    return {"factor": np.array(orjson.loads(path.read_bytes())["cases"]["default"]["modes"][0]["factor"])}


def _compare(bench, name, ours, theirs, allowed):
    """The largest difference in any table that both give, over that table's largest value."""
    difference = np.max(
        [np.abs(ours[table] - theirs[table]).max() / np.abs(theirs[table]).max() for table in ours if table in theirs]
    )
    if not difference < allowed:
        bench.problems.append(f"{name}: the answers differ by {difference:.1e}, and {allowed:.0e} is allowed")
    return difference
