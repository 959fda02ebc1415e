"""What `solve` and `check` print, and how they end."""

import csv
import io
import json
import os
import pty
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import trussfe
from benchmarks.workloads import roof, write_csv
from tests.support import COMMAND, EXAMPLES, run, run_process, solved
from trussfe.cli.destination import Destination
from trussfe.numerics import memory
from trussfe.output.document import rows
from trussfe.output.document.writers import plain_tables
from trussfe.output.files import atomic_write

TWO_BARS, BRIDGE, PORTAL = (EXAMPLES / f"{name}.yaml" for name in ("two-bars", "pratt-bridge", "pitched-portal"))
HOSTILE = r"""
title: "<b>|*%s\e[31m"
defaults: {EA: 1000}
nodes: {"=1+1": [0, 0], 'a",\"b%s': [4, 3], "<i>|é": [8, 0]}
members: {"@SUM(1)": ["=1+1", 'a",\"b%s'], "-x": ['a",\"b%s', "<i>|é"]}
supports: {"=1+1": pin, "<i>|é": pin}
loads: [{case: "100%b", node: 'a",\"b%s', fy: -6}]
limits: [{of: N, max: 1}]
"""


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large") / "roof"
    write_csv(roof(22), folder)
    return folder


def test_the_default_tables():
    text = run("solve", TWO_BARS).stdout
    assert text.startswith("Two bars\n") and "force kN" in text and "tension is positive" in text
    assert re.search(r"BC +-75 +compression +-150 ", text) and "uy [mm]" in text
    assert "Largest compression: -75 kN in bar BC" in text and "Equilibrium is met" in text
    assert "\x1b" not in text


@pytest.mark.parametrize("name", ["pratt-bridge", "pitched-portal", "building", "tower"])
def test_round_off_shows_as_zero(name):
    assert not re.search(r"e-1\d|-0(?![.\d])|nan", run("solve", EXAMPLES / f"{name}.yaml", "--stations", 5).stdout)


