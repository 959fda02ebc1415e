"""The summary that begins `solve`. The right values are those of statics and of the beam tables."""

import random
import re

import pytest
import yaml

import trussfe
from tests.support import EXAMPLES, run
from trussfe.cli.destination import Destination
from trussfe.output.document.blocks import Document
from trussfe.output.document.formats import format_named
from trussfe.output.pages.solve_page import solve_page
from trussfe.results.tables import Selection

# A cantilever column, 4 high. Its greatest moment and its greatest compression are in different combinations.
COLUMN = """
type: frame
nodes: {A: [0, 0], B: [0, 4]}
members: {AB: {start: A, end: B, EA: 1e9, EI: 1e6, group: posts}}
supports: {A: fixed}
loads: [{case: G, node: B, fy: -10}, {case: W, node: B, fx: 3, fy: 12}]
combinations: {ULS G: {G: 2}, ULS W: {G: 1, W: 1.5}, SLS: {G: 1, W: 1}}
"""
SPAN = """
type: beam
nodes: {A: [0], B: [10]}
members: {AB: {start: A, end: B, EI: 1e6}}
supports: {A: pin, B: roller}
"""


def summary(model, *options):
    return run("solve", "-", "--summary", *options, input=model).stdout


def rows(text, title):
    """Those of the table whose title starts so, each by its headers."""
    _, header, rule, *lines = text[text.index(f"\n{title}") + 1 :].split("\n\n")[0].splitlines()
    cuts = [dashes.span() for dashes in re.finditer("-+", rule)]
    return [{header[start:end].strip(): line[start:end].strip() for start, end in cuts} for line in lines]


def governing(text, what):
    [row] = [row for row in rows(text, "Governing forces") if what in row["greatest"].split()]
    return row


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(Destination, "is_terminal", True)
    monkeypatch.setenv("NO_COLOR", "1")


def test_each_governing_force_has_the_values_of_its_own_case():
    text = summary(COLUMN)
    bent = governing(text, "-Mz")
    assert (bent["case"], bent["N"], bent["Vy"], bent["Mz"]) == ("ULS W", "8", "4.5", "-18")
    pressed = governing(text, "-N")
    assert (pressed["group"], pressed["case"], pressed["N"], pressed["Mz"]) == ("posts", "ULS G", "-20", "0")
    assert "in 2 ULS combinations" in text


def test_supports_and_totals():
    text = summary(COLUMN)
    down, uplift = rows(text, "Worst reactions")
    assert list(down.values()) == ["most down", "A", "ULS G", "0", "20", "0"]
    assert list(uplift.values()) == ["uplift", "A", "ULS W", "-4.5", "-8", "18"]
    totals = {row.pop("case"): list(row.values()) for row in rows(text, "Totals")}
    assert totals["W"] == ["3", "12", "-3", "-12"] and totals["ULS W"] == ["4.5", "8", "-4.5", "-8"]


def test_the_parts_come_in_order_and_the_worst_limit_is_first():
    text = summary(COLUMN + "limits: [{of: N, max: 40}, {of: Mz, max: 12}]")
    assert text.startswith("Limits BROKEN: 1 of 2. Worst use: 150.0%, of the limit on Mz in ULS W. No warnings.")
    parts = ["Not checked", "First-order", "Limits, worst", "Governing", "Totals", "Worst reactions", "For more"]
    assert sorted(parts, key=text.index) == parts
    assert [row["of"] for row in rows(text, "Limits, worst")] == ["Mz", "N"]
    assert "no limit is set: deflection, buckling, vibration." in text


def test_the_critical_factor_is_eulers():
    """pi^2 EI / (2 L)^2 = 308.4, over 20."""
    slender = COLUMN.replace("EI: 1e6", "EI: 2000")
    assert "critical factor: 15.4, in ULS G." in summary(slender, "--second-order")
    assert "critical factor: 15.4, in ULS G." in summary(slender + "limits: [{of: critical_factor, min: 3}]")
    assert "No critical factor under 10 was found." in summary(slender)
    assert "critical factor: 7.71" in summary(COLUMN.replace("EI: 1e6", "EI: 1000"))


def test_members_that_a_limit_leaves_out_are_counted():
    model = (EXAMPLES / "two-bars.yaml").read_text() + "limits: [{of: stress, max: 500, member: AB}]"
    assert "no limit is set: the strength of 1 member," in summary(model)


def test_the_values_with_a_vehicle_are_those_at_its_position():
    """Two axles P, a apart: M = P (2 L - a)^2 / (8 L) under one, where the shear is P (L - a/2) / L, or P less."""
    text = summary(SPAN + "moving: [{case: van, path: [A, B], axles: [10, 10], spacings: [2]}]")
    peak = governing(text, "+Mz")
    assert peak["Mz"] == "40.5" and abs(float(peak["Vy"])) in (9, 1)
    [sheared] = [row for row in rows(text, "Governing forces") if "Vy" in row["greatest"]]
    assert abs(float(sheared["Vy"])) == 18 and float(sheared["Mz"]) == 0


