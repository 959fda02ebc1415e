"""Floors that move as one body in plan."""

import json

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, checked, run, solved
from trussfe.numerics.ldlt import Ordering

CORNERS = {"a": (0, 0), "b": (6, 0), "c": (6, 4), "d": (0, 4)}
TOPS = [f"{corner}1" for corner in CORNERS]
H, EI, GJ = 3.0, 8000.0, 160.0


def storey(**changes):
    """Four cantilever columns under one roof."""
    return {
        "type": "frame",
        "defaults": {"EA": 2e6, "EI": EI, "EIy": EI, "GJ": GJ},
        "nodes": {f"{corner}{level}": [*xy, H * level] for corner, xy in CORNERS.items() for level in (0, 1)},
        "members": [{"id": corner, "start": f"{corner}0", "end": f"{corner}1"} for corner in CORNERS],
        "supports": {f"{corner}0": "fixed" for corner in CORNERS},
        "loads": [{"node": "a1", "fx": 20}],
        "diaphragms": {"roof": TOPS},
    } | changes


def sway(k, twisting=0.0):
    """In plan, of the four tops on equal springs `k`, under the load of `storey`."""
    arms = np.array(list(CORNERS.values())) - [3, 2]
    turn = 20 * 2 / (k * (arms**2).sum() + twisting)
    return [20 / (4 * k), 0] + turn * arms[:, ::-1] * [-1, 1], turn


def test_an_eccentric_load_slides_and_turns_the_roof(back_end):
    results, (movements, turn) = solved(storey()), sway(3 * EI / H**3, 4 * GJ / H)
    assert_close(results.displacements[0, 1::2, :2], movements, 1e-12)
    assert_close(results.displacements[0, 1::2, 5], [turn] * 4, 1e-12)
    assert results.notes == results.warnings == []


def test_the_roof_takes_all_that_a_misfit_beam_in_it_would_push_with(back_end):
    frame = storey(loads=[{"member": "ab", "too_short": 0.003}])
    results = solved(frame | {"members": [*frame["members"], {"id": "ab", "start": "a1", "end": "b1"}]})
    assert_close(np.abs(results.end_forces[0, 4, :, 0]), [2e6 * 0.003 / 6] * 2, 1e-12)
    assert not results.displacements.any()


def test_one_base_that_slides_drags_the_roof_as_a_load_on_its_column_would(back_end):
    k = 3 * EI / H**3
    results = solved(storey(loads=[{"node": "a0", "ux": 20 / k}]))
    assert_close(results.displacements[0, 1::2, :2], sway(k, 4 * GJ / H)[0], 1e-12)


def test_a_sparse_factor_has_only_three_unknowns_for_a_floor_in_plan(monkeypatch):
    sizes = []
    in_double = Ordering.in_double
    monkeypatch.setenv("TRUSSFE_BACKEND", "rslab")
    monkeypatch.setattr(Ordering, "in_double", lambda self, K: sizes.append(K.shape[0]) or in_double(self, K))
    solved(storey())
    assert sizes[0] == 3 + 3 * len(TOPS)


def test_y_may_be_up():
    frame = storey(up="y")
    frame["nodes"] = {name: [x, z, -y] for name, (x, y, z) in frame["nodes"].items()}
    assert_close(solved(frame).displacements[0, 1::2, [0, 2]].T * [1, -1], sway(3 * EI / H**3, 4 * GJ / H)[0])


@pytest.mark.parametrize("kind", ["truss", "frame"])
def test_nodes_that_only_bars_reach(kind, back_end):
    frame = storey(type=kind, defaults={"EA": 2e6})
    frame["members"] = [row | {"type": "bar"} for row in frame["members"]] if kind == "frame" else frame["members"]
    frame["supports"] = dict.fromkeys(frame["supports"], "pin") | {top: {"kx": 700, "ky": 700} for top in TOPS}
    results = solved(frame)
    assert_close(results.displacements[0, 1::2, :2], sway(700)[0])
    assert_close(results.reactions[0, 4:, :2], -700 * sway(700)[0])


def test_a_leaning_column_passes_its_load_to_the_others_in_a_plane_frame():
    frame = {
        "type": "frame",
        "defaults": {"EA": 2e6, "EI": EI},
        "nodes": {"A": [0, 0], "B": [0, H], "C": [5, 0], "D": [5, H]},
        "members": [{"start": "A", "end": "B"}, {"start": "C", "end": "D", "type": "bar"}],
        "supports": {"A": "fixed", "C": "pin"},
        "loads": [{"node": "D", "fx": 1}],
        "diaphragms": {"roof": ["B", "D"]},
    }
    assert_close(solved(frame).displacements[0, 1::2, 0], [H**3 / (3 * EI)] * 2)
    found = checked(frame)
    assert (found.verdict, found.maxwell.ties, found.critical_members) == ("determinate", 1, ["1", "2"])
    del frame["defaults"]
    assert_close(solved(frame).reactions[0, 0], [-1, 0, H])


