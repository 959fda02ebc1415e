"""Shear deformation, semi-rigid ends, rigid beams and rigid links, alone and in pairs."""

import pickle
import tracemalloc

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, solved
from tests.support.models import length_of, random_frame, random_span_loads, soften
from tests.support.reference import CUT, DOFS, FORCES, solve_frame

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

COMPONENTS = {2: [0, 1, 5], 3: list(range(6))}
L, EI, GA, W = 4.0, 8000.0, 6000.0, 12.0
SHEAR = {"G": GA, "Asy": 1}
UNIFORM = [{"member": 1, "wy": -W}]


def span(member, loads, supports=("fixed", "fixed")):
    return {
        "type": "frame",
        "nodes": {"A": [0, 0], "B": [L, 0]},
        "members": [{"start": "A", "end": "B", "EA": 1e6, "EI": EI, "alpha": 1e-5} | member],
        "supports": {node: fix for node, fix in zip("AB", supports, strict=True) if fix},
        "loads": loads,
    }


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_the_textbook_matrices(seed, dimension):
    rng = np.random.default_rng(seed)
    frame, components = random_frame(rng, dimension), COMPONENTS[dimension]
    if seed % 4:
        soften(rng, frame)
    if seed % 3 == 0:
        for node in "n1", "n3", "n4":
            frame["nodes"][node][-1] = 4.5
        frame["diaphragms"] = {"floor": ["n3", "n1", "n4"]}
    lengths = np.array([length_of(frame, member) for member in frame["members"]])
    for member, length in zip(frame["members"], lengths, strict=True):
        on = {"member": member["id"], "axes": "local"}
        frame["loads"] += [
            on | {f"w{axis}": rng.normal() for axis in "xyz"[:dimension]},
            on | {f"w{axis}": rng.normal() for axis in "xyz"[:dimension]} | {"to": CUT * length},
            on | {FORCES[dof]: rng.normal() for dof in components} | {"at": CUT * length},
            {"member": member["id"]} | {f"dT_d{axis}": 10 * rng.normal() for axis in "xyz"[1:dimension]},
        ]
    results, (joints, end_forces, movements) = solved(frame), solve_frame(frame)
    assert_close(results.displacements[0], joints[:, components], 1e-8)
    assert_close(results.end_forces[0], end_forces[:, :, components], 1e-8)
    for member, length, expected in zip(frame["members"], lengths, movements, strict=True):
        for name, found in results.along(member["id"], length * np.array([0, CUT, 1])).items():
            if name[0] in "dr":
                assert_close(found, expected[:, DOFS.index(name.replace("d", "u"))], 1e-8, np.abs(movements).max())


def test_a_deep_cantilever():
    results = solved(span(SHEAR, [{"node": "B", "fy": -1}], ("fixed", None)))
    assert_close(results.displacements[0, 1], [0, -(L**3) / (3 * EI) - L / GA, -(L**2) / (2 * EI)])


def test_a_deep_propped_cantilever():
    results = solved(span(SHEAR | {"release_end": "pin"}, UNIFORM))
    prop = (W * L**4 / (8 * EI) + W * L**2 / (2 * GA)) / (L**3 / (3 * EI) + L / GA)
    assert_close(results.reactions[0, 1], [0, prop, 0])


def test_equal_springs_reduce_the_end_moments():
    results = solved(span({"krz_start": 5000, "krz_end": 5000}, UNIFORM))
    assert_close(results.end_forces[0, 0, :, 2], np.array([1, -1]) * W * L**2 / 12 / (1 + 2 * EI / (5000 * L)))


@pytest.mark.parametrize("spring, moment", [(1e-9, 1 / 8), (1e18, 1 / 12)])
def test_an_extreme_spring_is_a_pin_or_a_clamp(spring, moment):
    assert_close(solved(span({"krz_end": spring}, UNIFORM)).reactions[0, 0, 2], moment * W * L**2)


@pytest.mark.parametrize("sprung, x", [("start", 0), ("end", L)])
def test_a_moment_on_the_very_end_of_a_sliding_member_passes_through_its_spring(sprung, x):
    other = "end" if sprung == "start" else "start"
    member = {f"krz_{sprung}": 500, f"release_{other}": ["uy", "rz"]}
    results = solved(span(member, [{"member": 1, "at": x, "mz": 2}]))
    assert_close(results.along("1", [L - x])["dy"], [2 / 500 * (L - 2 * x)])


@pytest.mark.parametrize("member, moment", [({}, 1 / 12), ({"krz_end": 100}, 1 / 8), ({"release_end": "pin"}, 1 / 8)])
def test_a_redundant_rigid_beam_is_the_limit_of_growing_stiffness(member, moment):
    results = solved(span({"EI": "rigid"} | member, UNIFORM))
    assert_close(results.reactions[0, 0, 2], moment * W * L**2)
    assert "limit of equal, growing EI" in results.notes[0]


