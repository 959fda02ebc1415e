"""The speeds that trussfe aims for. Each group of rows measures ratios, and yields them with their targets."""

import sys
from functools import partial
from math import nan
from typing import NamedTuple

import numpy as np
import yaml

from benchmarks import beside_peers, workloads
from benchmarks.alone import ENVELOPE, JSON
from benchmarks.beside_peers import IMPORTS, ROUNDING, openblas
from benchmarks.measure import HERE, Runs, three_figures
from benchmarks.workloads import BUILDING_20K, BUILDING_100K, ROOF_1M, ROOF_100K, building

JOBS = HERE / "jobs"
TUTORIAL = HERE.parent / "examples/braced-building.yaml"


class Ratio(NamedTuple):
    work: str
    runs: Runs  # of trussfe
    value: float
    meaning: str
    least: float = -np.inf
    most: float = np.inf

    def cells(self):
        target = f"at least {self.least:g}" if self.most == np.inf else f"at most {self.most:g}"
        verdict = "met" if self.least <= self.value <= self.most else "missed"
        if np.isnan(self.value):
            return self.work, self.runs, "not measured", target, verdict
        return self.work, self.runs, f"{three_figures(self.value)} {self.meaning}", target, verdict


def targets(bench):
    """Each target, as a ratio of whole processes. The imports are those of numpy, click, yaml and tabulate."""
    yield "work", "time and memory", "measured", "target", "verdict"
    for name in bench.rows or ROWS:
        for ratio in ROWS[name](bench):
            yield ratio.cells()


def _over_the_imports(bench, *tasks):
    """Each task is a name, a command and the most that is allowed. The imports vary most, so they run thrice."""
    everything = bench.interleaved(IMPORTS, *(command for _, command, _ in tasks), IMPORTS, IMPORTS)
    imports = Runs(seconds=everything[0].seconds + everything[-2].seconds + everything[-1].seconds)
    for (name, _, most), runs in zip(tasks, everything[1:], strict=False):
        yield Ratio(name, runs, runs.median / imports.median, "times the imports", most=most)


def _over_another(bench, name, command, other_name, other, most):
    runs, other_runs = bench.interleaved(command, other)
    return Ratio(name, runs, runs.median / other_runs.median, f"times {other_name} ({other_runs})", most=most)


def _as_fast(race, least):
    value = race.peer_runs.median / race.runs.median
    meaning = f"times as fast as {race.peer} ({race.peer_runs}; difference {race.difference})"
    return Ratio(race.workload, race.runs, value, meaning, least=least)


def jobs(bench):
    def limits_of(job, most, exit_code=0):
        command = bench.trussfe("solve", JOBS / f"{job}.yaml", "--table", "limits", exit_code=exit_code)
        return f"`solve --table limits` on the {job}", command, most

    footbridge = limits_of("footbridge", 6, exit_code=1)  # it breaks two limits until it is sized
    yield from _over_the_imports(bench, limits_of("portal", 3), limits_of("building", 6), footbridge)


def size(bench):
    model = bench.size(JOBS / "footbridge.yaml", bench.folder(workloads.with_areas_to_size(workloads.roof(2))))
    yield from _over_the_imports(bench, ("`size` on the footbridge", bench.trussfe("size", model), 60))


def tutorial(bench):
    yield from _over_the_imports(
        bench,
        ("`design` of the tutorial's building", bench.trussfe("design", TUTORIAL), 10),
        ("`report` of the tutorial's building", bench.trussfe("report", TUTORIAL, suffix=".html"), 25),
    )


def plot(bench):
    few, many = (workloads.girder(bays, 0) for bays in bench.size((25, 250), (2, 4)))
    plots = [
        bench.trussfe("plot", bench.folder(tables, name), suffix=".png")
        for name, tables in [("few", few), ("many", many)]
    ]
    yield _over_another(bench, f"`plot` of {_members(few)}", plots[0], f"that of {_members(many)}", plots[1], 1)


def variants(bench):
    count = bench.size(20_000, 50)
    model = bench.arrays(workloads.tower_of_72_bars() | {"variants": count})
    ours = bench.script("own", "variants", model, python=sys.executable)
    peer = bench.script("opensees", "variants", model, openblas())
    race = beside_peers.race(
        bench, f"{count:,} variants of a truss of 72 bars", ours, {"OpenSeesPy": (peer, ROUNDING)}, np.load
    )
    yield _as_fast(next(race), 5)


def _linear(workload, least, bench, most_gigabytes=None):
    race = beside_peers.linear_race(bench, workload, openblas())
    yield _as_fast(race, least)
    if most_gigabytes:
        gigabytes = nan if race.runs.failure else race.runs.gigabytes
        yield Ratio(f"{race.workload}: memory", race.runs, gigabytes, "GB", most=most_gigabytes)


