"""Slope-deflection and moment distribution."""

import json
import re

import numpy as np
import pytest

from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PORTAL, PROPPED, TWO_SPANS
from trussfe.results.working import bending_frame

METHODS = ["slope-deflection", "moment-distribution"]
by_each_method = pytest.mark.parametrize("method", METHODS)


def last_value(text, name):
    return float(re.findall(rf"\b{name} = (?:[^;\n]* = )?(-?[\d.]+)(?=[;\n])", text)[-1])


def random_plane_frame(seed):
    """Two leaning bays and an overhang, with members that run either way, a hinge, heat and a settlement."""
    random = np.random.default_rng(seed)

    def size(low=1.0, high=9.0):
        return round(float(random.uniform(low, high) * random.choice([-1, 1])), 2)

    feet = dict(zip("ABC", (0, 5, 9), strict=True))
    nodes = {"T": [-4, 5], "U": [-2, 4]} | {name: [x, 0] for name, x in feet.items()}
    nodes |= {top: [x + size(0, 1), 4 + size(0, 1)] for top, x in zip("DEF", feet.values(), strict=True)}
    members = {}
    loads = [{"node": node, "fx": size(), "fy": size(), "mz": size()} for node in "TEC"]
    for name in ("TU", "UD", "AD", "BE", "CF", "DE", "EF"):
        start, end = random.permutation(list(name)).tolist()
        members[name] = {"start": start, "end": end, "EI": 3e4 + 1e3 * size()}
        loads.append({"member": name, "wy": size(), "wy_end": size(), "from": 0.3, "to": 1.9})
        loads.append({"member": name, "at": 1.2, "fx": size(), "fy": size(), "mz": size()})
    members[str(random.choice(["DE", "EF", "BE"]))]["release_end"] = "pin"
    loads += [{"member": "DE", "dT": 20, "dT_dy": 30}, {"node": "A", "uy": -0.002, "rz": 0.001}]
    supports = {"A": "fixed", "B": "fixed", "C": {"fix": "roller", "angle": 20} if seed % 2 else "pin"}
    defaults = {"EA": 1e6, "alpha": 1e-5}
    return {
        "type": "frame",
        "defaults": defaults,
        "nodes": nodes,
        "members": members,
        "supports": supports,
        "loads": loads,
    }


@by_each_method
def test_a_portal_that_sways_has_kleinlogels_moments(short, method):
    text = short(PORTAL, "--by", method).stdout
    found = [last_value(text, name) for name in ("M_AB", "M_BA", "M_CD", "M_DC")]
    assert found == [24 - 11.25, 16 - 22.5, 16 + 22.5, 24 + 11.25]
    assert len(text.splitlines()) <= 2 * 52
    clockwise = short(PORTAL, "--by", method, "--end-moments", "clockwise").stdout
    assert last_value(clockwise, "M_DC") == -35.25
    assert "M_1 = -w L²/12" in clockwise


@by_each_method
def test_it_says_when_stretching_makes_solve_differ_and_the_advice_ends_that(short, method):
    assert "do stretch, so trussfe solve differs" in " ".join(short(PORTAL, "--by", method).stdout.split())
    rigid = short(PORTAL.replace("1e6", "rigid"), "--by", method).stdout
    assert rigid.endswith("Check: the stiffness method gives the same end moments.\n")


@by_each_method
def test_two_spans_end_at_their_reactions(short, method):
    text = short(TWO_SPANS, "--by", method).stdout
    assert "R_y(B) = 36.5 + 29.75 = 66.25" in text
    assert len(text.splitlines()) <= 2 * 34


def test_the_table_is_the_textbooks(blocks):
    table = blocks(TWO_SPANS, "--by", METHODS[1])["End moments"]
    assert table["columns"] == ["end", "AB", "BA", "BC", "CB"]
    rows = [[0, 0.4, 0.6, 0], [30, -30, 20, -20], [-30, -15, 10, 20], [0, 6, 9, 0], [0, -39, 39, 0]]
    np.testing.assert_allclose([row[1:] for row in table["values"]], rows, atol=1e-12)


@by_each_method
def test_a_settlement_and_an_overhang_in_symbols(short, method):
    """The wall takes 3 EI d/L² from the settlement, and half of the overhang's P L/2."""
    model = PROPPED.replace("[w,", "[P, d,").replace("B: [L]", "B: [L], C: [3*L/2]").replace("B]}", "B], BC: [B, C]}")
    model = model.replace("{member: AB, wy: -w}", "{case: a, node: C, fy: -P}, {case: b, node: B, uy: -d}")
    text = short(model, "--by", method).stdout
    assert "M_z(A) = -P L/4" in text
    assert re.search(r"M_z\(A\) = 3 (d EI|EI d)/L²", text)


@by_each_method
@pytest.mark.parametrize("seed", range(3))
def test_any_plane_frame_agrees_with_the_solver_and_its_sums_come_out(short, method, seed):
    sense = "clockwise" if seed else "anticlockwise"
    text = short(json.dumps(random_plane_frame(seed)), "--by", method, "--end-moments", sense).stdout
    assert assert_arithmetic(text) > 30


@by_each_method
def test_a_wrong_stiffness_is_caught_by_the_check(short, method, monkeypatch):
    monkeypatch.setattr(bending_frame, "CLAMPED", np.array([[6, 2], [2, 4]]))
    done = short(PORTAL, "--by", method, code=4)
    assert done.stdout == "" and "do not agree" in done.stderr


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (TWO_SPANS.replace("C: roller", "C: {ky: 900}"), "no place for a support spring"),
        (PORTAL.replace("CD: [C, D]", "CD: {start: C, end: D, type: bar}"), "CD is a bar"),
        (PORTAL.replace("CD: [C, D]", "CD: {start: C, end: D, EI: rigid}"), "CD is rigid"),
        (PORTAL.replace("CD: [C, D]", "CD: {start: C, end: D, krz_end: 90}"), "CD has a semi-rigid end"),
        (PROPPED.replace(", B: roller", ""), "is a cantilever"),
    ],
)
def test_what_does_not_suit_is_refused_with_advice_that_works(short, model, words):
    message = " ".join(short(model, "--by", METHODS[0], code=2).stderr.split())
    assert words in message and "leave out --by slope-deflection" in message
    assert "Answer" in short(model).stdout


def test_a_refusal_names_the_methods_that_suit(short):
    assert "--by slope-deflection or --by moment-distribution" in short(PORTAL, "--by", "joints", code=2).stderr


@by_each_method
def test_the_work_of_a_load_along_a_column_is_shown(short, method):
    """Its middle moves by half of the sway: 3 × 4/2."""
    text = short(PORTAL.replace("fx: 20}", "fx: 20}, {member: AB, wx: 3}"), "--by", method).stdout
    assert "the loads on the joints and AB, times their movements, give 20 + 6 = 26" in text