def test_the_roof_turns_about_a_support_on_it():
    frame, k = storey(), 3 * EI / H**3
    frame["supports"]["c1"] = "pin"
    results = solved(frame)
    assert_close(results.displacements[0, 1, 5], 20 * 4 / (k * (52 + 16 + 36) + 4 * GJ / H))
    assert results.notes == []


def test_an_inclined_support_on_the_roof_stops_it_along_its_normal():
    frame = storey()
    frame["supports"]["c1"] = {"fix": "roller", "nx": 3, "ny": 4, "nz": 0}
    results = solved(frame)
    assert_close(results.displacements[0, 5, :2] @ [3, 4], 0, scale=1e-3)
    assert_close(results.reactions[0, :, :3].sum(axis=0), [-20, 0, 0])


def test_supports_that_share_a_load_through_a_diaphragm_get_a_note_and_cannot_settle_apart():
    frame = storey()
    frame["supports"] |= {"c1": "pin", "d1": "pin"}
    assert "only the resultant" in solved(frame).notes[0]
    with pytest.raises(trussfe.ModelError, match="diaphragm roof to change shape"):
        solved(frame | {"loads": [{"node": "c1", "ux": 0.01}]})


def test_a_diaphragm_over_the_fixed_bases_changes_nothing():
    results = solved(storey(diaphragms={"roof": TOPS, "ground": [f"{corner}0" for corner in CORNERS]}))
    assert_close(results.reactions, solved(storey()).reactions)
    assert results.notes == []


def test_a_rigid_beam_in_a_diaphragm_takes_no_axial_force_as_an_elastic_one_takes_none():
    def with_beam(EA):
        frame = storey()
        return solved(frame | {"members": [*frame["members"], {"id": "ab", "start": "a1", "end": "b1", "EA": EA}]})

    assert_close(with_beam("rigid").end_forces, with_beam(1e5).end_forces)


def test_a_roof_on_pinned_columns_has_three_mechanisms_which_the_fix_takes_away(back_end):
    frame = storey(type="truss", defaults={"EA": 1}, supports={f"{corner}0": "pin" for corner in CORNERS})
    found = checked(frame)
    assert (found.mechanisms, found.self_stresses, found.moving_nodes) == (3, 0, TOPS)
    assert {mode.cause for mode in found.modes} == {"linkage"}
    bars = [dict(zip(["start", "end"], fix["member"], strict=True), id=f"x{n}") for n, fix in enumerate(found.fix)]
    assert checked(frame | {"members": frame["members"] + bars}).verdict == "determinate"


def test_check_counts_the_ties(tmp_path):
    frame = storey(diaphragms={"roof": TOPS, "ground": ["a0", "b0"]})
    (tmp_path / "m.json").write_text(json.dumps(frame))
    text = run("check", tmp_path / "m.json", "--self-stress").stdout
    assert "6M + R + D = 6 x 4 + 24 + 12 = 60" in text
    assert "indeterminate to degree 12" in text
    assert "no member carries it" in text


def test_critical_members_are_those_that_cannot_be_deleted():
    frame = storey(type="truss", defaults={}, supports={f"{corner}0": "pin" for corner in CORNERS})
    braces = [("a0", "b1"), ("b0", "a1"), ("b0", "c1"), ("a0", "d1")]
    frame["members"] += [{"id": start + end, "start": start, "end": end} for start, end in braces]
    critical = [
        row["id"]
        for row in frame["members"]
        if checked(frame | {"members": [other for other in frame["members"] if other is not row]}).mechanisms
    ]
    assert 0 < len(critical) < 8
    assert checked(frame).critical_members == critical


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"diaphragms": {"roof": ["a1", "b0"]}}, "roof is not level: node a1 is 3 higher than node b0"),
        ({"type": "truss", "defaults": {}, "supports": {"a0": "pin"}, "diaphragms": {"r": ["a1", "b1", "c1"]}}, "line"),
    ],
)
def test_what_cannot_be_tied_is_refused(changes, words):
    frame = storey(**changes)
    frame["nodes"]["c1"] = [9, 0, H]
    with pytest.raises(trussfe.ModelError, match=words):
        solved(frame)
