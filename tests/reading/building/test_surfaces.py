"""Loads on surfaces, against closed forms and against the rules applied to many sample points."""

from itertools import pairwise

import numpy as np
import pytest

import trussfe

DEFAULTS = {"E": 2e8, "G": 8e7, "A": 0.01, "I": 2e-4, "Iy": 1e-4, "J": 1e-5}
RECTANGLE = [(0, 0), (6, 0), (6, 4), (0, 4)]
ELL = [(0, 0), (7, 0), (7, 3), (4, 3), (4, 6), (0, 6)]
OPENING = [(2, 1), (3.5, 1), (3.5, 2), (2, 2)]
TRAPEZIUM = [(0, 0), (8, 1), (7, 5), (1, 3)]

pytestmark = pytest.mark.usefixtures("no_buckling_guard")


def ring(corners):
    return list(pairwise([*corners, corners[0]]))


def floor(lines, place=lambda point: (*point, 0), **row):
    """A frame of these lines, with one load. `place` puts a point of the plan in space."""
    points = list(dict.fromkeys(point for line in lines for point in line))
    ids = {point: f"N{number}" for number, point in enumerate(points)}
    if isinstance(row.get("surface"), list):
        row["surface"] = [[float(value) for value in place(point)] for point in row["surface"]]
    return {
        "type": "frame",
        "defaults": DEFAULTS,
        "nodes": {ids[point]: [float(value) for value in place(point)] for point in points},
        "members": {f"M{number}": {"start": ids[start], "end": ids[end]} for number, (start, end) in enumerate(lines)},
        "supports": {"N*": "fixed"},
        "loads": [{"surface": "N*", "wz": -1, **row}],
    }


def resultant(source):
    """The sum of the reactions, and of their moments about the origin, turned round."""
    model = trussfe.load(source)
    reactions = trussfe.solve(model).to_dict()["cases"]["default"]["reactions"]
    total = np.zeros(6)
    for node, values in reactions.items():
        actions = np.array([values.get(name, 0) for name in ("fx", "fy", "fz", "mx", "my", "mz")])
        total -= actions
        total[3:] -= np.cross(model.nodes.coordinates[model.nodes.ids.index(node)], actions[:3])
    return total


def area_and_centroid(corners):
    x, y = np.array(corners, float).T
    twice = x * np.roll(y, -1) - np.roll(x, -1) * y
    centroid = np.array([(x + np.roll(x, -1)) @ twice, (y + np.roll(y, -1)) @ twice]) / (3 * twice.sum())
    return abs(twice.sum()) / 2, centroid


def expected_resultant(corners, pressure=(0, 0, -1), place=lambda point: (*point, 0)):
    area, centroid = area_and_centroid(corners)
    force = area * np.array(pressure)
    return np.append(force, np.cross(place(centroid), force))


def carried(source):
    """(members, 3): the integrals of each member's downward load times 1, t and t^2, where t runs from 0 to 1."""
    model = trussfe.load(source)
    loads = model.loads.distributed
    lengths = np.linalg.norm(np.diff(model.nodes.coordinates[model.members.ends], axis=1)[:, 0], axis=1)
    found = np.zeros((len(lengths), 3))
    for gauss in 0.5 - 12**-0.5, 0.5 + 12**-0.5:
        t = loads.span @ [1 - gauss, gauss] / lengths[loads.member]
        force = -loads.intensity[:, :, 2] @ [1 - gauss, gauss] * np.diff(loads.span)[:, 0] / 2
        np.add.at(found, loads.member, force[:, None] * t[:, None] ** [0, 1, 2])
    return found


