"""What every writer must do, and what each does in its own way."""

import base64
import hashlib
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest

from tests.output.document.specimens import AWKWARD, SVG, every_block, written
from trussfe.output.document.blocks import (
    Chapter,
    Document,
    Figure,
    Formula,
    Heading,
    Matrix,
    Paragraph,
    Sheet,
    good_or_bad,
    names,
)
from trussfe.output.document.common_factor import with_common_factor
from trussfe.output.document.formats import FORMATS, format_named, format_of_file
from trussfe.output.document.prose import say
from trussfe.output.document.writers import plain_tables

STYLES = [each.name for each in FORMATS]
FORCES = Sheet("Forces", [("bar", names(["AB", "C"])), ("N [kN]", np.array([1250.5, -0.25]))])


class Page(HTMLParser):
    """The tags of an HTML page, and the text that a reader sees."""

    def __init__(self, source):
        super().__init__()
        self.tags = []
        self.text = ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        if self.cdata_elem is None:
            self.text += data


def test_a_format_is_found_by_its_name_or_by_a_suffix():
    assert format_named("table") is format_named("text")
    assert [format_of_file(name).name for name in ("a.MD", "a.b.tex", "a.html")] == ["markdown", "latex", "html"]
    assert format_of_file("a.pdf") is None
    with pytest.raises(ValueError, match="no format 'pdf'; there are text, markdown, html, latex"):
        format_named("pdf")


@pytest.mark.parametrize("style", STYLES)
def test_every_format_shows_every_tab_and_only_html_what_is_interactive(style):
    text = written(style, *every_block("name"))
    assert "first tab" in text
    assert "second" in text
    assert ("<canvas>" in text) == (style == "html")


@pytest.mark.parametrize("style", STYLES)
def test_blocks_are_written_as_they_come(style):
    def blocks():
        yield Heading("Title", 1)
        yield Chapter("Forces", [FORCES, Paragraph(["the end"])])
        raise AssertionError("the writer read ahead")

    assert any("the end" in chunk for chunk in format_named(style).write(Document(blocks())))


@pytest.mark.parametrize("style", ["text", "latex"])
def test_a_format_without_drawings_names_a_figure_and_does_not_draw_it(style):
    figure = Figure("Moments", lambda: pytest.fail("it was drawn"), "Sagging is positive.")
    assert "Moments. Sagging is positive." in written(style, figure)


@pytest.mark.parametrize("style", ["markdown", "html"])
def test_a_drawing_is_inside_the_file(style):
    [source] = re.findall(r"data:image/svg\+xml;base64,([\w+/=]+)", written(style, *every_block("name")))
    assert base64.b64decode(source) == SVG


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("text", "M_AB = w L²/8"),
        ("markdown", "$$\nM_{\\text{AB}} = w\\,L^2/8\n$$"),
        ("latex", "M_{\\text{AB}} = w\\,L^2/8$"),
        ("html", "M<sub>AB</sub> = w L<sup>2</sup>/8"),
    ],
)
def test_a_formula_is_set_in_each_formats_own_way(style, expected):
    assert expected in written(style, Formula(say("M_{} = w L^2/8", "AB")))


def test_text_lines_up_decimal_points():
    assert written("text", FORCES).splitlines() == [
        "Forces",
        "bar      N [kN]",
        "-----  --------",
        "AB      1250.5",
        "C         -0.25",
    ]


@pytest.mark.parametrize("style", ["text", "markdown"])
@pytest.mark.parametrize("role", ["results", "input"])
def test_the_fast_path_for_huge_tables_gives_the_same_cells(monkeypatch, style, role):
    values = np.random.default_rng(1).normal(size=(2, 9)) * 10.0 ** np.arange(-8, 10, 2)
    values[1, 3] = np.nan
    sheet = Sheet("T", [("id", names([f"a|{row}" for row in range(9)])), ("x", values[0]), ("y", values[1])], role)

    def cells():
        return [line.split() for line in written(style, sheet).splitlines() if "--" not in line]

    tabulated = cells()
    monkeypatch.setattr(plain_tables, "MOST_TABULATED", 0)
    assert cells() == tabulated


def test_input_keeps_typed_digits_and_results_have_six():
    columns = [("x", np.array([512345.678, 1 / 3, np.nan])), ("", names(["typed", "computed", "none"]))]
    assert written("text", Sheet("T", columns, "input")).split()[4:] == [
        "512345.678",
        "typed",
        "0.333333",
        "computed",
        "none",
    ]
    assert written("text", Sheet("T", columns)).split()[4:] == ["512346", "typed", "0.333333", "computed", "-", "none"]


