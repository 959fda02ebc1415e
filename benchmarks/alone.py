"""The parts that compare trussfe with itself, or with a time that it should keep. Each yields a header, then rows."""

import sys

from benchmarks import workloads
from benchmarks.measure import Command
from benchmarks.workloads import BUILDING_20K, BUILDING_100K, ROOF_1M, ROOF_100K, plane_frame, roof

JSON = "--format", "json"
ENVELOPE = "--table", "envelope"
GUARDS = "looking for buckling", "checking the model"
STAGES = "starting", "reading", "assembling", "factorising", "solving", "verifying", *GUARDS, "writing"


def _against_the_first(bench, commands):
    everything = bench.interleaved(*commands.values())
    for name, runs in zip(commands, everything, strict=True):
        yield name, runs, runs.over(everything[0])


def buildings(bench):
    """More work on a large building, as a multiple of its linear solve."""
    yield "task", "time and memory", "times the solve"
    name, tables = bench.named_tables(BUILDING_100K)
    model = bench.folder(workloads.with_mass(tables))
    yield from _against_the_first(
        bench,
        {
            f"{name}: solve": bench.trussfe("solve", model, *JSON),
            "its 10 modes": bench.trussfe("modes", model, "--count", 10, *JSON),
            "its critical factor": bench.trussfe("buckle", model, "--count", 1, *JSON),
        },
    )


def stages(bench):
    """Where the time of a linear solve goes: the median seconds in each stage."""
    models = dict(map(bench.named_tables, (ROOF_100K, ROOF_1M, BUILDING_20K, BUILDING_100K)))
    folders = [bench.folder(tables, f"model{k}") for k, tables in enumerate(models.values())]
    everything = bench.interleaved(*(bench.staged("solve", folder, *JSON) for folder in folders))
    yield "stage", *models
    for name in STAGES:
        yield name, *(f"{runs.stage(name):.2f}" for runs in everything)
    yield "the whole process", *(runs.time() for runs in everything)


def guards(bench):
    """The share of a large solve that its guards take."""
    yield "workload", "the whole solve", "buckling guard", "modelling warnings"
    for name, tables in map(bench.named_tables, (ROOF_100K, BUILDING_100K)):
        [runs] = bench.interleaved(bench.staged("solve", bench.folder(tables), *JSON))
        yield name, runs, *(f"{seconds:.2f} s, {seconds / runs.median:.1%}" for seconds in map(runs.stage, GUARDS))


def cases(bench):
    """Many load cases, combinations and loads, and ten times as many."""
    yield "task", "a tenth of the number", "the full number", "growth"
    frame, portals = plane_frame(bench.size(32, 4)), plane_frame(4)
    five_members = workloads.tent(5)
    for name, number, make, arguments in [
        ("{} cases on 5 members", 5000, lambda n: workloads.with_cases(five_members, n), ["solve", *JSON]),
        (
            f"{{}} combinations on {len(frame['members']['id']):,} members, the envelope and the limits",
            1000,
            lambda n: workloads.with_combinations(frame, n),
            ["solve", *ENVELOPE, "--table", "limits"],
        ),
        ("report, {} combinations on 21 members", 200, lambda n: workloads.with_combinations(portals, n), ["report"]),
        ("{} overlapping loads on one member", 2000, lambda n: workloads.with_patches(portals, n), ["solve"]),
    ]:
        number = bench.size(number, 10)
        models = [bench.folder(make(count), f"model{count}") for count in (number // 10, number)]
        few, many = bench.interleaved(*(bench.trussfe(*arguments, model) for model in models))
        yield name.format(f"{number:,}"), few, many, many.over(few)


def questions(bench):
    """Exact answers, sizing and moving loads."""
    yield "task", "members", "time and memory"
    frame = workloads.with_sections_to_size(plane_frame(bench.size(11, 3)), bench.size(20, 2))
    bridge = workloads.bridge(*bench.size((200, 3), (20, 1)))
    for name, tables, *arguments in [
        ("exact, a textbook truss", workloads.girder(2, 1), "solve", "--exact"),
        (
            "exact, an indeterminate truss with one root",
            workloads.girder(*bench.size((11, 5), (3, 2))),
            "solve",
            "--exact",
        ),
        ("size, the area of every bar of a roof", workloads.with_areas_to_size(roof(bench.size(5, 2))), "size"),
        (f"size, a frame in {len(frame['sizing']['member'])} groups, from the HEB sections", frame, "size"),
        (f"a vehicle and a lane load on {len(bridge['loads']['node'])} deck joints", bridge, "solve"),
    ]:
        [runs] = bench.interleaved(bench.trussfe(*arguments, bench.folder(tables)), rounds=1)
        yield name, f"{len(tables['members']['id']):,}", runs


def others(bench):
    """More work on the 100k roof."""
    yield "task", "time and memory", "times a solve"
    tables = roof(bench.size(129, 12))
    joints = len(tables["nodes"]["id"])
    model, many = bench.folder(tables), bench.folder(workloads.with_cases(tables, 50), "many")
    loose = bench.folder(workloads.with_loose_joints(tables, [joints * k // 10 for k in (6, 7, 9)]), "loose")
    webs = bench.folder(workloads.without_chords(tables), "webs")
    inline, path = roof(bench.size(112, 4)), bench.scratch / "inline.yaml"
    workloads.write_yaml(inline, path)
    load = Command([sys.executable, "-c", "import sys, trussfe; trussfe.load(sys.argv[1])", path])
    yield from _against_the_first(
        bench,
        {
            "one case": bench.trussfe("solve", model),
            "one case, as JSON": bench.trussfe("solve", model, *JSON),
            "50 cases, the envelope": bench.trussfe("solve", many, *ENVELOPE),
            "50 cases, the envelope as JSON": bench.trussfe("solve", many, *ENVELOPE, *JSON),
            "check, stable": bench.trussfe("check", model),
            "check, three mechanisms": bench.trussfe("check", loose, exit_code=3),
            "check, no chords at all": bench.trussfe("check", webs, exit_code=3),
            f"loading {len(inline['members']['id']):,} members written inline in YAML": load,
        },
    )


def scaling(bench):
    """At 100k and 1M degrees of freedom: seconds in and outside the factorisation. The long runs are made once."""
    yield "variant", "100k: factor", "the rest", "GB", "1M: factor", "the rest", "GB", "growth of the rest"
    roofs = [roof(n) for n in bench.size((129, 409), (4, 12))]
    variants = {
        "roof": (roofs, ["json", "csv", "table", "markdown"]),
        "roof, span loads": (map(workloads.with_span_loads, roofs), ["json"]),
        "roof, text ids": (map(workloads.with_text_ids, roofs), ["json"]),
        "roof, shuffled": (map(workloads.shuffled, roofs), ["json"]),
        "plane frame, span loads": (map(plane_frame, bench.size((182, 577), (4, 12))), ["json"]),
    }
    for name, (models, styles) in variants.items():
        folders = [bench.folder(tables, f"model{k}") for k, tables in enumerate(models)]
        for style in styles:
            row, rests = [f"{name}, {style}" if len(styles) > 1 else name], []
            for runs in bench.interleaved(*(bench.staged("solve", f, "--format", style) for f in folders), rounds=1):
                factor = runs.stage("factorising")
                rests.append(runs.median - factor)
                row += [f"{factor:.2f}", f"{rests[-1]:.2f}", f"{runs.gigabytes:.2f}"]
            yield *row, f"{rests[1] / rests[0]:.1f}"