def sampled(lines, outline, spanning):
    """As `carried`, by applying the rule to each of many points. What lands on a node is left out."""
    low = np.min(outline, axis=0)
    size = np.ptp(outline, axis=0)
    count = 46368  # a Fibonacci lattice
    points = low + size * np.column_stack(
        [(np.arange(count) + 0.5) / count, (np.arange(count) * 28657 + 0.5) / count % 1]
    )
    inside = np.zeros(count, bool)
    for (x0, y0), (x1, y1) in ring(outline):
        if y0 != y1:
            inside ^= ((y0 > points[:, 1]) != (y1 > points[:, 1])) & (
                points[:, 0] < x0 + (points[:, 1] - y0) * (x1 - x0) / (y1 - y0)
            )
    starts = np.array(lines, float)[:, 0]
    chords = np.array(lines, float)[:, 1] - starts
    offsets = points[inside, None] - starts
    rows = np.arange(len(offsets))
    if spanning == "both":
        t = ((offsets * chords).sum(axis=2) / (chords**2).sum(axis=1)).clip(0, 1)
        nearest = np.linalg.norm(offsets - t[:, :, None] * chords, axis=2).argmin(axis=1)
        shares = [(nearest, (t[rows, nearest] > 0) & (t[rows, nearest] < 1))]
    else:
        along = "xy".index(spanning)
        with np.errstate(all="ignore"):
            t = offsets[:, :, 1 - along] / chords[:, 1 - along]
            gaps = np.where((t > 0) & (t < 1), t * chords[:, along] - offsets[:, :, along], np.nan)
        ahead = np.where(gaps > 0, gaps, np.inf)
        behind = np.where(gaps <= 0, -gaps, np.inf)
        share = behind.min(axis=1) / (ahead.min(axis=1) + behind.min(axis=1))
        shares = [(ahead.argmin(axis=1), share), (behind.argmin(axis=1), 1 - share)]
    found = np.zeros((len(lines), 3))
    for member, share in shares:
        np.add.at(found, member, share[:, None] * t[rows, member, None] ** [0, 1, 2] * size.prod() / count)
    return found


def random_panel(rng):
    """Seldom convex."""
    count = rng.integers(4, 7)
    angles = (np.arange(count) + rng.uniform(0, 0.8, count)) * 2 * np.pi / count
    return [tuple(rng.uniform(1.5, 5) * np.array([np.cos(angle), np.sin(angle)])) for angle in angles]


def refusal(source):
    with pytest.raises(trussfe.ModelError) as caught:
        trussfe.load(source)
    return str(caught.value)


def codes(source):
    return [message.kind.code for message in trussfe.load(source).messages]


PANELS = {
    "triangle": (ring([(0, 0), (8, 1), (2, 6)]), [(0, 0), (8, 1), (2, 6)]),
    "trapezium": (ring(TRAPEZIUM), TRAPEZIUM),
    "not convex": (ring(ELL), ELL),
    "island": (ring(RECTANGLE) + ring(OPENING), RECTANGLE),
    "secondary beam": ([*ring(RECTANGLE), ((2, 0), (3, 4))], RECTANGLE),
    "free end": ([*ring(RECTANGLE), ((0, 0), (2, 1.5))], RECTANGLE),
    "crossing braces": ([*ring(RECTANGLE), ((0, 0), (6, 4)), ((6, 0), (0, 4))], RECTANGLE),
}


@pytest.mark.parametrize("spanning", ["x", "y", "both"])
@pytest.mark.parametrize("name", PANELS)
def test_each_member_takes_what_sample_points_give_it(name, spanning):
    lines, outline = PANELS[name]
    source = floor(lines, spanning=spanning)
    assert carried(source) == pytest.approx(sampled(lines, outline, spanning), abs=0.015)
    assert resultant(source) == pytest.approx(expected_resultant(outline), abs=1e-8)


@pytest.mark.parametrize("spanning", ["x", "y", "both"])
def test_an_outline_may_cover_part_of_a_panel(spanning):
    patch = [(1, 0.8), (5, 1), (4, 3), (3, 2), (1.5, 2.5)]
    source = floor(ring(TRAPEZIUM), surface=patch, spanning=spanning)
    assert carried(source) == pytest.approx(sampled(ring(TRAPEZIUM), patch, spanning), abs=0.005)
    assert resultant(source) == pytest.approx(expected_resultant(patch), abs=1e-8)
    assert trussfe.load(source).loads.distributed.intensity.max() <= 0


def test_a_rectangle_gets_triangles_and_trapezoids_in_the_fewest_rows():
    loads = trussfe.load(floor(ring(RECTANGLE), spanning="both")).loads
    assert loads.distributed.member.tolist() == [0, 0, 0, 1, 1, 2, 2, 2, 3, 3]
    assert loads.distributed.span[:3] == pytest.approx(np.array([[0, 2], [2, 4], [4, 6]]))
    assert loads.distributed.intensity[:3, :, 2] == pytest.approx(np.array([[0, -2], [-2, -2], [-2, 0]]))
    assert len(loads.forces.case) == len(loads.points.case) == 0


