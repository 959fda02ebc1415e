"""The diagnosis: counts against a dense SVD, the words, the fix, and the critical members."""

import numpy as np
import pytest

import trussfe
from tests.support import checked, run, solved
from tests.support.models import cantilever_truss, random_frame, random_releases, random_truss, rotation
from tests.support.reference import free_compatibility
from trussfe.numerics.joint_rows import BACK_ENDS

TRIANGLE = {"nodes": {"A": [0, 0], "B": [4, 0], "C": [2, 2]}, "members": [["A", "B"], ["B", "C"], ["A", "C"]]}
SECTION = {"E": 2e8, "G": 8e7, "A": 0.005, "Iz": 8e-5, "Iy": 1e-5, "J": 2e-5}


def thinned_grid(rng, dimension):
    """A turned grid that has lost some of its bars: full of collinear and coplanar accidents."""
    points = np.indices((4, 4) if dimension == 2 else (3, 3, 2)).reshape(dimension, -1).T
    near = [(a, b) for a in range(len(points)) for b in range(a) if np.sum((points[a] - points[b]) ** 2) <= 2]
    share = rng.uniform(0.5, 0.95)
    return {
        "nodes": {f"n{node}": point.tolist() for node, point in enumerate(points @ rotation(rng, dimension))},
        "members": [{"start": f"n{a}", "end": f"n{b}"} for a, b in near if rng.random() < share],
        "supports": {f"n{node}": "pin" for node in rng.choice(len(points), rng.integers(1, 5), replace=False)},
    }


def mended(tables, fix):
    bars = [{"start": start, "end": end} for start, end in (step["member"] for step in fix if "member" in step)]
    if tables.get("type") == "frame":
        bars = [bar | {"id": f"brace{number}", "type": "bar"} for number, bar in enumerate(bars)]
    supports = [{"node": node, "fix": held} for node, held in tables["supports"].items()]
    supports += [{"node": step["support"], "fix": step["fix"]} for step in fix if "support" in step]
    return tables | {"members": tables["members"] + bars, "supports": supports}


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(20))
def test_trusses_agree_with_a_dense_svd(seed, dimension, back_end):
    truss = thinned_grid(np.random.default_rng(seed), dimension)
    (B, free), found = free_compatibility(truss), checked(truss)
    rank = np.linalg.matrix_rank(B, 1e-9)
    assert (found.mechanisms, found.self_stresses) == (B.shape[1] - rank, B.shape[0] - rank)
    travel = np.zeros(len(free))
    travel[free] = np.linalg.norm(np.linalg.svd(B)[2][rank:], axis=0)
    assert found.moving_nodes == [
        f"n{node}" for node in np.flatnonzero(travel.reshape(-1, dimension).max(axis=1) > 1e-9)
    ]
    if not found.mechanisms:
        needed = [np.linalg.matrix_rank(np.delete(B, row, axis=0), 1e-9) < rank for row in range(len(B))]
        assert found.critical_members == [str(row + 1) for row in np.flatnonzero(needed)]
        states = found.to_dict(self_stress=True)["self_stress_states"]
        forces = np.array([[state.get(str(row + 1), {"N": 0})["N"] for row in range(len(B))] for state in states])
        assert np.linalg.matrix_rank(forces) == found.self_stresses and np.abs(forces @ B).max() < 1e-8
        return
    modes = [
        [list(mode.get(node, {}).values()) or [0] * dimension for node in truss["nodes"]]
        for mode in found.to_dict()["modes"]
    ]
    modes = np.reshape(modes, (found.mechanisms, -1))[:, free]
    assert np.linalg.matrix_rank(modes) == found.mechanisms and np.abs(B @ modes.T).max() < 1e-8
    assert len(found.fix) == found.mechanisms and checked(mended(truss, found.fix)).mechanisms == 0


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(15))
def test_frames_with_many_releases_are_mended_by_the_fix(seed, dimension, monkeypatch):
    rng = np.random.default_rng(seed)
    frame = random_frame(rng, dimension, joints=7) | {"loads": []}
    frame["members"][:6] = [row | random_releases(rng, dimension) for row in frame["members"][:6]]
    model = trussfe.load(frame)
    counts = set()
    for back_end in BACK_ENDS:
        monkeypatch.setenv("TRUSSFE_BACKEND", back_end)
        found = trussfe.check(model)
        assert len(found.fix) == found.mechanisms and checked(mended(frame, found.fix)).mechanisms == 0
        counts.add(found.mechanisms)
    assert len(counts) == 1


