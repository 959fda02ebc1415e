"""What must hold of any frame, with its features taken together."""

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, solved
from tests.support.models import length_of, random_frame, random_span_loads, rotation, soften
from trussfe.numerics.joint_rows import BACK_ENDS
from trussfe.results.diagrams import diagram_names

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

COMPONENTS = {2: [0, 1, 5], 3: list(range(6))}


@pytest.fixture(params=range(15))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture(params=[2, 3], ids="{}D".format)
def dimension(request):
    return request.param


@pytest.fixture
def frame(rng, dimension):
    """With every kind of release, load and support, and often with shear deformation and end springs."""
    frame = random_frame(rng, dimension)
    if rng.random() < 0.6:
        soften(rng, frame)
    roller = {"angle": 25} if dimension == 2 else {"nx": 1, "ny": -2, "nz": 2}
    frame["supports"] |= {"n2": {"fix": "roller", **roller}, "n3": {"fix": ["ux"], "ky": 2e4, "krz": 5e3}}
    frame["loads"] += [*random_span_loads(rng, frame), {"node": "n3", "ux": 1e-4}, {"self_weight": 1}]
    return frame


def split_load(load, cut, length):
    """The same load on the two pieces of its member."""
    first, second = load | {"member": "first"}, load | {"member": "second"}
    if "at" in load:
        return [first] if load["at"] < cut else [second | {"at": load["at"] - cut}]
    if "too_long" in load:
        return [
            first | {"too_long": load["too_long"] * cut / length},
            second | {"too_long": load["too_long"] * (1 - cut / length)},
        ]
    start, end = load["from"], load["to"]
    if not start < cut < end:
        return [first] if end <= cut else [second | {"from": start - cut, "to": end - cut}]
    there = {
        key: np.interp(cut, [start, end], [load[key], load[f"{key}_end"]]) for key in ("wx", "wy", "wz") if key in load
    }
    return [
        first | {"to": cut} | {f"{key}_end": w for key, w in there.items()},
        second | there | {"from": 0, "to": end - cut},
    ]


def test_splitting_a_member_changes_nothing(frame, rng):
    member = frame["members"][rng.integers(len(frame["members"]))]
    length, share = length_of(frame, member), rng.uniform(0.1, 0.9)
    cut, (start, end) = share * length, (np.array(frame["nodes"][member[key]]) for key in ("start", "end"))
    first = {key: value for key, value in member.items() if not key.endswith("_end")} | {"id": "first", "end": "cut"}
    second = {key: value for key, value in member.items() if not key.endswith("_start")} | {
        "id": "second",
        "start": "cut",
    }
    split = frame | {
        "nodes": frame["nodes"] | {"cut": (start + share * (end - start)).tolist()},
        "members": [row for row in frame["members"] if row is not member] + [first, second],
        "loads": [
            part
            for load in frame["loads"]
            for part in (split_load(load, cut, length) if load.get("member") == member["id"] else [load])
        ],
    }
    before, after = solved(frame), solved(split)
    assert_close(after.displacements[0, :-1], before.displacements[0], 1e-8)
    assert_close(after.reactions, before.reactions, 1e-8)
    x = rng.uniform(0, length - cut, 9)
    whole, piece = before.along(member["id"], cut + x), after.along("second", x)
    for name in whole:
        assert_close(piece[name], whole[name], 1e-8, 1e-4 if name[0] in "dr" else 1)