@pytest.mark.parametrize("seed", range(8))
def test_the_resultant_and_its_moment_are_kept_on_any_plane(seed):
    rng = np.random.default_rng(seed)
    corners = random_panel(rng)
    axes = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    origin = rng.normal(size=3) * 10
    pressure = rng.normal(size=3)

    def place(point):
        return origin + np.array(point) @ axes[:2]

    for spanning in "both", "xyz"[seed % 3]:
        row = dict(zip(["wx", "wy", "wz"], pressure.tolist(), strict=True))
        source = floor(ring(corners), place, spanning=spanning, **row)
        assert resultant(source) == pytest.approx(expected_resultant(corners, pressure, place), abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_turning_mirroring_and_splitting_change_nothing(seed):
    rng = np.random.default_rng(seed)
    lines = ring(random_panel(rng))
    cosine, sine = np.cos(seed + 1), np.sin(seed + 1)
    whole = carried(floor(lines, spanning="both"))
    turned = floor(lines, lambda p: (cosine * p[0] + sine * p[1], sine * p[0] - cosine * p[1], 3), spanning="both")
    assert carried(turned) == pytest.approx(whole, abs=1e-8)
    swapped = floor(lines, lambda p: (p[1], p[0], 0), spanning="x")
    assert carried(swapped) == pytest.approx(carried(floor(lines, spanning="y")), abs=1e-8)

    start, end = lines[0]
    middle = tuple((np.array(start) + end) / 2)
    split = carried(floor([(start, middle), (end, middle), *lines[1:]], spanning="both"))
    assert split[2:] == pytest.approx(whole[1:], abs=1e-8)
    assert split[0, 0] + split[1, 0] == pytest.approx(whole[0, 0])


@pytest.mark.parametrize("spanning", ["y", "both"])
def test_an_overhang_is_a_cantilever(spanning):
    outline = [(0, 0), (6, 0), (6, 5), (0, 5)]
    source = floor(ring(RECTANGLE), surface=outline, spanning=spanning)
    assert resultant(source) == pytest.approx(expected_resultant(outline), abs=1e-9)
    assert codes(source) == ["surface-overhang"]
    if spanning == "y":
        assert carried(source)[:, 0] == pytest.approx([30 * 1.5 / 4, 0, 30 * 2.5 / 4, 0])


def test_eaves_all_round_are_carried_both_ways():
    outline = [(-1, -0.5), (6.5, -0.5), (6.5, 5), (-1, 5)]
    source = floor(ring(RECTANGLE), surface=outline, spanning="both")
    assert resultant(source) == pytest.approx(expected_resultant(outline), abs=1e-9)


@pytest.mark.parametrize("spanning", ["y", "both"])
def test_load_without_a_carrier_is_an_error_that_says_where(spanning):
    three_sides = [((0, 4), (0, 0)), ((0, 0), (6, 0)), ((6, 0), (6, 4))]
    assert "an area of 24, around (" in refusal(floor(three_sides, surface=RECTANGLE, spanning=spanning))
    assert "enclose no panel" in refusal(floor(three_sides, spanning=spanning))
    too_far = floor(ring(RECTANGLE), surface=[(0, 0), (6, 0), (6, 8), (0, 8)], spanning=spanning)
    assert "an area of 24, around (3, 6, 0)" in refusal(too_far)


def test_an_open_bay_gets_a_warning_but_one_cantilever_does_not():
    stub = ((6, 0), (8, 0))
    assert codes(floor([*ring(RECTANGLE), stub], spanning="y")) == []
    balcony = [*ring(RECTANGLE), stub, ((6, 4), (8, 4))]
    assert codes(floor(balcony, spanning="y")) == ["open-panel"]
    outlined = floor(balcony, surface=[(0, 0), (8, 0), (8, 4), (0, 4)], spanning="y")
    assert codes(outlined) == []
    assert carried(outlined)[:, 0] == pytest.approx([12, 0, 12, 0, 4, 4])


def test_bars_carry_only_where_nothing_bends_or_where_they_are_named():
    source = floor([*ring(RECTANGLE), ((0, 0), (6, 4))], spanning="y")
    source["members"]["M4"]["type"] = "bar"
    assert carried(source)[:, 0] == pytest.approx([12, 0, 12, 0, 0])
    source["loads"][0]["member"] = "M*"
    assert carried(source)[:, 0] == pytest.approx([6, 0, 6, 0, 12])
    source["loads"][0]["member"] = ["M0", "M2"]  # these enclose nothing
    assert carried(source)[:, 0] == pytest.approx([12, 0, 12, 0, 0])
    truss = floor(ring(RECTANGLE), spanning="x") | {"type": "truss", "defaults": {"EA": 1}, "supports": {"N*": "pin"}}
    assert resultant(truss) == pytest.approx(expected_resultant(RECTANGLE))


def test_bars_may_mark_the_edges_of_a_deck_but_braces_do_not_close_a_bay():
    deck = floor(ring(RECTANGLE), spanning="y")
    for chord in "M1", "M3":
        deck["members"][chord]["type"] = "bar"
    assert carried(deck)[:, 0] == pytest.approx([12, 0, 12, 0])
    wall = floor([*ring(RECTANGLE)[1:], ((0, 0), (6, 4)), ((6, 0), (0, 4))], spanning="x")
    for brace in "M3", "M4":
        wall["members"][brace]["type"] = "bar"
    assert "enclose no panel" in refusal(wall)


@pytest.mark.parametrize("spanning", ["y", "both"])
def test_an_opening_is_a_slit_in_the_outline_or_a_load_of_opposite_sign(spanning):
    expected = expected_resultant(RECTANGLE) - expected_resultant(OPENING)
    slit = [*RECTANGLE, RECTANGLE[0], OPENING[0], *OPENING[::-1]]
    assert resultant(floor(ring(RECTANGLE), surface=slit, spanning=spanning)) == pytest.approx(expected, abs=1e-9)
    source = floor(ring(RECTANGLE), spanning=spanning)
    source["loads"].append({"surface": [[*corner, 0] for corner in OPENING], "wz": 1, "spanning": spanning})
    assert resultant(source) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "cell", ["0 0 0, 3 0 0, 3 2 0", "[[0, 0, 0], [3, 0, 0], [3, 2, 0]]", "0,0,0; 3,0,0; 3,2,0", "0 0 0 1.5 0 0 1.5 4 0"]
)
def test_points_in_a_cell_are_not_taken_for_numbered_nodes(cell):
    source = floor([], surface=cell, spanning="y") | {"supports": {"z=0": "fixed"}}
    source["nodes"] = {str(number): [*corner, 0] for number, corner in enumerate(RECTANGLE)}
    source["members"] = [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert resultant(source)[2] == pytest.approx(-3)


def test_a_projected_load_is_per_area_on_plan():
    source = floor(ring(RECTANGLE), lambda p: (*p, 0.75 * p[0]), spanning="x", axes="projected")
    assert resultant(source)[2] == pytest.approx(-24)
    del source["loads"][0]["axes"]
    assert resultant(source)[2] == pytest.approx(-30)


def test_rounded_coordinates_leave_no_sliver_under_an_outline():
    corners = [(0, 0), (1, 0.333), (3, 1), (3, 4), (0.333, 4), (0.167, 2)]
    source = floor(ring(corners), surface=[(0, 0), (3, 1), (3, 4), (0.333, 4)], spanning="x")
    assert codes(source) == []
    assert resultant(source) == pytest.approx(expected_resultant(corners))


@pytest.mark.parametrize("spanning", ["y", "both"])
def test_the_load_over_an_arm_goes_to_its_node(spanning):
    source = floor(ring(TRAPEZIUM), spanning=spanning, wx=0.5)
    source["members"]["M0"] |= {"offset_start": [0.8, 0.1, 0], "offset_end": [-0.4, 0.3, -0.2]}
    source["members"]["M2"] |= {"offset_start": [0.3, 0.2, -0.3], "offset_end": [0.5, 0, -0.3]}
    assert resultant(source) == pytest.approx(expected_resultant(TRAPEZIUM, (0.5, 0, -1)), abs=1e-8)


def building(*loads):
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN", "stress": "MPa"},
        "defaults": {"material": "S355", "section": "HEB 240", "unit_weight": 0},
        "grid": {"x": [0, 6, 10], "y": [0, 5], "z": [0, 4, 7]},
        "members": [{"along": "z"}, {"along": "x", "within": "z>0"}, {"along": "y", "within": "z>0"}],
        "supports": {"z=0": "fixed"},
        "loads": list(loads),
    }


