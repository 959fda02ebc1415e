"""A limit sees a bar's peak force and its bending. The right values are from statics, or from a pin-ended beam."""

import json

import numpy as np
import pytest

import trussfe
from tests.support import run, solved

UNITS = {"length": "m", "force": "kN", "stress": "MPa"}
WIRE = {
    "units": UNITS,
    "defaults": {"E": "210 GPa", "A": "100 mm^2", "unit_weight": 78.5},
    "nodes": {"T": [0, 0], "B": [0, -1000]},
    "members": {"TB": ["T", "B"]},
    "supports": {"T": "pin", "B": "ux"},
    "loads": [{"self_weight": 1}],
}
AREA, MODULUS, EI = 1e-3, 2e-5, 300
TIE = {
    "type": "truss",
    "units": UNITS,
    "defaults": {"E": "200 GPa", "A": AREA, "I": EI / 2e8, "Wel_z": MODULUS, "unit_weight": 78.5},
    "nodes": {"A": [0, 0], "B": [8, 0]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"case": "G", "member": "AB", "wy": -1}, {"case": "Q", "node": "B", "fx": 10}],
    "combinations": {"ULS": {"G": 1.5, "Q": 2}},
}


def check_of(tables, **limit):
    results = solved(tables | {"limits": [{"of": "stress", "max": 1000, **limit}]})
    return results.limits[0], {message.code: message for message in results.messages}


def test_a_hanging_wire_is_judged_at_its_top_and_its_table_keeps_the_mean():
    check, messages = check_of(WIRE)
    assert (check.value, check.at, messages) == (pytest.approx(78.5), 0, {})
    assert check_of(WIRE, of="N", min=0)[0].ok
    assert solved(WIRE).bar_forces[0, 0] == pytest.approx(7.85 / 2)


def test_a_standing_post_is_judged_at_its_foot():
    post = TIE | {"nodes": {"A": [0, 0], "B": [0, 8]}, "supports": {"A": "pin", "B": "ux"}}
    assert check_of(post, of="euler_ratio", case="G")[0].value == pytest.approx(8 * 8**2 / (np.pi**2 * EI))


def test_a_load_across_a_bar_bends_it():
    check, messages = check_of(TIE)
    assert (check.value, check.at, check.case) == (pytest.approx((12 / MODULUS + 20 / AREA) / 1e3), 4, "ULS")
    assert list(messages) == ["bar-bending"]


def test_a_moving_case_adds_the_bending_of_its_other_loads():
    moving = {"moving": [{"case": "cart", "path": "A B", "axles": [5]}], "combinations": {"ULS": {"G": 2, "cart": 1}}}
    check, messages = check_of(TIE | moving, case="ULS")
    assert check.value == pytest.approx(16 / MODULUS / 1e3) and "moving-through-joints" in messages


