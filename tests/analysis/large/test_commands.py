"""Large displacements through the commands."""

import json

import numpy as np
import pytest
import yaml
from pytest import approx

import trussfe
from tests.support import run
from tests.support.large import arch, arch_limit, arch_load, results_of, rod

LINEAR = {"analysis": "linear"}


@pytest.fixture
def saved(tmp_path):
    def saved(tables):
        path = tmp_path / "model.yaml"
        path.write_text(yaml.safe_dump(json.loads(json.dumps(tables))))
        return str(path)

    return saved


def test_the_advice_of_a_snap_through_warning_leads_to_the_true_answer(saved):
    path = saved(arch(arch_load(0.2)) | LINEAR)
    assert "solve with --large-displacement" in run("solve", path).stderr
    done = run("solve", path, "--large-displacement", "--format", "json")
    found = json.loads(done.stdout)
    assert not done.stderr
    assert found["analysis"] == "large-displacement"
    assert found["cases"]["default"]["displacements"]["B"]["uy"] == approx(-0.1)

    assert "`buckle --large-displacement`" in run("buckle", path).stderr
    found = json.loads(run("buckle", path, "--large-displacement", "--format", "json").stdout)
    assert found["cases"]["default"]["modes"][0]["factor"] == approx(arch_limit() / arch_load(0.2))


def test_the_advice_for_a_large_turn_leads_to_the_true_answer():
    model = trussfe.load(rod([{"node": "B", "fy": -1000}], E=1000) | LINEAR)
    assert "solve with --large-displacement" in trussfe.solve(model).warnings[0]
    assert trussfe.solve(model, large_displacement=True).displacements[0, 1, 1] == approx(-0.301721, abs=1e-6)


def test_a_snap_exits_3_with_the_share_that_was_carried(saved):
    done = run("solve", saved(arch(9)))
    assert done.exit_code == 3
    assert "limit point at 92% of its loads" in done.stderr


def test_a_flag_replaces_the_setting_and_two_flags_are_refused(saved):
    path = saved(arch(1))
    assert json.loads(run("solve", path, "--second-order", "--format", "json").stdout)["analysis"] == "second-order"
    done = run("solve", path, "--second-order", "--large-displacement")
    assert done.exit_code == 2
    assert "choose one" in done.stderr


def test_a_limit_on_the_critical_factor_takes_the_limit_point():
    (check,) = results_of(arch(4, limits=[{"of": "critical_factor", "min": 3}])).limits
    assert check.value == approx(arch_limit() / 4)
    assert not check.ok


def test_seek_finds_the_load_for_a_displacement():
    tables = arch(0, parameters={"P": 5}, loads=[{"node": "B", "fy": "-P"}]) | LINEAR
    answer = trussfe.seek(trussfe.load(tables), "P", "B.uy=-0.1", (1, 12), large_displacement=True)
    assert answer.parameters["P"] == approx(arch_load(0.2), rel=1e-5)


def test_size_meets_a_limit_in_the_deformed_shape():
    limits = [{"of": "uy", "max": 0.1}]
    sizing = [{"member": ["AB", "BC"], "min": 0.1}]
    design = trussfe.size(
        trussfe.load(arch(arch_load(0.2), defaults={"E": 1e5, "A": 2, "unit_weight": 1}, limits=limits, sizing=sizing))
    )
    assert np.asarray(design.model.members.A) == approx(1, rel=2e-3)


def test_figures_draw_the_load_against_the_displacement(saved, tmp_path):
    figure = tmp_path / "path.svg"
    assert run("plot", saved(arch(9)), "--view", "buckling", "-o", figure).exit_code == 0
    assert "It is stable up to 0.9204 times the loads" in figure.read_text()
    page = trussfe.report(trussfe.load(arch(arch_load(0.2)))).render("html")
    assert "Under the whole of the loads, uy of node B is" in page
    assert "add --large-displacement" in run("plot", saved(arch(1) | LINEAR), "--view", "path", "-o", figure).stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"type": "beam", "nodes": {"A": [0], "B": [1]}}, "write `type: frame`"),
        ({"members": {"AB": {"start": "A", "end": "B", "foundation": 5}}}, "elastic foundations"),
        ({"moving": [{"case": "van", "path": ["A", "B"], "axles": [5]}]}, "moving"),
    ],
)
def test_what_it_cannot_take_is_refused_by_name(changes, words):
    with pytest.raises(trussfe.ModelError, match=words):
        results_of(rod([{"node": "B", "fy": -1}]) | changes)


def test_asking_for_the_path_of_a_case_that_snaps_names_the_view_that_has_it():
    model = trussfe.load(arch(9))
    with pytest.raises(trussfe.MechanismError, match="The view `buckling` draws the path"):
        trussfe.plot(model, views=["path"])


def two_combinations(**others):
    """The arch carries U, and V snaps it."""
    loads = [{"case": "G", "node": "B", "fy": "-P"}]
    combinations = {"U": {"G": arch_load(0.25)}, "V": {"G": 2 * arch_limit()}}
    return arch(0, loads=loads, combinations=combinations, parameters={"P": 1}, **others)


def test_only_the_chosen_cases_are_followed(saved):
    path = saved(two_combinations())
    done = run("solve", path, "--case", "U", "--format", "json")
    assert json.loads(done.stdout)["cases"]["U"]["displacements"]["B"]["uy"] == approx(-0.05)
    assert "does not follow case V" in done.stderr
    assert run("solve", path).exit_code == 3

    model = trussfe.load(path)
    answer = trussfe.seek(model, "P", "B.uy=-0.04", case="U")
    assert answer.parameters["P"] == approx(arch_load(0.26) / arch_load(0.25))


@pytest.mark.parametrize(("command", "name"), [("plot", "U.svg"), ("report", "U.html")])
def test_a_case_is_drawn_though_another_snaps(saved, tmp_path, command, name):
    done = run(command, saved(two_combinations()), "--case", "U", "-o", str(tmp_path / name))
    assert done.exit_code == 0
    assert "does not follow case V" in done.stderr


@pytest.mark.parametrize(("scope", "exit_code"), [({}, 3), ({"case": "V"}, 3), ({"case": "G"}, 1)])
def test_the_cases_of_limits_are_followed_whichever_are_chosen(saved, scope, exit_code):
    path = saved(two_combinations(limits=[{"of": "uy", "max": 1e-3} | scope]))
    assert run("solve", path, "--case", "U").exit_code == exit_code
