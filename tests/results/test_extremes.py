"""Extremes along members: the roots that place them, stresses, and many cases at once."""

import json

import numpy as np
import pytest
from numpy.polynomial import polynomial

from tests.support import EXAMPLES, assert_close, default_case, run, solved
from trussfe.numerics.piecewise import evaluate, sign_changes, turning_points
from trussfe.output.document import rows
from trussfe.output.export import json_text

SECTION = {"E": 2e8, "G": 8e7, "A": 0.01, "I": 4e-5, "Iy": 2e-5, "J": 1e-5, "Wel_z": 4e-4, "Wel_y": 1e-4}
PLANE = {key: SECTION[key] for key in ("E", "A", "I", "Wel_z")}


@pytest.mark.parametrize("degree", range(1, 13))
def test_turning_points_include_the_extremes(degree):
    random = np.random.default_rng(degree)
    roots = random.uniform(-0.2, 1.2, (200, degree))
    roots[::4, 0], roots[::6, -1], roots[::5, degree // 2] = 0, 1, 1 / 3
    curves = np.array([polynomial.polyfromroots(row) for row in roots]).T
    found, sampled = evaluate(curves, turning_points(curves)), evaluate(curves, np.linspace(0, 1, 501)[:, None])
    assert (found.max(axis=0) >= sampled.max(axis=0) - 1e-12).all()
    assert (found.min(axis=0) <= sampled.min(axis=0) + 1e-12).all()


@pytest.mark.parametrize("roots", [[0, 0.2, 1], [1 / 3, 0.4, 2], [0.1, 0.11, 0.12, 0.9], [0, 0, 0.3, 2 / 3, 1]])
def test_every_root_inside_is_found(roots):
    found = sign_changes(polynomial.polyfromroots(roots)[:, None])
    assert all(np.abs(found - root).min() < 1e-10 for root in roots if 0 < root < 1)


def test_stress_peaks_where_neither_the_force_nor_the_moment_does():
    # N = p (L - x) and M = w x (L - x) / 2, so N/A + M/W is greatest where p/A = w (L/2 - x) / W.
    w, p, L, A, W = 2, 30, 6, PLANE["A"], PLANE["Wel_z"]
    frame = {"type": "frame", "defaults": PLANE, "nodes": [[0, 0], [L, 0]], "members": [[1, 2]]}
    frame |= {"supports": {1: "pin", 2: "roller"}, "loads": [{"member": 1, "wy": -w, "wx": p}]}
    top, bottom = (L / 2 + sign * p * W / (A * w) for sign in (1, -1))
    most = p * (L - bottom) / A + w * bottom * (L - bottom) / 2 / W
    least = p * (L - top) / A - w * top * (L - top) / 2 / W
    found = default_case(frame)["extremes"]["1"]["stress"]
    assert found == pytest.approx({"min": least, "min_at": top, "max": most, "max_at": bottom})


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("section", [SECTION, {"E": 2e8, "G": 8e7, "shape": "circle", "d": 0.2}], ids=["box", "round"])
def test_stress_and_deflection_in_space_match_dense_samples(section, seed):
    random, L = np.random.default_rng(seed), 5
    wx, wy, wz, fy, my, mz = random.uniform(-9, 9, 6)
    frame = {"type": "frame", "sections": {"s": section}, "nodes": [[0, 0, 0], [3, 4, 0]]}
    frame |= {"members": [{"start": 1, "end": 2, "section": "s"}]}
    frame["supports"] = {1: {"fix": "pin", "krx": 1e4, "kry": 1e3, "krz": 1e3}, 2: {"kx": 1e4, "ky": 1e3, "kz": 1e3}}
    frame["loads"] = [
        {"member": 1, "wx": 20 * wx * (seed % 3), "wy": wy, "wz": wz, "axes": "local"},
        {"member": 1, "at": 1.25, "fy": fy, "axes": "local"},
        {"node": 2, "my": my, "mz": mz},
    ]
    results, x = solved(frame), np.linspace(0, L, 4001)
    line, found = results.along("1", x), results.to_dict()["cases"]["default"]["extremes"]["1"]
    if "shape" in section:
        axial, bending = line["N"] / (np.pi * 0.1**2), np.hypot(line["My"], line["Mz"]) / (np.pi * 0.2**3 / 32)
    else:
        axial, bending = (
            line["N"] / section["A"],
            abs(line["Mz"]) / section["Wel_z"] + abs(line["My"]) / section["Wel_y"],
        )
    assert_close([found["stress"][side] for side in ("min", "max")], [min(axial - bending), max(axial + bending)], 1e-6)
    gaps = np.hypot(*(line[name] - np.interp(x, [0, L], line[name][[0, -1]]) for name in ("dy", "dz")))
    assert_close([found["deflection"][side] for side in ("min", "max")], [0, gaps.max()], 1e-6)


def test_stress_is_unknown_without_a_section_modulus():
    frame = {"defaults": {"EI": 1}, "type": "beam", "nodes": [[0], [1]], "members": [[1, 2]], "supports": {1: "fixed"}}
    assert default_case(frame | {"loads": [{"node": 2, "fy": 1}]})["extremes"]["1"]["stress"]["max"] is None


def test_the_envelope_of_one_case_is_written_as_it_is_computed(monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_CELLS", 40)
    monkeypatch.setattr(json_text, "MOST_KEPT", 100)
    tree = json.loads(run("solve", EXAMPLES / "pratt-bridge.yaml", "--format", "json").stdout)
    forces = tree["cases"]["default"]["forces"]
    assert tree == solved(EXAMPLES / "pratt-bridge.yaml").to_dict()
    assert all(
        row["N"]["min"] == row["N"]["max"] == forces[bar]["N"] for bar, row in tree["envelope"]["forces"].items()
    )


def test_many_combinations_match_each_solved_alone():
    frame = {"type": "frame", "defaults": PLANE, "nodes": [[0, 0], [0, 3], [2, 3], [5, 3], [5, 0]]}
    frame |= {"members": [[1, 2], [2, 3], [3, 4], [4, 5]], "supports": {1: "fixed", 5: "pin"}}
    frame["loads"] = [
        {"case": "a", "member": 3, "wy": -4, "from": 1},
        {"case": "b", "member": 3, "at": 2, "fy": 7},
        {"case": "b", "node": 2, "fx": 3},
    ]
    factors = np.random.default_rng(1).uniform(-2, 2, (150, 2)).tolist()
    combinations = {f"c{row}": {"a": a, "b": b} for row, (a, b) in enumerate(factors)}
    tree = solved(frame | {"combinations": combinations}).to_dict()
    for member, envelope in tree["envelope"]["extremes"].items():
        for name in "Mz", "stress", "deflection":
            peaks = {case: tree["cases"][case]["extremes"][member][name]["max"] for case in combinations}
            case = envelope[name]["max_case"]
            alone = solved(frame | {"combinations": {case: combinations[case]}}).to_dict()["cases"][case]["extremes"]
            assert envelope[name]["max"] == max(peaks.values()) == pytest.approx(alone[member][name]["max"])
            assert envelope[name]["max_at"] == pytest.approx(alone[member][name]["max_at"])