def test_a_plane_frame_is_the_same_in_any_plane(rng):
    plane = random_frame(rng, 2)
    plane["loads"] += [load | ({"axes": "local"} if "axes" in load else {}) for load in random_span_loads(rng, plane)]
    turn = rotation(rng, 3)
    nodes = {name: turn[:, :2] @ point for name, point in plane["nodes"].items()}

    def rolled(member):
        x = (nodes[member["end"]] - nodes[member["start"]]) / length_of(plane, member)
        wanted, unrolled = np.cross(turn[:, 2], x), np.array([0, 0, 1]) - x[2] * x
        return member | {
            "Iy": 1e-4,
            "J": 1e-4,
            "roll": np.degrees(np.arctan2(np.cross(unrolled, wanted) @ x, unrolled @ wanted)),
        }

    def turned(load):
        if "node" not in load:
            return load
        vector = np.concatenate([turn[:, :2] @ [load["fx"], load["fy"]], turn[:, 2] * load["mz"]])
        return {"node": load["node"], **dict(zip(["fx", "fy", "fz", "mx", "my", "mz"], vector, strict=True))}

    changes = {"nodes": {name: point.tolist() for name, point in nodes.items()}}
    changes |= {"members": list(map(rolled, plane["members"])), "loads": list(map(turned, plane["loads"]))}
    flat, spatial = solved(plane), solved(plane | changes)
    assert_close(spatial.end_forces[..., [0, 1, 5]], flat.end_forces, 1e-8)
    assert_close(spatial.displacements[0, :, :3], flat.displacements[0, :, :2] @ turn[:, :2].T, 1e-8)


def test_diagrams_meet_the_end_forces(frame, dimension):
    results = solved(frame)
    signs = {"N": 1, "Vy": -1, "Vz": -1, "T": 1, "My": -1, "Mz": 1}
    names = [list(signs)[dof] for dof in COMPONENTS[dimension]]
    for member, forces in zip(frame["members"], results.end_forces[0], strict=True):
        line = results.along(member["id"], [0, length_of(frame, member)])
        found = np.array([line[name] * signs[name] * [-1, 1] for name in names]).T
        assert_close(found, forces, 1e-9, np.abs(results.end_forces).max())


def test_extremes_of_a_combination_bound_its_diagram_and_are_reached(frame):
    frame["loads"] = [load | {"case": "ab"[place % 2]} for place, load in enumerate(frame["loads"])]
    results = solved(frame | {"combinations": {"c": {"a": 1.5, "b": -0.7}}})
    extremes = results.to_dict()["cases"]["c"]["extremes"]
    for member in frame["members"]:
        length = length_of(frame, member)
        found = {name: extremes[member["id"]][name] for name in diagram_names(results.model)}
        # An extreme at a point load may lie on either side of it.
        places = [each[key] for each in found.values() for key in ("min_at", "max_at")]
        x = np.append(np.linspace(0, length, 300), np.add.outer(places, [-1e-11, 1e-11]).clip(0, length))
        a, b = (results.along(member["id"], x, case) for case in "ab")
        for name, each in found.items():
            values = 1.5 * a[name] - 0.7 * b[name]
            scale = 1e-4 if name.startswith("d") else 1
            assert_close([values.min(), values.max()], [each["min"], each["max"]], 1e-8, scale)


def test_restraint_methods_agree(frame, monkeypatch):
    model = trussfe.load(frame)
    for back_end in BACK_ENDS:
        monkeypatch.setenv("TRUSSFE_BACKEND", back_end)
        struck, diagonal = trussfe.solve(model, "eliminate"), trussfe.solve(model, "diagonal")
        for name in "displacements", "reactions", "end_forces":
            assert_close(getattr(diagonal, name), getattr(struck, name), 1e-10)


def test_rigid_members_are_the_limit_of_growing_stiffness(rng, dimension, monkeypatch):
    frame = random_frame(rng, dimension, joints=6)
    frame["loads"] += [load for load in random_span_loads(rng, frame) if "dT" not in load]

    def with_axial(EA):
        members = [{key: value for key, value in row.items() if key != "A"} | {"EA": EA} for row in frame["members"]]
        return trussfe.load(frame | {"members": members})

    # The error falls as 1/EA, so two large values extrapolate to the limit.
    stiff, stiffer = trussfe.solve(with_axial(1e11)), trussfe.solve(with_axial(2e11))
    model = with_axial("rigid")
    for back_end in BACK_ENDS:
        monkeypatch.setenv("TRUSSFE_BACKEND", back_end)
        rigid = trussfe.solve(model)
        assert_close(rigid.end_forces, 2 * stiffer.end_forces - stiff.end_forces, 1e-5)
        assert_close(rigid.displacements, 2 * stiffer.displacements - stiff.displacements, 1e-5)
        assert rigid.errors[0] < 1e-7
