"""The command's options, its formats and its files."""

import csv
import io
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import mmread

NAMES = ["a_b$c", "[%#&]", "*{\\x}^~", "<b>|`'\"", "é ж α 橋", "''--,,"]
AWKWARD = json.dumps(
    {
        "title": "\\end{document} $1 \x1b "
        + " ".join(NAMES)
        + "".join(map(chr, range(0xA0, 0x180)))
        + "λΩ−€…"
        + "x" * 9000,
        "type": "frame",
        "defaults": {"EA": 2e6, "EI": 2e4},
        "nodes": {name: [place, place % 2] for place, name in enumerate(NAMES)},
        "members": {name: NAMES[place : place + 2] for place, name in enumerate(NAMES[:-1])},
        "supports": {NAMES[0]: "fixed", NAMES[2]: {"fix": "roller", "angle": 30}, NAMES[4]: {"ky": 5000}},
        "loads": [{"case": NAMES[1], "member": NAMES[2], "wy": -1}, {"case": NAMES[1], "node": NAMES[0], "uy": 1e-5}],
    }
)


def chain(bars, load="{node: 2, fx: 1}", k=25000):
    """Equal springs in a row, held at the first node."""
    nodes, members = [[x] for x in range(bars + 1)], [[n, n + 1] for n in range(1, bars + 1)]
    return f"defaults: {{k: {k}}}\nnodes: {nodes}\nmembers: {members}\nsupports: {{1: pin}}\nloads: [{load}]\n"


def rows_of(name):
    return list(csv.DictReader(io.StringIO(Path(name).read_text())))


def test_text_pulls_out_a_power_of_ten_and_labels_the_matrix(explain):
    text = explain(chain(1)).stdout
    assert "              ux(1)  ux(2)\n  K = 10³ × [    25    -25 ]  #1 ux(1)\n" in text
    assert text == explain(chain(1), "--format", "text").stdout


def test_a_wide_matrix_is_split_to_fit_a_terminal(explain):
    text = explain(chain(59)).stdout
    assert max(map(len, text.splitlines())) <= 100
    spans = re.findall(r"^K, columns (\d+) to (\d+) of 60", text, re.MULTILINE)
    assert [column for first, last in spans for column in range(int(first), int(last) + 1)] == list(range(1, 61))
    assert "rows not shown are zero" in text


@pytest.mark.parametrize(
    ("options", "start"),
    [
        (["-o", "out.tex"], "\\documentclass"),
        (["-o", "out.MD"], "# Worked solution"),
        (["-o", "out.txt"], "Worked solution\n==="),
        (["-o", "out.tex", "--format", "table"], "Worked solution\n==="),
    ],
)
def test_the_output_name_picks_the_format_unless_one_is_given(explain, options, start):
    assert explain(chain(1), *options).stdout == ""
    assert Path(options[1]).read_text().startswith(start)


def test_csv_stacks_the_matrices_under_their_names(explain):
    text = explain(chain(1), "--format", "csv").stdout
    assert "4. Assembly: K\nrow,1.ux,2.ux\n1: 1.ux,25000.0,-25000.0\n" in text


def test_users_text_stays_text_in_markdown(explain):
    text = explain(AWKWARD, "--format", "markdown").stdout
    assert r"### Member a\_b\$c, from a\_b\$c to \[%\#\&\]" in text
    assert r"T_{\text{a}{\_}\text{b}{\$}\text{c}} = " in text
    assert not re.search(r"(?<!\\)[<`\x1b]", text)
    assert not any(re.search(r"[\\$%#&_^~]", inside) for inside in re.findall(r"\\text\{([ -z]*?)\}", text))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(
    "options", [[], ["--compatibility", "--method", "diagonal"], ["--by", "virtual-work", "--of", f"{NAMES[1]}.uy"]]
)
def test_latex_compiles_whatever_is_in_a_title_or_id(explain, options):
    explain(AWKWARD, "-o", "out.tex", *options)
    assert not re.search(rb"[\x00-\x09\x0b-\x1f]", Path("out.tex").read_bytes())
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "out.tex"], capture_output=True, timeout=120)
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-2000:]
    assert Path("out.pdf").stat().st_size > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--member", "9"], "no member '9'; it has 1 and 2"),
        (["--case", "wind"], "no case 'wind'"),
        (["-o", "model.yaml"], "would be overwritten"),
        (["--matrices", "model.yaml"], "cannot be made a folder"),
        (["--matrices", "out", "-o", "out/K.mtx"], "both name"),
    ],
)
def test_a_bad_call_is_refused(explain, options, message):
    assert message in explain(chain(2), *options, code=2).stderr
    assert Path("model.yaml").read_text() == chain(2)


