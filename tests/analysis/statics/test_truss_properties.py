"""What must hold of any truss."""

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, solved
from tests.support.models import random_truss, rotation
from tests.support.reference import solve_truss_exactly
from trussfe.numerics.joint_rows import BACK_ENDS

pytestmark = pytest.mark.usefixtures("no_buckling_guard")


@pytest.fixture(params=range(12))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture(params=[1, 2, 3], ids="{}D".format)
def truss(request, rng):
    return random_truss(rng, request.param)


def load_array(truss):
    return np.array([list(load.values())[1:] for load in truss["loads"]])


def with_loads(truss, forces):
    rows = zip(truss["nodes"], forces, strict=True)
    return truss | {"loads": [{"node": node, **dict(zip(["fx", "fy", "fz"], row, strict=False))} for node, row in rows]}


def with_everything(truss, rng):
    """Springs, a settlement, heat, lack of fit and an inclined roller besides."""
    dimension = len(truss["nodes"]["n0"])
    roller = [{}, {"n6": {"fix": "roller", "angle": 25}}, {"n6": {"fix": "roller", "nx": 1, "ny": -2, "nz": 2}}]
    loads = [{"node": "n0", "ux": 1e-5}, {"member": 2, "dT": rng.normal()}, {"member": 5, "too_short": 1e-5}]
    supports = truss["supports"] | {"n5": {"kx": 4e4}} | roller[dimension - 1]
    return truss | {"defaults": {"alpha": 1e-5}, "supports": supports, "loads": truss["loads"] + loads}


def test_agrees_with_exact_arithmetic(truss, back_end):
    results, (displacements, forces) = solved(truss), solve_truss_exactly(truss)
    assert_close(results.displacements[0], displacements, 1e-11)
    assert_close(results.bar_forces[0], forces, 1e-11)


def test_every_joint_is_in_equilibrium(truss, rng):
    results, names = solved(with_everything(truss, rng)), list(truss["nodes"])
    points, total = np.array(list(truss["nodes"].values())), load_array(truss)
    total[[names.index(node) for node in results.support_ids]] += results.reactions[0]
    for member, force in zip(truss["members"], results.bar_forces[0], strict=True):
        ends = [names.index(member["start"]), names.index(member["end"])]
        chord = points[ends[1]] - points[ends[0]]
        total[ends] += np.outer([force, -force], chord / np.linalg.norm(chord))
    assert np.abs(total).max() < 1e-11 * np.abs(results.bar_forces).max()


def test_reciprocity(truss, rng):
    one, other = rng.normal(size=(2, *load_array(truss).shape))
    moved_by_one, moved_by_other = (solved(with_loads(truss, loads)).displacements[0] for loads in (one, other))
    assert np.sum(one * moved_by_other) == pytest.approx(np.sum(other * moved_by_one), rel=1e-9)


def test_superposition(truss, rng):
    truss = with_everything(truss, rng)
    apart = [load | {"case": "ab"[place % 2]} for place, load in enumerate(truss["loads"])]
    together, combined = solved(truss), solved(truss | {"loads": apart, "combinations": {"c": {"a": -2, "b": -2}}})
    for name in "displacements", "reactions", "bar_forces":
        assert_close(getattr(combined, name)[2], -2 * getattr(together, name)[0])


def test_restraint_methods_agree(truss, rng, monkeypatch):
    model = trussfe.load(with_everything(truss, rng))
    for back_end in BACK_ENDS:
        monkeypatch.setenv("TRUSSFE_BACKEND", back_end)
        struck, diagonal = trussfe.solve(model, "eliminate"), trussfe.solve(model, "diagonal")
        for name in "displacements", "reactions", "bar_forces":
            assert_close(getattr(diagonal, name), getattr(struck, name), 1e-11)


def test_turning_and_moving_change_nothing(truss, rng):
    turn = rotation(rng, len(truss["nodes"]["n0"]))
    shift = rng.normal(size=len(turn)) * 100
    nodes = {name: (turn @ point + shift).tolist() for name, point in truss["nodes"].items()}
    before, after = solved(truss), solved(with_loads(truss | {"nodes": nodes}, load_array(truss) @ turn.T))
    assert_close(after.bar_forces, before.bar_forces)
    assert_close(after.displacements, before.displacements @ turn.T)


def test_renumbering_changes_nothing(truss, rng):
    nodes, members = rng.permutation(len(truss["nodes"])), rng.permutation(len(truss["members"]))
    turned_round = [row | {"start": row["end"], "end": row["start"]} for row in truss["members"]]
    shuffled = {
        "nodes": dict(list(truss["nodes"].items())[n] for n in nodes),
        "members": [turned_round[m] for m in members],
    }
    before, after = solved(truss), solved(truss | shuffled)
    assert_close(after.bar_forces[0], before.bar_forces[0, members])
    assert_close(after.displacements[0], before.displacements[0, nodes])


@pytest.mark.parametrize(("length", "force"), [(1e3, 1e-6), (1e-9, 1e12)])
def test_rescaling_changes_nothing(truss, length, force):
    nodes = {name: [length * x for x in point] for name, point in truss["nodes"].items()}
    members = [row | {"EA": force * row["EA"]} for row in truss["members"]]
    before, after = (
        solved(truss),
        solved(with_loads(truss | {"nodes": nodes, "members": members}, force * load_array(truss))),
    )
    assert_close(after.bar_forces, force * before.bar_forces)
    assert_close(after.displacements, length * before.displacements)


def test_statics_gives_the_forces_of_any_stiffness(rng):
    truss = random_truss(rng, 3, spare=0)
    bare = solved(truss | {"members": [[row["start"], row["end"]] for row in truss["members"]]})
    assert_close(bare.bar_forces[0], solve_truss_exactly(truss)[1])
    assert np.isnan(bare.displacements).all()
    assert "statics" in bare.notes[0]


def test_a_missing_bar_is_never_solved(rng, back_end):
    truss = random_truss(rng, 2, spare=0)
    del truss["members"][rng.integers(len(truss["members"]))]
    for row in truss["members"]:
        row["EA"] *= 10 ** rng.uniform(-6, 6)
    with pytest.raises(trussfe.MechanismError) as refusal:
        solved(truss | {"loads": []})
    assert refusal.value.diagnosis.mechanisms == 1