@pytest.mark.parametrize("name", ["roof-truss", "building", "continuous-beam"])
def test_the_json_is_to_dict_whatever_the_block_size(name, monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_CELLS", 20)
    path = EXAMPLES / f"{name}.yaml"
    printed = json.loads(run("solve", path, "--format", "json", "--stations", 3).stdout)
    printed["messages"] = [each for each in printed["messages"] if each["code"] != "empty-table"]  # about an option
    assert json.dumps(printed) == json.dumps(solved(path).to_dict(stations=3))


def test_long_tables_hold_the_same_cells_as_short_ones(monkeypatch):
    def cells(style):
        lines = run("solve", PORTAL, "--format", style).stdout.splitlines()
        return [line.replace("|", " ").split() for line in lines if line.strip("-:| ")]

    short = [cells("table"), cells("markdown")]
    monkeypatch.setattr(plain_tables, "MOST_TABULATED", 0)
    monkeypatch.setattr(rows, "BLOCK_CELLS", 20)
    assert [cells("table"), cells("markdown")] == short


@pytest.mark.parametrize(("ends", "sign"), [("1, 2", ""), ("2, 1", "-")])
def test_sagging_is_tension_underneath_whichever_way_a_member_was_drawn(ends, sign):
    # Propped cantilever, L = 8, w = 2: it sags by 9wL^2/128 = 9 at 3L/8 from the prop, and hogs by wL^2/8 = 16.
    model = f"""
        type: beam
        defaults: {{EI: 1000}}
        nodes: [[0], [8]]
        members: [[{ends}]]
        supports: {{1: roller, 2: fixed}}
        loads: [{{member: 1, wy: -2}}]
    """
    text = run("solve", "-", input=model).stdout
    row = re.search(r"member +sagging +at +hogging +at .*\n.*\n(.*)", text)[1].split()
    assert row[1:5] == (["-9", "5", "16", "0"] if sign else ["9", "3", "-16", "8"])
    assert ("Local y points down in member 1" in text) == bool(sign)


def test_the_largest_compression_of_a_frame_may_be_in_a_bending_member():
    model = """
        type: frame
        nodes: {A: [0, 0], B: [0, 3], C: [4, 3]}
        members: {post: [A, B], strut: {start: B, end: C, type: bar}}
        supports: {A: pin, C: pin}
        loads: [{node: B, fx: 2, fy: -50}]
    """
    assert "Largest compression: -50 in member post" in run("solve", "-", input=model).stdout


def test_no_case_governs_what_is_unknown():
    model = "{nodes: {A: [0], B: [1], lost: [2]}, members: [{start: A, end: B, k: 1}], supports: {A: pin}}"
    table = csv.DictReader(io.StringIO(run("solve", "-", "--table", "envelope", "--format", "csv", input=model).stdout))
    assert {(row["min"], row["min_case"]) for row in table if row["id"] == "lost"} == {("", "")}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "--table", "extremes"], "no bending members"),
        (["solve", "--stations", 3], "no bending members"),
        (["solve", "--table", "limits"], "sets none"),
        (["solve", "--tolerance", 0.1], "without --expect"),
        (["solve", "-o", "out.json"], "add --format json"),
        (["check", "-o", "out.csv"], "add --format csv"),
    ],
)
def test_an_option_that_does_less_than_it_seems_to_says_so(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run(*arguments, TWO_BARS)
    assert done.exit_code == 0 and words in done.stderr


def test_the_envelope_names_the_governing_combination():
    tree = solved(EXAMPLES / "roof-truss.yaml").to_dict()
    tie = {case: tree["cases"][case]["forces"]["FG"]["N"] for case in ("uplift", "winter")}
    expected = {"min": tie["uplift"], "min_case": "uplift", "max": tie["winter"], "max_case": "winter"}
    assert tree["envelope"]["forces"]["FG"]["N"] == expected


def test_one_table_of_one_case_as_csv():
    table = list(
        csv.DictReader(
            io.StringIO(run("solve", PORTAL, "--format", "csv", "--table", "reactions", "--case", "snow").stdout)
        )
    )
    assert [(row["case"], row["node"], float(row["fy [kN]"])) for row in table] == [
        ("snow", node, pytest.approx(32)) for node in "AE"
    ]


@pytest.mark.parametrize(
    "table", ["displacements", "reactions", "forces", "end_forces", "extremes", "stations", "envelope", "limits"]
)
@pytest.mark.parametrize("model", [TWO_BARS, PORTAL], ids=["truss", "frame"])
def test_every_table_in_every_format(model, table):
    done = {
        style: run("solve", model, "--table", table, "--format", style)
        for style in ("table", "markdown", "json", "csv")
    }
    assert {result.exit_code for result in done.values()} == {0}
    assert f'"{table}"' in done["json"].stdout
    assert len({len(row) for row in csv.reader(io.StringIO(done["csv"].stdout))}) <= 1


def test_users_text_stays_text(tmp_path):
    out = {
        style: run("solve", "-", "--format", style, "--junit", tmp_path / "j.xml", input=HOSTILE)
        for style in ("table", "markdown", "json", "csv")
    }
    assert list(json.loads(out["json"].stdout)["cases"]["100%b"]["displacements"]) == ["=1+1", r'a",\"b%s', "<i>|é"]
    cells = {cell for row in csv.reader(io.StringIO(out["csv"].stdout)) for cell in row}
    assert {"'=1+1", "'@SUM(1)", "'-x", r'a",\"b%s'} <= cells
    assert "<i>" not in out["markdown"].stdout and r"\<i\>\|é" in out["markdown"].stdout
    assert "\x1b" not in out["table"].stdout
    assert ElementTree.parse(tmp_path / "j.xml").find("testsuite").get("name").startswith("<b>|*%s")


def test_a_broken_limit_exits_1_with_the_results_and_junit(tmp_path):
    done = run("solve", BRIDGE, "--set", "P=120", "--junit", tmp_path / "limits.xml")
    assert done.exit_code == 1 and "Bar forces" in done.stdout and "BROKEN" in done.stdout
    assert re.search(
        r"pratt-bridge.yaml:\d+: the limit of 165 MPa on stress is broken: member U2U3 has -180 MPa", done.stderr
    )
    cases = ElementTree.parse(tmp_path / "limits.xml").findall("testsuite/testcase")
    assert [case.find("failure") is None for case in cases[:2]] == [True, False]


def test_a_mechanism_prints_no_numbers_and_fails_its_junit(tmp_path):
    done = run("solve", EXAMPLES / "mechanism.yaml", "--junit", tmp_path / "limits.xml")
    assert (done.exit_code, done.stdout) == (3, "") and "nodes B, D, E and F" in done.stderr
    assert ElementTree.parse(tmp_path / "limits.xml").getroot().get("failures") == "1"


def test_a_limit_that_is_barely_broken_does_not_read_as_met():
    done = run("solve", "-", input=TWO_BARS.read_text() + "limits: [{of: N, max: 74.99999}]")
    assert "limit of 74.99999 kN" in done.stderr and re.search(r"100.1 +BROKEN", done.stdout)


@pytest.mark.parametrize("arguments", [["--set", "nothing=1"], ["--case", "gale"], ["--expect", "absent.json"]])
def test_bad_input_does_not_leave_the_junit_of_a_run_that_passed(arguments, tmp_path):
    junit = tmp_path / "limits.xml"
    assert run("solve", BRIDGE, "--junit", junit).exit_code == 0
    assert run("solve", BRIDGE, "--junit", junit, *arguments).exit_code == 2
    assert ElementTree.parse(junit).getroot().get("failures") == "1"


def test_junit_spares_a_model_that_cannot_be_read(tmp_path):
    model = tmp_path / "model.yaml"
    model.write_text("nodes: [")
    assert run("solve", model, "--junit", model).exit_code == 2 and model.read_text() == "nodes: ["


def test_junit_spares_a_model_that_is_too_large_to_read(tmp_path, monkeypatch):
    def exhausted(*sources, **options):
        raise MemoryError

    monkeypatch.setattr("trussfe.reading.load", exhausted)
    model = tmp_path / "model.yaml"
    model.write_bytes(TWO_BARS.read_bytes())
    assert run("solve", model, "--junit", model).exit_code == 4 and model.read_bytes() == TWO_BARS.read_bytes()


def test_self_stress_as_csv():
    model = "{nodes: [[0], [1], [2]], members: [[1, 2], [2, 3]], supports: {1: pin, 3: pin}}"
    found = dict(csv.reader(io.StringIO(run("check", "-", "--self-stress", "--format", "csv", input=model).stdout)))
    assert [float(found[f"self_stress_1 {member} N"]) for member in "12"] == pytest.approx([1, 1])


def test_check_writes_out_the_count():
    text = run("check", EXAMPLES / "mechanism.yaml").stdout
    assert "M + R = 9 + 3 = 12" in text and "2J = 2 x 6 = 12" in text and "misleads" in text and "add a bar" in text
    assert "3M + R = 3 x 4 + 4 = 16" in run("check", PORTAL).stdout
    assert "Self-stress state 1 of 1" in run("check", PORTAL, "--self-stress").stdout
    assert [run("check", BRIDGE, "--require", what).exit_code for what in ("determinate", "redundant")] == [0, 1]


def test_expect(tmp_path):
    saved = tmp_path / "saved.json"
    run("solve", BRIDGE, "--format", "json", "-o", saved)
    assert run("solve", BRIDGE, "--expect", saved, "--method", "diagonal").exit_code == 0
    drifted = run("solve", BRIDGE, "--expect", saved, "--set", "P=60.06")
    assert drifted.exit_code == 1 and "drifted" in drifted.stderr and "(0.001 of the largest)" in drifted.stderr
    assert run("solve", BRIDGE, "--expect", saved, "--set", "P=60.06", "--tolerance", 0.002).exit_code == 0
    assert "lacks nodes L0" in run("solve", TWO_BARS, "--expect", saved).stderr
    assert run("solve", BRIDGE, "--expect", saved, "-o", saved).exit_code == 2


@pytest.mark.parametrize(
    ("tables", "code", "words"),
    [
        ({"reactions": {"A": {"fx": 20}, "C": {"fy": 45}}}, 0, "all 2 values agree"),
        ({"reactions": {"A": {"fx": 20}, "C": {"fx": -60, "fy": 44}}}, 1, "node C, fy: was 44, is 45"),
        ({"reactions": {"A": {"fx": 20}, "C": {"Fy": 45}}}, 1, "lacks Fy"),
        ({"reactions": {"A": {"fx": 20}}, "force": {"AB": {"N": 1}}}, 1, "lacks a table 'force'"),
    ],
)
def test_expect_compares_every_value_of_a_file_written_by_hand(tables, code, words, tmp_path):
    (tmp_path / "hand.json").write_text(json.dumps({"cases": {"default": tables}}))
    done = run("solve", TWO_BARS, "--expect", tmp_path / "hand.json")
    assert done.exit_code == code and words in done.stderr


def test_expect_compares_frames_and_their_stations(tmp_path):
    tree = solved(PORTAL).to_dict(stations=3)
    tree["cases"]["snow"]["stations"]["BC"][1]["Mz"] += 1
    (tmp_path / "saved.json").write_text(json.dumps(tree), encoding="utf-16")
    done = run("solve", PORTAL, "--expect", tmp_path / "saved.json")
    assert (
        done.exit_code == 1
        and ": 1 of" in done.stderr
        and "case snow, stations, member BC, Mz at station 2 of 3" in done.stderr
    )


@pytest.mark.parametrize(
    "text",
    [
        *("", "[]", "{", '{"cases": {}}', '{"format": 9, "cases": {}}'),
        *(f'{{"cases": {{"default": {{"forces": {{"AB": {row}}}}}}}}}' for row in ("1", '{"N": 1e999}', '{"N": [1]}')),
    ],
)
def test_expect_refuses_what_is_not_a_saved_run(text, tmp_path):
    (tmp_path / "saved.json").write_text(text)
    done = run("solve", TWO_BARS, "--expect", tmp_path / "saved.json")
    assert done.exit_code == 2 and "saved.json" in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        *(["--case", "gale"], ["--set", "P"], ["--stations", 1], ["--tolerance", "nan"], ["-o", "no/such/folder"]),
        *(["--expect", ""], ["--junit", ""], ["-o", ""], ["-o", "folder/"]),
    ],
)
def test_a_bad_call_exits_2(arguments):
    assert run("solve", TWO_BARS, *arguments).exit_code == 2