def modes(bench):
    name, tables = bench.named_tables(BUILDING_20K)
    [race] = beside_peers.modal_races(bench, name, workloads.with_mass(tables), every_peer=False)
    yield _as_fast(race, 6)


def second_order(bench):
    usual, with_one_factor = beside_peers.second_order_races(bench, *bench.named_tables(BUILDING_20K), every_peer=False)
    yield _as_fast(usual, 6)
    yield _as_fast(with_one_factor, 1)


def diaphragms(bench):
    n, storeys = bench.size((22, 40), (4, 4))
    tables = building(n, storeys)
    tied = bench.trussfe("solve", bench.folder(workloads.with_diaphragms(tables), "tied"), *JSON)
    plain = bench.trussfe("solve", bench.folder(tables), *JSON)
    yield _over_another(bench, f"{storeys} floors of {n * n} nodes, with diaphragms", tied, "the plain one", plain, 1.5)


def tapers(bench):
    name, tables = bench.named_tables(BUILDING_100K)
    welded = workloads.with_welded_sections(tables)
    as_built = bench.trussfe("solve", bench.folder(workloads.with_tapers_and_offsets(welded), "as built"), *JSON)
    plain = bench.trussfe("solve", bench.folder(welded), *JSON)
    yield _over_another(bench, f"{name}, all tapered and offset", as_built, "the plain one", plain, 2)


def grid(bench):
    n, storeys = bench.size((41, 10), (3, 2))
    model = _saved(bench, "grid", workloads.building_on_a_grid(n, storeys))
    [runs] = bench.interleaved(bench.staged("solve", model, "--summary"))
    solving = sum(runs.stage(name) for name in ("assembling", "factorising", "solving", "verifying"))
    name = f"reading a grid of {6 * n * n * storeys:,} degrees of freedom, with its floor loads"
    yield Ratio(name, runs, runs.stage("reading") / solving, "times solving it", most=1)


def combinations(bench):
    tables = workloads.building_on_a_grid(*bench.size((11, 10), (3, 2)))
    combined = bench.trussfe("solve", _saved(bench, "combined", tables | {"load_code": "EN 1990"}), *ENVELOPE)
    alone = bench.trussfe("solve", _saved(bench, "alone", tables), *ENVELOPE)
    name = "the envelope of a building's combinations to EN 1990"
    yield _over_another(bench, name, combined, "that of its six load cases", alone, 1.5)


def _saved(bench, name, tables):
    path = bench.scratch / f"{name}.yaml"
    path.write_text(yaml.safe_dump(tables, sort_keys=False))
    return path


def moving(bench):
    tables = workloads.with_bending(workloads.bridge(*bench.size((200, 3), (20, 1))))
    command = bench.trussfe("solve", bench.folder(tables))
    yield from _over_the_imports(bench, (f"a moving load on {_members(tables)} that bend", command, 9))


def design(bench):
    count = bench.size(100, 4)
    tables = workloads.with_steel_code(building(*bench.size((10, 18), (2, 2))), count)
    model = bench.folder(tables)
    name = f"`design` of {_members(tables)} under {count} combinations"
    analysis = bench.trussfe("solve", model, *ENVELOPE)
    yield _over_another(bench, name, bench.trussfe("design", model), "`solve --table envelope`", analysis, 5)


def dome(bench):
    tables = workloads.dome(bench.size(72, 6))
    name = f"a dome of {_freedoms(tables)}, to its limit point"
    yield _as_fast(beside_peers.limit_point_race(bench, name, tables), 2)


def net(bench):
    tables = workloads.cable_net(bench.size(58, 6))
    yield _as_fast(beside_peers.net_race(bench, f"a cable net of {_freedoms(tables)}", tables), 2)


def collapse(bench):
    tables = workloads.plastic_frame(bench.size(24, 3))
    [runs] = bench.interleaved(bench.trussfe("collapse", bench.folder(tables), *JSON))
    yield Ratio(f"`collapse` of a frame of {_members(tables)}", runs, runs.median, "s", most=10)


def _freedoms(tables):
    """Of a space truss on pins."""
    free_nodes = len(tables["nodes"]["id"]) - len(tables["supports"]["node"])
    return f"{3 * free_nodes:,} degrees of freedom"


def _members(tables):
    return f"{len(tables['members']['id']):,} members"


ROWS = {
    "jobs": jobs,
    "size": size,
    "tutorial": tutorial,
    "plot": plot,
    "variants": variants,
    "roof": partial(_linear, ROOF_100K, 2),
    "building21k": partial(_linear, BUILDING_20K, 1.2),
    "building103k": partial(_linear, BUILDING_100K, 2.3),
    "million": partial(_linear, ROOF_1M, 3, most_gigabytes=2.5),
    "modes": modes,
    "second-order": second_order,
    "diaphragms": diaphragms,
    "tapers": tapers,
    "grid": grid,
    "combinations": combinations,
    "moving": moving,
    "design": design,
    "dome": dome,
    "net": net,
    "collapse": collapse,
}