def test_a_rigid_beam_on_three_supports_has_the_reactions_of_a_uniform_one():
    beam = {"type": "beam", "defaults": {"EI": "rigid"}, "nodes": {"A": 0, "B": 1, "C": 4, "D": 8}}
    beam |= {"members": [["A", "B"], ["B", "C"], ["C", "D"]], "supports": dict.fromkeys("ACD", "pin")}
    results = solved(beam | {"loads": [{"member": member, "wy": -2} for member in (1, 2, 3)]})
    assert_close(results.reactions[0, :, 0], [3, 10, 3])
    assert not results.displacements.any()


def test_a_settlement_that_would_bend_a_rigid_beam_is_refused():
    with pytest.raises(trussfe.ModelError, match="rigid member 1 to change shape"):
        solved(span({"EI": "rigid"}, [{"node": "B", "uy": -0.01}]))


@pytest.mark.parametrize("offset", [1e-3, 0.2, 30])
def test_chained_links_carry_a_load_to_a_cantilever(offset, back_end):
    frame = span({}, [{"member": 3, "at": offset, "fx": 1}], ("fixed", None))
    frame["nodes"] |= {"C": [L, offset], "D": [L, 3 * offset]}
    frame["members"] += [{"start": start, "end": end, "type": "rigid"} for start, end in ("BC", "CD")]
    results, turn = solved(frame), -2 * offset * L / EI
    assert_close(results.displacements[0, 3], [L / 1e6 - 3 * offset * turn, turn * L / 2, turn])
    assert_close(results.end_forces[0, 1, 0], [0, 1, 2 * offset])
    assert results.solution.error[0] < 1e-8


def test_a_link_is_a_lever_about_a_support_that_settles():
    frame = span({}, [{"node": "C", "uy": -0.01}], ("fixed", None))
    frame["nodes"]["C"] = [L + 2, 0]
    frame["members"].append({"start": "B", "end": "C", "type": "rigid"})
    frame["supports"]["C"] = "roller"
    assert_close(solved(frame).reactions[0, 1], [0, -0.01 * 3 * EI / ((L + 2) ** 3 - 2**3), 0])


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_rigid_beams_among_others_are_the_limit_of_growing_stiffness(seed, dimension):
    rng = np.random.default_rng(seed)
    frame = random_frame(rng, dimension)
    soften(rng, frame)
    frame["loads"] += [load for load in random_span_loads(rng, frame) if "dT" not in load]
    chosen = rng.random(len(frame["members"])) < 0.5

    def with_bending(value):
        def changed(row):
            stiff = {"EI": value, "EIy": value} if dimension == 3 else {"EI": value}
            return {key: given for key, given in row.items() if key not in ("Iz", "Iy")} | stiff

        rows = [changed(row) if rigid else row for row, rigid in zip(frame["members"], chosen, strict=True)]
        return solved(frame | {"members": rows})

    rigid, stiff, stiffer = with_bending("rigid"), with_bending(1e12), with_bending(2e12)
    assert_close(rigid.end_forces, 2 * stiffer.end_forces - stiff.end_forces, 1e-6)
    assert_close(rigid.displacements, 2 * stiffer.displacements - stiff.displacements, 1e-6)


def test_statics_needs_no_stiffness_beside_a_spring_and_a_missing_ea_offers_rigid():
    frame = span({}, UNIFORM, ("fixed", None))
    frame["members"] = [{"start": "A", "end": "B", "krz_start": 100}]
    results = solved(frame)
    assert_close(results.reactions[0, 0], [0, W * L, W * L**2 / 2])
    assert "`EA: rigid`" in " ".join(results.notes + results.warnings)


def test_the_solver_of_a_solution_takes_further_loads_even_after_pickling():
    solver = pickle.loads(pickle.dumps(solved(span({"EA": "rigid"}, UNIFORM, ("fixed", None))).solution.solver))
    movements, _ = solver.solve(np.array([[0, 0, 0, 5.0, 1, 0]]).T, v0=np.array([[0.25, 0, 0]]).T)
    assert_close(movements[3:, 0], [0.25, L**3 / (3 * EI), L**2 / (2 * EI)], 1e-13)


def test_overlapping_loads_add_up_in_little_memory():
    rng = np.random.default_rng(0)
    (start, end), (first, last) = np.sort(rng.uniform(0, L, (2, 2000)), axis=0), rng.normal(size=(2, 2000))
    loads = {"member": np.ones(2000, int), "from": start, "to": end, "wy": first, "wy_end": last}
    results, x = solved(span({}, loads, (None, "fixed"))), np.linspace(0, L, 7)
    tracemalloc.start()
    shear, peak = results.along("1", x)["Vy"], tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    covered = x[:, None].clip(start, end) - start
    assert_close(shear, (covered * (first + (last - first) * covered / (end - start) / 2)).sum(axis=1))
    assert peak < 20e6
