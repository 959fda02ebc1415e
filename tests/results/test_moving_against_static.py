"""Moving cases against many static positions: none is worse, and the position that is named gives the value."""

import numpy as np
import pytest

from tests.results.bridges import PATH, bridge, joint_distances, standing
from tests.support import assert_close, solved
from trussfe.results.tables import CASE_TABLES, envelope, numbers

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

AXLES, BEHIND = [30, 80, 50], [0, 1.3, 4.1]
LIMITS = [
    {"of": "u", "max": 1},
    {"of": "u", "max": 1, "member": "BG"},
    {"of": "uy", "min": -1, "max": 1},
    {"of": "ux", "max": 1, "member": "CF"},
    {"of": "fy", "min": -1e3},
    {"of": "drift", "max": "L/100"},
    {"of": "drift", "max": 1, "between": ["G", "E"]},
    {"of": "deflection", "max": "L/100"},
    {"of": "deflection", "max": "L/100", "between": ["A", "D"], "member": ["AB", "BC", "CD"]},
    {"of": "stress", "max": 2e5},
    {"of": "euler_ratio", "max": 1},
]


def with_vehicle_at(model, positions, factor):
    """A combination for each (s, way)."""
    loads, combinations = list(model["loads"]), {}
    for number, (s, way) in enumerate(positions):
        rows = [
            row for P, d in zip(AXLES, BEHIND, strict=True) for row in standing(model, f"p{number}", s - way * d, P)
        ]
        loads += rows
        combinations[f"c{number}"] = {"dead": 1.2, **({f"p{number}": factor} if rows else {})}
    return solved(
        model | {"loads": loads, "combinations": combinations, "limits": [limit | {"case": "c*"} for limit in LIMITS]}
    )


def check_against_static(seed, dimension, steps=12):
    model, factor = bridge(seed, dimension), -0.7 if seed % 3 == 2 else 1.5
    truck = {"case": "truck", "path": PATH, "axles": AXLES, "spacings": np.diff(BEHIND).tolist()}
    limits = [limit | {"case": "ULS"} for limit in LIMITS]
    moving = solved(
        model | {"moving": [truck], "combinations": {"ULS": {"dead": 1.2, "truck": factor}}, "limits": limits}
    )
    found = {name: envelope(moving, name, [2]) for name in CASE_TABLES}

    told = [check.position for check in moving.limits]
    told += [
        text
        for table in found.values()
        for key, column in table.columns.items()
        if "position" in key[-1]
        for text in column.choices
    ]
    named = {(v["s"], 1 if v["towards"] == "E" else -1) for position in told for v in position.vehicles}
    positions = {(round(s, 10) + nudge, way) for s, way in named for nudge in (-1e-8, 1e-8)}
    positions |= {(s, way) for s in np.linspace(-5, joint_distances(model)[-1] + 5, steps) for way in (1, -1)}
    static = with_vehicle_at(model, sorted(positions), factor)

    for name, table in found.items():
        expected = envelope(static, name, range(len(static.model.loads.cases), len(static.cases)))
        for *path, side in (key for key in table.columns if key[-1] in ("min", "max")):
            ours, theirs = numbers(table, (*path, side)), numbers(expected, (*path, side))
            if (*path, side) == ("deflection", "min"):  # its position is not named
                assert not (ours > theirs + 1e-9).any()
                continue
            scale = np.nanmax(np.abs([numbers(expected, (*path, end)) for end in ("min", "max")]), initial=1e-9)
            assert_close(ours, theirs, 2e-5, scale)
    for check, other in zip(moving.limits, static.limits, strict=True):
        assert_close(check.ratio, other.ratio, 2e-5)


@pytest.mark.parametrize(("seed", "dimension"), [(2, 2), (3, 2), (3, 3)])
def test_vehicle(seed, dimension):
    check_against_static(seed, dimension)


@pytest.mark.parametrize(("seed", "dimension"), [(1, 2)])
def test_lane_load_covers_the_strips_that_do_harm(seed, dimension):
    model, strips = bridge(seed, dimension), 50
    lengths = dict(zip(["AB", "BC", "CD", "DE"], np.diff(joint_distances(model)), strict=True))
    loads = [
        {
            "case": f"{member}{strip}",
            "member": member,
            "wy": -4,
            "from": L * strip / strips,
            "to": L * (strip + 1) / strips,
        }
        for member, L in lengths.items()
        for strip in range(strips)
    ]
    static = solved(model | {"loads": loads})
    moving = solved(model | {"loads": [], "moving": [{"path": PATH, "lane": 4}]}).varying.moving
    beams = np.full(11, static.beam_ids.index("BC"))
    x = np.linspace(0, lengths["BC"], 11)
    diagrams = [static.diagrams(case) for case in range(len(static.cases))]
    for name in "Mz", "Vy", "N", "dy":
        each = np.array([of_strip.values(name, beams, x) for of_strip in diagrams])
        expected = each.clip(max=0).sum(axis=0), each.clip(min=0).sum(axis=0)
        assert_close(moving.along(1, name, beams, x), expected, 1e-3)
    found = moving.table(1, "reactions")["fy",]
    each = static.reactions[:, :, 1]
    assert_close([found.min, found.max], [each.clip(max=0).sum(axis=0), each.clip(min=0).sum(axis=0)], 1e-3)