@pytest.mark.parametrize("seed", range(15))
def test_critical_members_of_a_frame_are_those_whose_loss_leaves_a_mechanism(seed):
    frame = random_frame(np.random.default_rng(seed), 2, joints=7) | {"loads": []}

    def falls_without(member):
        rest = [row for row in frame["members"] if row is not member]
        stranded = set(frame["nodes"]) - set(frame["supports"]) - {row[end] for row in rest for end in ("start", "end")}
        return stranded or checked(frame | {"members": rest}).mechanisms

    assert checked(frame).critical_members == [row["id"] for row in frame["members"] if falls_without(row)]


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        ({}, "no supports"),
        ({"A": "pin"}, "turn about node A, as it has too few supports"),
        ({"A": "roller", "B": "roller", "C": "roller"}, "slide along x, as its reactions are all parallel"),
        ({"A": "pin", "B": ["ux"]}, "turn about node A, as its reactions are concurrent"),
        (
            {"A": {"fix": "roller", "angle": -30}, "B": {"fix": "roller", "angle": 30}, "C": "roller"},
            "the point (2, 3.4641)",
        ),
    ],
)
def test_the_supports_are_blamed(supports, words):
    found = checked(TRIANGLE | {"supports": supports})
    assert {mode.cause for mode in found.modes} == {"supports"} and words in found.modes[0].text
    assert all("support" in step for step in found.fix)


def test_a_part_adrift_and_the_slips_behind_it():
    nodes = TRIANGLE["nodes"] | {"C2": [2, 2], "D": [5, 3]}
    members = [*TRIANGLE["members"], ["B", "A"], ["C2", "D"]]
    found = checked({"nodes": nodes, "members": members, "supports": {"A": "pin", "B": "roller"}})
    assert [mode.cause for mode in found.modes] == ["disconnected"] * 3 and found.moving_nodes == ["C2", "D"]
    assert "nodes C and C2 are coincident" in found.warnings[0]
    assert "members 1 and 4" in found.warnings[1]


def test_a_plane_model_typed_in_3d():
    nodes = {name: [*point, 0] for name, point in TRIANGLE["nodes"].items()}
    found = checked(TRIANGLE | {"nodes": nodes, "supports": {"A": "pin", "B": ["uy"]}})
    assert [mode.cause for mode in found.modes] == ["planar"] * 2


def test_the_cases_that_drive_a_collinear_joint():
    loads = [{"case": "along", "node": 2, "fx": 3, "fy": 1}, {"case": "across", "node": 2, "fy": 1}]
    bars = {"nodes": [[0, 0], [0.3, 0.1], [0.9, 0.3]], "members": [[1, 2], [2, 3]], "supports": {1: "pin", 3: "pin"}}
    (mode,) = checked(bars | {"loads": loads}).modes
    assert (mode.cause, mode.driven_by) == ("joint", ["across"]) and "collinear" in mode.text


def test_a_flat_joint_with_rounded_coordinates_is_nearly_a_mechanism(back_end):
    bars = {
        "defaults": {"EA": 1e9},
        "nodes": [[0, 0], [1, 0.333], [3, 1]],
        "members": [[1, 2], [2, 3]],
        "supports": {1: "pin", 3: "pin"},
    }
    for found in checked(bars), solved(bars):
        assert "nearly a mechanism" in found.warnings[0] and "node 2" in found.warnings[0]