def test_in_second_order_compression_magnifies_the_bending():
    force = np.pi**2 * EI / 8**2 / 2
    loads = [{"member": "AB", "wy": -1}, {"node": "B", "fx": -force}]
    check, _ = check_of(TIE | {"loads": loads, "combinations": {}, "analysis": "second-order"})
    moment = EI / force * (1 / np.cos(4 * np.sqrt(force / EI)) - 1)  # Timoshenko's beam-column
    assert check.value == pytest.approx(-(moment / MODULUS + force / AREA) / 1e3, rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_bar_in_space_agrees_with_a_pin_ended_beam(seed):
    random = np.random.default_rng(seed)
    loads = [
        {"case": case, "member": "AB", **{name: random.normal() for name in names}, **place}
        for case, names, place in [
            ("G", ("wx", "wy", "wz"), {}),
            ("G", ("fx", "fy", "fz"), {"at": "L/3"}),
            ("Q", ("wx", "wz"), {"from": "L/4", "to": "L/2"}),
        ]
    ]
    tables = TIE | {"type": "frame", "loads": loads, "supports": {"A": "fixed", "B": "fixed"}}
    tables["nodes"] = {"A": [0, 0, 0], "B": random.uniform(1, 4, 3).tolist()}
    tables["defaults"] = {"material": "S235", "section": ["CHS 114.3x5", "IPE 200"][seed % 2]}
    as_bar = {"members": {"AB": {"start": "A", "end": "B", "type": "bar"}}}
    as_beam = {"members": {"AB": {"start": "A", "end": "B", "release_start": "pin", "release_end": "pin"}}}
    for of in "stress", "N", "euler_ratio":
        assert check_of(tables | as_bar, of=of)[0].value == pytest.approx(check_of(tables | as_beam, of=of)[0].value)


def test_a_bar_without_a_section_modulus_is_named():
    bare = TIE | {"defaults": {"E": "200 GPa", "A": AREA}}
    check, messages = check_of(bare)
    assert not check.ok and "bar AB" in check.not_checked and not messages
    check, messages = check_of(bare, max=10)  # N/A alone is 20 MPa
    assert check.verdict == "BROKEN" and "bar AB" in messages["bar-bending-unknown"]
    assert check_of(bare | {"defaults": bare["defaults"] | {"Wel_z": MODULUS}})[0].ok
    assert not check_of(bare, case="Q")[1]
    assert not check_of(bare | {"loads": [{"node": "A B", "fy": -4}], "combinations": {}})[1]


def test_a_limit_that_cannot_see_the_bending_is_not_said_to_be_missing(tmp_path):
    bare = json.dumps(TIE | {"defaults": {"E": "200 GPa", "A": AREA}, "limits": [{"of": "stress", "max": 235}]})
    done = run("solve", "-", "--summary", input=bare)
    assert done.exit_code == 1 and "Limits NOT CHECKED: 1 of 1." in done.stdout and "strength" not in done.stdout
    drawn = run("plot", "-", "--view", "limits", "-o", str(tmp_path / "use.svg"), input=bare)
    assert "the limit on stress is not checked" in drawn.stderr


@pytest.mark.parametrize(("most", "codes"), [(40, []), (30, ["own-weight-left-out"]), (20, ["own-weight-bends"])])
def test_bending_under_own_weight_is_named_where_it_would_break_the_limit(most, codes):
    heavy = TIE | {"loads": [{"self_weight": 1}], "combinations": {}}
    check, messages = check_of(heavy, max=most)
    assert check.ok and list(messages) == codes and all("31.4 MPa" in text for text in messages.values())
    pinned = {"AB": {"start": "A", "end": "B", "release_start": "pin", "release_end": "pin"}}
    assert check_of(heavy | {"type": "frame", "members": pinned})[0].value == pytest.approx(0.0785 * 8 / MODULUS / 1e3)


@pytest.mark.parametrize("only", [{}, {"only": "tension"}])
def test_thin_rods_under_their_own_weight_raise_no_alarm(only):
    rod = {"shape": "circle", "d": "12 mm", **only}
    members = {name: {"start": name[0], "end": name[1], "section": "SHS 60x4"} for name in ("AB", "BC", "CD")}
    members |= {name: {"start": name[0], "end": name[1], **rod} for name in ("AC", "DB")}
    bay = {"type": "truss", "units": UNITS, "defaults": {"material": "S235"}, "members": members}
    bay |= {"nodes": {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]}, "supports": {"A": "pin", "D": "pin"}}
    bay |= {"loads": [{"self_weight": 1}, {"node": "B", "fx": 5}]}
    check, messages = check_of(bay, max=235)
    assert check.ok and not [code for code in messages if "weight" in code or "bending" in code]
    if only:
        assert check_of(bay, of="euler_ratio", max=1, member="AC DB")[0].value == 0


def test_size_gives_a_bar_enough_for_its_bending_and_its_peak_force():
    tie = TIE | {"defaults": {"material": "S235"}, "limits": [{"of": "stress", "max": 235}]}
    design = trussfe.size(trussfe.load(tie | {"sizing": [{"member": "AB", "from": "IPE*"}]}))
    assert design.sizes["AB"]["section"] == "IPE 140"  # IPE 120 has 12 kN m / 53 cm^3 + 20 kN / 13.2 cm^2 = 242 MPa
    loads = [*WIRE["loads"], {"node": "B", "fy": -10}]
    wire = WIRE | {"loads": loads, "limits": tie["limits"], "sizing": [{"member": "TB", "min": 1e-6}]}
    assert trussfe.size(trussfe.load(wire)).sizes["TB"]["A"] == pytest.approx(10 / (235e3 - 78.5e3), rel=1e-6)