def test_a_row_is_marked_by_its_status_and_not_by_its_words():
    sheet = Sheet("T", [("", names(["BROKEN", "too much"]))], statuses=good_or_bad(np.array([True, False])))
    assert '<tr><td>BROKEN</td></tr>\n<tr class="broken"><td>too much</td></tr>' in written("html", sheet)
    assert "\nBROKEN \\\\\n\\bfseries\\boldmath too much \\\\" in written("latex", sheet)


def test_only_scaled_matrices_share_the_factor():
    def matrix(name, value, scaled):
        return Matrix(name, np.array([[value]]), ["r"], ["c"], scaled=scaled)

    blocks = [matrix("K", 25_000_000.0, True), matrix("k", 4_000_000.0, True), matrix("T", 70_000.0, False)]
    rows = [line.strip() for line in written("text", *with_common_factor(blocks)).splitlines() if "[" in line]
    assert rows == ["K = 10⁶ × [ 25 ]  r", "k = 10⁶ × [ 4 ]  r", "T = [ 70000 ]  r"]


@pytest.mark.parametrize("style", STYLES)
def test_a_wide_matrix_is_cut_into_parts_that_hold_every_entry_once(style):
    labels = [f"u{place}" for place in range(40)]
    text = written(style, Matrix("K", np.diag(np.arange(7001.0, 7041.0)), labels, labels))
    assert re.findall(r"\b70\d\d\b", text.split("</style>")[-1]) == [str(entry) for entry in range(7001, 7041)]
    assert re.search(r"K, columns 1 to \d+ of 40; rows not shown are zero", text)


def test_users_text_cannot_steer_a_terminal():
    assert "\x1b" not in written("text", *every_block(AWKWARD))
    assert written("text", Heading("Title", 2), bold_headings=True).startswith("\x1b[1mTitle\x1b[0m\n-----\n")


def test_users_text_is_no_markup_in_markdown():
    text = written("markdown", *every_block(AWKWARD))
    outside_mathematics = re.sub(r"(?s)\$\$.*?\$\$|(?<!\\)\$.*?(?<!\\)\$", "", text)
    assert not re.search(r"(?<!\\)(<b|</script|`|\x1b|\]\(y\))", outside_mathematics)


def test_users_text_adds_no_element_to_html():
    page = Page(written("html", *every_block(AWKWARD)))
    assert page.tags == Page(written("html", *every_block("x" * len(AWKWARD)))).tags
    assert AWKWARD.replace("\x1b", "\\x1b") in page.text


def test_html_may_run_only_its_own_script_and_loads_nothing():
    source = written("html", *every_block("name"), script="const own = 1;", styles=".own {}")
    [script] = re.findall(r"(?s)<script>(.*?)</script>", source)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert "default-src 'none'" in source
    assert f"script-src 'sha256-{digest}'" in source
    assert script.endswith("const own = 1;")
    assert ".own {}</style>" in source
    assert not re.search(r'(src|href)="(?!data:)', source)


def test_a_long_html_table_holds_all_its_cells_for_the_script():
    source = written("html", Sheet("T", [("id", names([f"n{row}" for row in range(600)]))]))
    assert source.count("<td>") == 100
    assert "n598\\tn599" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_nothing_runs_off_the_page(tmp_path):
    numbers = np.random.default_rng(2).normal(size=(30, 130)) * 1e-7
    ids = names([f"member {row}" for row in range(130)])
    long = Sheet("Long", [("id", ids), ("x", numbers[0])])
    wide = Sheet("Wide", [("id", names(["A", "B"])), *((f"c{place}", own[:2]) for place, own in enumerate(numbers))])
    wordy = Sheet("Wordy", [("id", names(["A"] * 12)), ("why", names(["many words " * 60] * 12))])
    empty = Sheet("Empty", [("id", names([])), ("x", np.zeros(0))])
    source = written("latex", *every_block(AWKWARD), long, wide, wordy, empty)
    assert all(f"member {row} &" in source for row in range(130))
    assert all(re.search(rf"& c{place}\b", source) for place in range(30))

    (tmp_path / "out.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "out.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log[-2000:]
    assert "Overfull" not in log