def test_a_place_with_several_floors_loads_each_of_them():
    source = building({"surface": "z>0", "wz": "-2000 Pa", "spanning": "both"})
    assert resultant(source) == pytest.approx([0, 0, -200, -500, 1000, 0], abs=1e-7)
    assert "each of 2 floors, at z = 4 and 7" in trussfe.load(source).notes[-1]


def test_wind_on_a_wall_reaches_the_ground_storey_through_an_outline():
    assert "open-panel" in codes(building({"surface": "y=0", "wy": 1, "spanning": "x"}))
    source = building({"surface": ["1-1-1", "3-1-1", "3-1-3", "1-1-3"], "wy": 1, "spanning": "x"})
    assert resultant(source) == pytest.approx([0, 70, 0, -245, 0, 350], abs=1e-7)


def test_a_floor_load_is_mass_and_sways_as_the_same_loads_on_its_beams_do():
    more = {"masses": {"G": 1}, "combinations": {"ULS": {"G": 1.35, "sway_x": 0.005}}}
    on_floors = trussfe.load(building({"case": "G", "surface": "z>0", "wz": -2, "spanning": "y"}) | more)
    on_beams = trussfe.load(building({"case": "G", "member": "z=4 y=0, z=4 y=5, z=7 y=0, z=7 y=5", "wz": -5}) | more)
    assert trussfe.modes(on_floors, 2).frequencies == pytest.approx(trussfe.modes(on_beams, 2).frequencies)
    assert trussfe.solve(on_floors).displacements == pytest.approx(trussfe.solve(on_beams).displacements, abs=1e-12)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"surface": "z=4", "wz": -1}, "a surface needs spanning"),
        ({"member": "z=4", "wz": -1, "spanning": "x"}, "spanning belongs to a surface"),
        ({"surface": "z=4", "wz": -1, "spanning": "bothe"}, "did you mean 'both'"),
        ({"surface": "z=4", "wz": -1, "spanning": "z"}, "square to z, so it cannot span that way; use x or y"),
        ({"surface": "z=4", "spanning": "x"}, "this surface has no load"),
        ({"surface": "z=4", "wz": "-1 kN/m", "spanning": "x"}, "is not a force per area"),
        ({"surface": "z=4", "fz": -1, "spanning": "x"}, "fz cannot be used with a surface"),
        ({"surface": "z=4", "wz": -1, "wz_end": -2, "spanning": "x"}, "wz_end cannot be used with a surface"),
        ({"surface": "z=4", "wz": -1, "spanning": "x", "axes": "local"}, "no local axes"),
        ({"surface": "z=4", "wx": 1, "spanning": "x", "axes": "projected"}, "edge-on to x"),
        ({"surface": "z=4 y=0", "wz": -1, "spanning": "x"}, "on one line"),
        ({"surface": "z=0", "wz": -1, "spanning": "x"}, "no member lies in it"),
        ({"surface": "x=0, x=10", "wx": 1, "spanning": "y"}, "write a row for each wall"),
        ({"surface": "z=4", "member": "z=7", "wz": -1, "spanning": "x"}, "no member of 'z=7' lies in it"),
        ({"surface": "1-1-2 2-1-2 1-2-2 2-2-2", "wz": -1, "spanning": "x"}, "crosses itself"),
        ({"surface": "1-1-2 2-1-2 2-2-2 1-2-3", "wz": -1, "spanning": "x"}, "not in one plane"),
        ({"surface": "0 0, 6 0, 6 5", "wz": -1, "spanning": "x"}, "each point needs 3 coordinates"),
        ({"surface": "roof", "wz": -1, "spanning": "x"}, "there is no node"),
    ],
)
def test_a_faulty_row_is_refused(row, words):
    assert words in refusal(building(row))