def test_an_input_is_never_overwritten(tmp_path):
    model = tmp_path / "model.yaml"
    model.write_bytes(TWO_BARS.read_bytes())
    (tmp_path / "link").symlink_to(model)
    for command, option in ("solve", "-o"), ("solve", "--junit"), ("check", "-o"):
        assert run(command, model, option, tmp_path / "link").exit_code == 2
    with model.open() as fed:
        assert run_process("solve", "-", "-o", model, stdin=fed).returncode == 2
    assert model.read_bytes() == TWO_BARS.read_bytes()


def test_writing_to_dev_stdout_keeps_the_log_behind_it(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        subprocess.run([*COMMAND, "check", TWO_BARS, "-o", "/dev/stdout"], stdout=log, check=True, timeout=60)
    assert (tmp_path / "log").read_text().startswith("earlier\nTwo bars")


@pytest.mark.parametrize(
    ("failure", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), trussfe.ModelError)]
)
def test_a_failed_write_leaves_the_old_file(failure, raised, tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(raised), atomic_write(tmp_path / "out") as stream:
        stream.write(b"half")
        raise failure
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_a_model_too_large_for_memory_exits_4(large, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 1e6)
    monkeypatch.setattr(memory, "NEGLIGIBLE", 0)
    done = run("solve", large)
    assert done.exit_code == 4 and re.search(r"needs [\d.]+ GB", done.stderr)


def test_scipy_stands_in_for_a_missing_rslab(large, monkeypatch):
    monkeypatch.setitem(sys.modules, "rslab", None)
    assert solved(large).reactions[0, :, 2].sum() == pytest.approx(2 * (21**2 - 1))


def test_a_closed_pipe_ends_quietly(large):
    with subprocess.Popen([*COMMAND, "solve", large], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_large_model_is_summarised_on_a_terminal_only(large):
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, "solve", large], stdout=theirs, stderr=theirs, check=True, timeout=60)
    shown = os.read(ours, 10_000).decode()
    assert "Governing forces" in shown and "--all" in shown and "Displacements" not in shown
    piped = run("solve", large)
    assert piped.stderr == "" and piped.stdout.count("\n") > 4800


