"""What users meet of elastic foundations: the bearing, where it pulls, its limit, and bad input."""

import numpy as np
import pytest

import trussfe
from tests.support import run
from trussfe.errors import ModelError

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

FOOTING = """type: beam
units: {length: m, force: kN}
parameters: {B: 3, k: 20000}
nodes: {A: [0], C: [B]}
members:
  AC: {start: A, end: C, EI: rigid, foundation: k}
"""
CENTRAL = "loads: [{member: AC, at: L/2, fy: -300}]\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        path = tmp_path / "model.yaml"
        path.write_text(text)
        return trussfe.load(path)

    return load


def pulls(model):
    return [(each.kind.code, each.text) for each in trussfe.solve(model).messages if "pulls" in each.kind.code]


@pytest.mark.parametrize(("at", "codes"), [(2, []), (2.25, ["bed-pulls-a-little"]), (2.7, ["bed-pulls"])])
def test_a_footing_pulls_once_its_load_leaves_the_middle_third(load, at, codes):
    found = pulls(load(FOOTING + f"loads: [{{member: AC, at: {at}, fy: -300}}]"))
    assert [code for code, _ in found] == codes
    for _, text in found:
        zero = 1.5 - 9 / (12 * (at - 1.5))
        assert f"from 0 to {zero:.4g} m along AC" in text


def test_a_member_that_is_drawn_backwards_does_not_pull(load):
    model = load(FOOTING.replace("start: A, end: C", "start: C, end: A") + CENTRAL)
    assert not pulls(model)
    assert trussfe.solve(model).along("AC", 1)["bearing"] == pytest.approx(-100)  # its local y points down


def test_a_case_that_never_acts_alone_gives_no_warning(load):
    cases = "loads: [{case: dead, member: AC, wy: -100}, {case: wind, node: A, mz: 60}]\n"
    assert not pulls(load(FOOTING + cases + "combinations: {both: {dead: 1, wind: 1}}"))
    assert [code for code, _ in pulls(load(FOOTING + cases))] == ["bed-pulls-a-little"]
    assert [code for code, _ in pulls(load(FOOTING + cases + "combinations: {gale: {dead: 1, wind: 9}}"))] == [
        "bed-pulls"
    ]


def test_a_wheel_lifts_the_far_end_of_a_footing(load):
    cases = "loads: [{case: dead, member: AC, wy: -10}]\nmoving: [{case: wheel, path: [A, C], axles: [90]}]\n"
    [(code, text)] = pulls(load(FOOTING + cases + "combinations: {both: {dead: 1, wheel: 1}}"))
    assert code == "bed-pulls"
    assert "up to 50 kN/m" in text  # 2 P/L, less the weight
    assert not pulls(load(FOOTING + cases + "combinations: {both: {dead: 7, wheel: 1}}"))


def test_seek_finds_the_length_at_which_the_limit_is_met(load):
    model = load(FOOTING + CENTRAL + "limits: [{of: bearing, max: 0.08 MN/m}]")
    [check] = trussfe.solve(model).limits
    assert (check.ok, check.ratio) == (False, pytest.approx(100 / 80))
    assert trussfe.seek(model, "B", "AC.bearing.max=80", (3.5, 4)).parameters["B"] == pytest.approx(3.75)


def test_the_totals_count_the_bed(load, tmp_path):
    load(FOOTING + CENTRAL + "supports: {A: pin}")
    assert "Total load: fy = -300 kN. Total reaction: fy = 300 kN." in run("solve", tmp_path / "model.yaml").stdout


def test_check_knows_what_a_bed_holds(load):
    assert trussfe.check(load(FOOTING)).verdict == "indeterminate"
    frame = FOOTING.replace("beam", "frame").replace("[0]", "[0, 0]").replace("[B]", "[B, 0]")
    [mode] = trussfe.check(load(frame)).modes
    assert "slide along x" in mode.text
    assert "foundation" in mode.text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("foundation: k", "foundation: -k", r":6: foundation cannot be negative"),
        ("foundation: k", "foundation: 20 MN/m^3", r":6: .*times the width"),
        ("foundation: k", "foundation: 20 kN/m", r":6: .*force per area"),
        ("foundation: k", "foundation_z: k", r":6: a beam does not move along local z"),
        ("type: beam", "type: truss", r":6: foundation is a bed under a bending member"),
        ("EI: rigid, ", "", r":6: the push of a foundation depends on stiffness"),
        ("EI: rigid", "EI: 1e-30", r":6: the foundation is so stiff"),
        (
            "foundation: k}",
            "foundation: 0}\nsupports: {A: fixed}\nlimits: [{of: bearing, max: 1}]",
            r":8: .*no member has",
        ),
    ],
)
def test_bad_input_is_refused_with_its_line(load, old, new, words):
    with pytest.raises(ModelError, match=words):
        trussfe.solve(load(FOOTING.replace(old, new) + CENTRAL))


def test_influence_lines_match_loads_that_stand_still():
    members = {
        "AB": {"start": "A", "end": "B", "foundation": 9000, "foundation_x": 3000, "offset_end": [-0.4, -0.2]},
        "CB": {"start": "C", "end": "B", "foundation": 500, "krz_end": 4000, "GAy": 1e5},
    }
    members["AB"]["offset_start"] = [0, -0.2]
    data = {"type": "frame", "defaults": {"EA": 1e5, "EI": 8000}, "members": members, "supports": {"C": "roller"}}
    data["nodes"] = {"A": [0, 0], "B": [5, 0], "C": [9, 3]}
    places = {1.3: ("AB", 1.3), 4.1: ("AB", 4.1), 6.0: ("CB", 4.0)}
    loads = [{"case": str(s), "member": member, "at": at, "fy": -1} for s, (member, at) in places.items()]
    standing = trussfe.solve(trussfe.load(data | {"loads": loads}))
    for member, name in [("AB", "bearing"), ("CB", "Mz")]:
        expected = np.array([standing.along(member, 2.2, str(s))[name] for s in places])
        line = trussfe.influence(trussfe.load(data), "A,B,C", f"{member}.{name}@2.2")
        assert line.at(list(places)) == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())