def test_two_members_on_one_line_are_refused():
    assert "M0 and M4 lie along each other" in refusal(floor([*ring(RECTANGLE), ((0, 0), (3, 0))], spanning="y"))


def test_a_table_may_mix_surfaces_with_other_loads_and_give_units_in_its_header():
    source = building()
    source["loads"] = "surface, spanning, wz [kN/m2]\nz=4, y, -2\n"
    assert resultant(source)[2] == pytest.approx(-100)
    source["loads"] = "member, surface, spanning, wz, fz\nz=7 y=0, , , -3, 0\n, z=4, y, -2, 0\n"
    assert resultant(source)[2] == pytest.approx(-130)


def test_a_column_of_remarks_that_is_headed_surface_is_left_out():
    source = building()
    source["loads"] = "member, wz, surface\nz=7 y=0, -3, screed\n"
    assert resultant(source)[2] == pytest.approx(-30)


def test_an_exact_answer_is_refused():
    with pytest.raises(trussfe.ModelError, match="no exact answer with a surface load"):
        trussfe.solve(trussfe.load(floor(ring(RECTANGLE), spanning="y")), exact=True)


def test_a_group_of_members_names_a_surface():
    tables = floor(ring(RECTANGLE), surface="edges", spanning="both") | {"defaults": DEFAULTS | {"group": "edges"}}
    assert resultant(tables) == pytest.approx(expected_resultant(RECTANGLE), abs=1e-9)