def test_output_is_the_same_bytes_from_run_to_run(large):
    assert run_process("solve", large, "--format", "json").stdout == run("solve", large, "--format", "json").stdout


def test_a_small_model_imports_nothing_slow():
    code = "import atexit, sys, trussfe.cli; atexit.register(lambda: print(*sys.modules)); trussfe.cli.main()"
    modules = subprocess.check_output([sys.executable, "-c", code, "solve", PORTAL], text=True).splitlines()[-1].split()
    assert not {"scipy", "matplotlib", "rslab", "numpy.random", "numpy.ma"} & set(modules)


def test_help_has_examples_and_version_is_told():
    assert all(
        "Examples:" in run(name, "--help").stdout
        for name in ("solve", "check", "explain", "plot", "report", "convert", "new")
    )
    assert run("--version").stdout == f"trussfe {trussfe.__version__}\n"


FAMILIES = """
type: beam
units: {length: m, force: kN, stress: MPa, displacement: mm}
parameters: {w: 10 kN/m}
defaults: {material: S355, section: IPE 300}
nodes: {A: [0], B: [4], C: [10]}
members: {AB: [A, B], BC: {start: B, end: C, section: IPE 400}}
supports: {A: pin, B: roller, C: roller}
loads: [{case: dead, member: AB, wy: -w}]
combinations: {ULS1: {dead: 1}, ULS2: {dead: 2}, SLS: {dead: 9}}
limits: [{of: deflection, member: AB, case: ULS*, max: L/250}, {of: fy, node: A, min: 0}]
"""