def test_a_model_too_big_to_print_is_told_the_ways_out(explain, blocks):
    refusal = explain(chain(800), code=2)
    assert refusal.stdout == ""
    assert all(words in refusal.stderr for words in ("too big to print", "801", "--member", "--matrices"))
    assert blocks(chain(800), "--member", "800")["K_800"]["rows"] == ["800: 800.ux", "801: 801.ux"]
    assert explain(chain(800), "--matrices", "out").stdout == ""
    assert mmread("out/K.mtx").shape == (801, 801)


def test_matrix_market_files_hold_the_system_and_its_labels(explain, back_end):
    model = chain(2, "{case: a, node: 3, fx: 7}, {case: b, member: 2, too_long: 0.5}, {case: b, node: 1, ux: 3}", k=4)
    explain(model.replace("[2]]", "[2], [9]]").replace("{1: pin}", "{1: pin, 3: {kx: 6}}"), "--matrices", "out")
    assert_allclose(mmread("out/K.mtx").toarray(), [[4, -4, 0], [-4, 8, -4], [0, -4, 10]])
    assert_allclose(mmread("out/B.mtx").toarray(), [[-1, 1, 0], [0, -1, 1], [0, 0, 1]])
    assert_allclose(mmread("out/f.mtx"), np.transpose([[0, 0, 7], [0, -2, 2]]))
    dofs = [(row["node"], row["state"], row["settlement b"]) for row in rows_of("out/dofs.csv")]
    assert dofs == [("1", "held", "3.0"), ("2", "free", "0.0"), ("3", "spring", "0.0")]
    rows = [(row["member"], row["node"], row["deformation"], row["k"]) for row in rows_of("out/deformations.csv")]
    assert rows == [("1", "", "stretch", "4.0"), ("2", "", "stretch", "4.0"), ("", "3", "kx", "6.0")]
    assert [row["case"] for row in rows_of("out/cases.csv")] == ["a", "b"]


def test_no_earlier_k_stays_beside_a_model_without_stiffness(explain):
    explain(chain(2), "--matrices", "out")
    result = explain(chain(3).split("\n", 1)[1], "--matrices", "out")
    assert "there is no K.mtx" in result.stderr
    assert not Path("out/K.mtx").exists()
    assert mmread("out/B.mtx").shape == (3, 4)


def test_matrices_never_replace_an_input(explain):
    Path("dofs.csv").write_text("x\n0\n1\n")
    model = chain(1).replace("[[0], [1]]", "dofs.csv")
    assert "would be overwritten" in explain(model, "--matrices", ".", code=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["dofs.csv", "model.yaml"]


def test_the_unknowns_of_statics_do_not_read_as_values(explain):
    model = "{nodes: [[0], [1]], members: [[1, 2]], supports: {1: pin}, loads: [{node: 2, fx: 7}]}"
    assert "[ 1 ] [ N(1) ] = [ 7 ]" in explain(model).stdout


def test_html_sets_a_matrix_with_its_factor_and_its_labels(explain):
    explain(chain(1), "-o", "out.html")
    source = Path("out.html").read_text(encoding="utf-8")
    assert '<span class="math">K</span> = <span class="math">10<sup>3</sup> × </span>' in source
    assert '<tr><td>25</td><td>-25</td><th scope="row">#1 ux(1)</th></tr>' in source


def test_json_ends_with_the_warning_that_the_working_is_only_linear(explain):
    model = chain(1).replace("k: 25000", "k: 25000, only: tension")
    found = json.loads(explain(model, "--format", "json").stdout)
    assert list(found)[-2:] == ["warnings", "messages"]
    assert [message["code"] for message in found["messages"]] == ["linear-working"]
    assert "member 1 can carry both tension and compression" in found["warnings"][0]