def test_nearly_concurrent_reactions_are_nearly_a_mechanism(back_end):
    truss = TRIANGLE | {"nodes": TRIANGLE["nodes"] | {"B": [4, 0.001]}, "supports": {"A": "pin", "B": ["ux"]}}
    for found in checked(truss), solved(truss):
        assert "nearly a mechanism" in found.warnings[0]


def test_slender_and_shallow_structures_are_not():
    shallow = {"nodes": [[0, 0], [1, 0.02], [2, 0]], "members": [[1, 2], [2, 3]], "supports": {1: "pin", 3: "pin"}}
    kinked = shallow | {"type": "frame", "nodes": [[0, 0], [1, 1e-4], [2, 0]]}
    for tables in shallow, kinked, cantilever_truss(500):
        assert checked(tables).warnings == []


@pytest.mark.parametrize("seed", range(5))
def test_a_pin_ended_space_frame_is_its_truss(seed, back_end):
    truss = random_truss(np.random.default_rng(seed), 3)
    pinned = {key: SECTION[key] for key in ("E", "G", "Iz", "Iy", "J")} | {"release_start": "pin", "release_end": "pin"}
    results = solved(truss | {"type": "frame", "defaults": pinned})
    np.testing.assert_allclose(results.end_forces[0, :, 1, 0], solved(truss).bar_forces[0], atol=1e-9)
    assert np.isnan(results.displacements[0, :, 3:]).all()


def test_a_pin_ended_member_may_spin_unless_a_load_turns_it():
    member = {"start": 1, "end": 2, "release_start": "pin", "release_end": "pin"}
    shaft = {
        "type": "frame",
        "defaults": SECTION,
        "nodes": [[0, 0, 0], [3, 4, 1]],
        "members": [member],
        "supports": {1: "pin", 2: "pin"},
    }
    assert solved(shaft | {"loads": [{"member": 1, "wz": -1}]}).reactions[0, :, 2] == pytest.approx([26**0.5 / 2] * 2)
    with pytest.raises(trussfe.MechanismError):
        solved(shaft | {"loads": [{"member": 1, "at": 1, "mx": 1, "axes": "local"}]})
    assert checked(shaft | {"members": [[1, 2]]}).mechanisms == 1


def test_a_hinge_about_a_skew_axis():
    members = [{"start": 1, "end": 2, "release_end": ["rz"]}, {"start": 2, "end": 3, "release_start": ["rz"]}]
    beam = {"type": "frame", "defaults": SECTION, "nodes": [[0, 0, 0], [3, 4, 0], [6, 8, 0]], "members": members}
    beam |= {"supports": {1: "fixed", 3: "fixed"}}
    hinge = solved(beam | {"loads": [{"node": 2, "fz": -2, "mz": 1}]}).to_dict()["cases"]["default"]["displacements"][
        "2"
    ]
    assert (hinge["uz"], hinge["rx"], hinge["ry"]) == (pytest.approx(-(5**3) / (3 * 2e8 * 8e-5)), None, None)
    with pytest.raises(trussfe.ModelError, match="node 2 is a hinge"):
        solved(beam | {"loads": [{"node": 2, "mx": 1}]})


def test_a_member_that_swings_with_its_joint_is_a_mechanism():
    members = [{"start": 1, "end": 2, "release_end": ["uy", "rz"]}]
    assert (
        checked(
            {"type": "beam", "nodes": [[0], [1]], "members": members, "supports": {1: "pin", 2: "fixed"}}
        ).mechanisms
        == 1
    )


def test_a_slender_part_does_not_mask_a_flat_joint(back_end):
    truss = cantilever_truss(60, angle=0)
    truss["nodes"] = np.vstack([truss["nodes"], [[-1, 0.333], [-3, 1]]])
    truss["members"] = np.vstack([truss["members"], [[1, 123], [123, 124]]])
    truss["supports"] |= {"124": "pin"}
    for found in checked(truss), solved(truss):
        assert "nearly a mechanism" in found.warnings[0] and "node 123" in found.warnings[0]


