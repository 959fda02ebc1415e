"""Sections, against closed forms and against solving every combination."""

from itertools import product

import numpy as np
import pytest

import trussfe
from tests.studies.sizing.models import STEEL, E, bracket, portal, sized
from tests.support import solved
from trussfe.errors import CollapseError
from trussfe.studies.sizing import search
from trussfe.studies.sizing.approximation import Approximation
from trussfe.studies.sizing.sections import strengthen
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.trials import SizingTrials

COLUMNS, BEAMS = ["HEA 160", "HEB 200", "IPE 400"], ["IPE 270", "HEA 260", "IPE 450"]


def weight_if_passing(tables, sections):
    members = {name: {"start": name[0], "end": name[1], "section": section} for name, section in sections.items()}
    try:
        found = solved(tables | {"members": members})
    except CollapseError:
        return np.inf
    return found.weights().total if all(limit.ok for limit in found.limits) else np.inf


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"analysis": "second-order", "shear_deformation": True},
        {"limits": [{"of": "critical_factor", "min": 20, "case": "ULS"}]},
        {"limits": [{"of": "frequency", "min": 1.2}, {"of": "deflection", "max": "L/400"}], "masses": {"dead": 1}},
    ],
    ids=["linear", "second order", "buckling", "frequency"],
)
def test_short_lists_give_the_lightest_of_all_combinations(changes):
    tables = portal(sizing=[{"member": "AB DC", "from": COLUMNS}, {"member": "BC", "from": BEAMS}], **changes)
    weights = [weight_if_passing(tables, {"AB": c, "BC": b, "DC": c}) for c, b in product(COLUMNS, BEAMS)]
    assert np.isinf(weights).any() and sized(tables).weight == pytest.approx(min(weights), rel=1e-12)


def test_no_step_down_passes_without_the_search_of_combinations(monkeypatch):
    monkeypatch.setattr(search, "try_combinations", lambda *arguments: None)
    tables = portal(sizing=[{"member": "*", "from": "HEA* IPE 3*", "each": True}])
    design, catalogue = sized(tables), trussfe.sections("HEA*") | trussfe.sections("IPE 3*")
    sections = {name: size["section"] for name, size in design.sizes.items()}
    assert design.weight == pytest.approx(weight_if_passing(tables, sections), rel=1e-12)
    for member, section in sections.items():
        lighter = [name for name in catalogue if catalogue[name]["A"] < catalogue[section]["A"]]
        step = max(lighter, key=lambda name: catalogue[name]["A"])
        assert weight_if_passing(tables, sections | {member: step}) == np.inf


@pytest.mark.parametrize("limit", [{"of": "euler_ratio", "max": 0.25}, {"of": "critical_factor", "min": 4}])
def test_a_strut_from_the_catalogue_beside_a_tie_by_its_area(limit):
    limits = [{"of": "stress", "max": 200}, limit | ({"member": "BC"} if "max" in limit else {})]
    design = sized(
        bracket(limits, sizing=[{"member": "AC", "min": 1e-6}, {"member": "BC", "from": "CHS 88.9* CHS 76.1*"}])
    )
    tubes = trussfe.sections("CHS 88.9*") | trussfe.sections("CHS 76.1*")
    strong = [name for name, tube in tubes.items() if np.pi**2 * E * tube["I"] / 4**2 >= 4 * 40]
    assert design.sizes["AC"]["A"] == pytest.approx(2.5e-4, rel=2e-9)
    assert design.sizes["BC"] == {"section": min(strong, key=lambda name: tubes[name]["A"])}
    assert [group["governed"]["of"] for group in design.to_dict()["groups"]] == ["stress", limit["of"]]
    assert not any("no limit guards" in warning for warning in design.warnings)