def test_a_lane_load_on_part_of_its_path_has_no_companions():
    """Two equal spans: the sagging moment is 49 w L^2 / 512 with one loaded, and the hogging w L^2 / 8 with both."""
    model = yaml.safe_load(SPAN)
    model["nodes"]["C"] = [20]
    model["members"]["BC"] = {"start": "B", "end": "C", "EI": 1e6}
    model["supports"]["C"] = "roller"
    model["moving"] = [{"case": "crowd", "path": ["A", "B", "C"], "lane": 5.12}]
    text = summary(yaml.safe_dump(model))
    assert (governing(text, "+Mz")["Mz"], governing(text, "+Mz")["Vy"]) == ("49", "-")
    assert (governing(text, "-Mz")["Mz"], governing(text, "-Mz")["Vy"].lstrip("-")) == ("-64", "32")


def test_symbols_get_formulas_and_no_sample_values():
    text = summary(SPAN.replace("[10]", "[L]") + "symbols: [L, w]\nloads: [{member: AB, wy: -w}]")
    assert [row["fy"] for row in rows(text, "Reactions")] == ["w L/2", "w L/2"]
    assert rows(text, "Totals")[0]["loads fy"] == "-w L" and not re.search(r"\d\.\d", text)


def test_it_stays_within_fifty_lines_and_keeps_the_greatest_force():
    count = 60
    model = {
        "type": "beam",
        "title": "Crowded",
        "nodes": {f"N{n}": [n] for n in range(count + 1)},
        "members": {
            f"M{n}": {"start": f"N{n}", "end": f"N{n + 1}", "EI": 1e12, "group": f"g{n}"} for n in range(count)
        },
        "supports": {f"N{count}": "fixed"},
        "loads": [{"case": "tip", "node": "N0", "fy": -1}],
        "combinations": {f"C{n}": {"tip": n} for n in range(1, 31)},
        "limits": [{"of": "Mz", "max": n} for n in range(1, 41)],
    }
    text = summary(yaml.safe_dump(model, sort_keys=False))
    assert text.count("\n") == 50 and "of 60 groups" in text and "of 40)" in text
    assert rows(text, "Governing forces")[0]["Mz"] == str(-30 * count)


def test_a_terminal_gets_the_tables_only_if_they_fit(terminal):
    small = run("solve", EXAMPLES / "two-bars.yaml").stdout
    assert "Bar forces" in small and "Total load: fx = 40 kN, fy = -60 kN." in small and small.count("\n") <= 50
    assert run("solve", "-", input=COLUMN).stdout == summary(COLUMN)
    assert "End forces" in run("solve", "-", "--all", input=COLUMN).stdout


def test_a_pipe_gets_the_summary_and_every_table_without_colour():
    model = COLUMN + "limits: [{of: N, max: 1}]"
    text = run("solve", "-", input=model).stdout
    assert text.splitlines()[:20] == summary(model).splitlines()[:20]
    assert "End forces" in text and "\x1b" not in text


def test_a_column_neither_sags_nor_hogs():
    assert not re.search("sagging|hogging", run("solve", "-", input=COLUMN).stdout)


def test_a_drift_from_the_saved_run_is_in_the_verdict(tmp_path):
    saved = tmp_path / "saved.json"
    run("solve", "-", "--format", "json", "-o", saved, input=COLUMN)
    assert summary(COLUMN.replace("-10", "-11"), "--expect", saved).startswith("The results DIFFER")


@pytest.mark.parametrize("options", [["--all"], ["--table", "forces"], ["--format", "json"]])
def test_options_that_clash_with_summary_are_refused(options):
    done = run("solve", "-", "--summary", *options, input=COLUMN)
    assert done.exit_code == 2 and "summary" in done.stderr


def test_only_what_is_broken_is_red_on_a_terminal(terminal, monkeypatch):
    monkeypatch.delenv("NO_COLOR")
    monkeypatch.setenv("TERM", "xterm")
    text = run("solve", "-", input=COLUMN + "limits: [{of: N, max: 40}, {of: Mz, max: 12}]").stdout
    red = [line for line in text.splitlines() if "\x1b[31m" in line]
    assert len(red) == 2 and all("BROKEN" in line for line in red)


def test_a_limit_that_could_not_be_checked_is_not_met():
    results = trussfe.solve(trussfe.load(yaml.safe_load(COLUMN + "limits: [{of: N, max: 40}, {of: Mz, max: 99}]")))
    results.limits[1] = results.limits[1]._replace(ok=False, ratio=None, not_checked="the reason")
    page = solve_page(results, Selection.of(results), narrowed=False, extent="summary")
    text = "".join(format_named("text").write(Document(page)))
    assert text.startswith("Limits NOT CHECKED: 1 of 2. Worst use: 50.0%") and "limit on Mz: the reason" in text


@pytest.mark.parametrize("seed", range(3))
def test_each_governing_row_of_a_cantilever_is_in_equilibrium(seed):
    """Under loads at its tip, whatever the combination: N is the upward load, and the moment is the shear's."""
    generator = random.Random(seed)
    factors = {f"C{n}": {"G": generator.randint(-9, 9), "W": generator.randint(-9, 9)} for n in range(20)}
    model = yaml.safe_load(COLUMN) | {"combinations": factors}
    found = rows(summary(yaml.safe_dump(model)), "Governing forces")
    for row in found:
        own = factors[row["case"]]
        assert float(row["N"]) == 12 * own["W"] - 10 * own["G"]
        assert float(row["Mz"]) == -3 * own["W"] * (4 - float(row["at"]))
    assert max(float(row["N"]) for row in found) == max(12 * own["W"] - 10 * own["G"] for own in factors.values())