def test_pin_ended_legs_of_a_space_frame_are_critical():
    legs = {f"{foot}D": {"start": foot, "end": "D", "release_start": "pin", "release_end": "pin"} for foot in "ABC"}
    nodes = {"A": [0, 0, 0], "B": [4, 0, 0], "C": [1, 3, 0], "D": [2, 1, 3]}
    tripod = {"type": "frame", "nodes": nodes, "members": legs, "supports": dict.fromkeys("ABC", "pin")}
    assert checked(tripod).critical_members == ["AD", "BD", "CD"]


def test_an_inclined_roller_hides_no_rotation_that_is_known():
    """The release frees only the turn about global y, whichever way the support's own axes lie."""
    members = [{"start": 1, "end": 2, "release_end": ["rz"]}]
    shaft = {"type": "frame", "defaults": SECTION, "nodes": [[0, 0, 0], [4, 0, 0]], "members": members}
    shaft |= {"supports": {1: "fixed", 2: {"fix": "roller", "nx": 1, "ny": 2, "nz": 3}}}
    turns = solved(shaft | {"loads": [{"node": 2, "mx": 2}]}).displacements[0, 1, 3:]
    np.testing.assert_allclose(turns, [2 * 4 / (8e7 * 2e-5), np.nan, 0])


@pytest.mark.parametrize("seed", range(30))
def test_the_fix_can_be_typed_beside_a_roller_with_a_normal(seed):
    rng = np.random.default_rng(seed)
    truss = random_truss(rng, 3, joints=5)
    truss["members"] += [{"start": f"n{a}", "end": f"n{b}"} for a, b in [(0, 1), (1, 2), (0, 2)]]
    normals = {
        f"n{node}": dict(zip(("nx", "ny", "nz"), rng.normal(size=3), strict=True)) for node in range(seed % 5 + 1)
    }
    rollers = [{"node": node, "fix": "roller", **normal} for node, normal in normals.items()]
    found = checked(truss | {"supports": rollers})
    repaired = mended(truss | {"supports": {}}, found.fix)
    replaced = {step["support"] for step in found.fix if step.get("replace")}
    kept = [roller for roller in rollers if roller["node"] not in replaced]
    assert checked(repaired | {"supports": repaired["supports"] + kept}).mechanisms == 0
    assert not replaced or len(rollers) == 5


def test_bars_that_can_go_slack_and_supports_that_can_lift_are_counted_and_named(tmp_path):
    (tmp_path / "m.yaml").write_text(
        "nodes: {A: [0, 0], B: [4, 0], C: [2, 3]}\n"
        "members: {AB: {start: A, end: B, only: tension}, BC: [B, C], CA: [C, A]}\n"
        "supports: {A: pin, B: {fix: roller, only: compression}}\n"
    )
    found = trussfe.check(trussfe.load(tmp_path / "m.yaml")).to_dict()
    assert (found["verdict"], found["counted_as_acting"]) == ("determinate", {"members": ["AB"], "supports": ["B"]})
    assert (
        "Counted as acting: member AB, which can go slack; the support at node B"
        in run("check", tmp_path / "m.yaml").stdout
    )


def test_a_mechanism_in_one_dimension_names_its_coincident_nodes():
    tables = {"defaults": {"EA": 1}, "nodes": {"A": [0], "B": [1], "B2": [1], "C": [2]}, "supports": {"A": "pin"}}
    [warning] = checked(tables | {"members": [["A", "B"], ["B2", "C"]]}).warnings
    assert "nodes B and B2 are coincident" in warning
    assert not checked(tables | {"members": [["A", "B"], ["A", "B2"], ["B", "C"], ["B2", "C"]]}).warnings