def test_a_pattern_of_cases_gives_its_own_envelope():
    tree = json.loads(run("solve", "-", "--case", "ULS*", "--format", "json", input=FAMILIES).stdout)
    assert list(tree["cases"]) == ["ULS1", "ULS2"] and tree["envelope"]["reactions"]["A"]["fy"]["max_case"] == "ULS2"
    assert run("solve", "-", "--case", "ELU*", input=FAMILIES).exit_code == 2


def test_the_weight_of_each_section():
    weights = {"IPE 300": 4 * 53.81e-4 * 78.5, "IPE 400": 6 * 84.46e-4 * 78.5}
    tree = json.loads(run("solve", "-", "--format", "json", input=FAMILIES).stdout)
    assert tree["weights"] == pytest.approx(weights, rel=1e-3)
    assert tree["weight"] == pytest.approx(sum(weights.values()), rel=1e-3)
    text = run("solve", "-", input=FAMILIES).stdout
    assert "\ntotal " in text and "not a check to any design code" in text and "span A to B" in text


def test_junit_names_differ_with_the_parameters(tmp_path):
    def names(*options):
        run("solve", "-", "--junit", tmp_path / "out.xml", *options, input=FAMILIES)
        return [test.get("name") for test in ElementTree.parse(tmp_path / "out.xml").iter("testcase")]

    assert names() == ["the model is solved", "limit 1: deflection in member AB in case ULS*", "limit 2: fy at node A"]
    assert not set(names("--set", "w=1")) & set(names("--set", "w=2"))


def test_too_many_stations_are_refused_before_any_output():
    done = run("solve", "-", "--stations", 10**12, input=FAMILIES)
    assert (done.exit_code, done.stdout) == (4, "") and "--stations" in done.stderr


def test_a_terminal_gets_the_governing_forces_and_limits_of_many_combinations(monkeypatch):
    monkeypatch.setattr(Destination, "is_terminal", True)
    many = ", ".join(f"ULS{factor}: {{dead: {factor / 1000}}}" for factor in range(3, 700))
    text = run("solve", "-", input=FAMILIES.replace("SLS: {dead: 9}", many)).stdout
    assert "Governing forces" in text and "Limits" in text and "--all" in text and text.count("\n") <= 50