def test_a_choice_that_fails_is_strengthened_until_it_passes():
    trials = SizingTrials(Sizes(trussfe.load(portal(limits=[{"of": "critical_factor", "min": 10, "case": "ULS"}]))))
    weak = trials.of(np.array([3.0, 7.0]))
    with np.errstate(all="ignore"):
        strengthen(trials, Approximation(trials, weak), weak)
    assert not weak.passes and trials.best.passes
    assert (weak.choice < trials.best.choice).all() and (trials.best.choice < trials.sizes.most).all()


def flagpole(sections):
    return STEEL | {
        "type": "frame",
        "analysis": "second-order",
        "sections": {name: {"A": size * 1e-3, "I": size * 1e-6} for name, size in sections.items()},
        "nodes": {"A": [0, 0], "B": [0, 5]},
        "members": {"AB": ["A", "B"]},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -100}],
        "limits": [{"of": "uy", "max": 1}],
        "sizing": [{"member": "AB", "from": "*"}],
    }


def test_a_section_that_buckles_does_not_pass():
    """Euler's load is 100 kN for I = 4.82e-6."""
    design = sized(flagpole({"s": 2, "m": 4.8, "l": 4.9, "xl": 9}))
    assert design.sizes == {"AB": {"section": "l"}} and design.chosen[0].governing.by == "collapse"
    design = sized(flagpole({"s": 2, "m": 4.8}))
    assert not design.found and design.results is None and "buckles" in design.reason


def test_a_stiff_section_may_be_the_one_that_fails():
    """A settlement d at the prop of a cantilever makes the moment 3 E I d / L^2."""
    sections = {"thin": {"A": 1e-3, "I": 1e-6}, "fit": {"A": 2e-3, "I": 1e-5}, "stiff": {"A": 3e-3, "I": 1e-4}}
    tables = flagpole({}) | {
        "analysis": "linear",
        "sections": sections,
        "supports": {"A": "fixed", "B": "ux"},
        "loads": [{"case": "slip", "node": "B", "ux": 0.01}, {"case": "wind", "member": "AB", "wx": 1}],
        "limits": [{"of": "Mz", "max": 5, "case": "slip"}, {"of": "ux", "max": 0.005, "case": "wind"}],
    }
    assert sized(tables).sizes == {"AB": {"section": "fit"}}


def test_sections_decide_which_of_two_crossing_beams_props_the_other():
    names = ["AB", "BC", "EB", "BD"]
    girders, joists = ["IPE 160", "IPE 300", "IPE 450"], ["IPE 120", "IPE 200", "IPE 400"]
    tables = {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"material": "S235"},
        "nodes": {"A": [0, 0, 0], "B": [3, 0, 0], "C": [6, 0, 0], "D": [3, 4, 0], "E": [3, -4, 0]},
        "members": {name: list(name) for name in names},
        "supports": dict.fromkeys("ACDE", "pin"),
        "loads": [{"member": "EB BD", "wz": -10}],
        "limits": [{"of": "deflection", "max": "L/300"}],
    }
    choices = [dict(zip(names, [one, one, other, other], strict=True)) for one, other in product(girders, joists)]
    design = sized(tables | {"sizing": [{"member": "AB BC", "from": girders}, {"member": "EB BD", "from": joists}]})
    assert design.weight == pytest.approx(min(weight_if_passing(tables, choice) for choice in choices))


@pytest.mark.parametrize("given", [{"section": "IPE 400"}, {}])
def test_a_rigid_shear_area_stays_rigid(given):
    """P L^3 / 3 E I is 1.90 mm with IPE 300, and 2.74 mm with IPE 270."""
    tables = {
        "type": "beam",
        "units": {"length": "m", "force": "kN", "displacement": "mm"},
        "shear_deformation": True,
        "defaults": {"material": "S355"},
        "nodes": {"A": [0], "B": [1]},
        "members": {"AB": {"start": "A", "end": "B", "Asy": "rigid", **given}},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -100}],
        "limits": [{"of": "uy", "max": 2}],
        "sizing": [{"member": "AB", "from": "IPE*"}],
    }
    assert sized(tables).sizes == {"AB": {"section": "IPE 300"}}
