"""`solve_many` against closed forms, a plain stiffness method, and `solve` on the model read again."""

import copy
import pickle
import tracemalloc

import numpy as np
import pytest

import trussfe
from tests.test_features import USES, model_with
from trussfe.model import features
from trussfe.studies.variants import study

pytestmark = pytest.mark.usefixtures("no_buckling_guard")
ARRAYS = "displacements", "reactions", "bar_forces", "end_forces"


def two_bars(**changes):
    return {
        "type": "truss",
        "defaults": {"E": 1000, "A": 2},
        "nodes": {"A": [0, 0], "B": [4, 3], "C": [8, 0]},
        "members": {"AB": {"start": "A", "end": "B"}, "BC": {"start": "B", "end": "C"}},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -12}],
    } | changes


def with_rises(rises):
    points = np.tile([[0.0, 0], [4, 3], [8, 0]], (len(rises), 1, 1))
    points[:, 1, 1] = rises
    return points


def changed(tables, arrays, variant):
    """The tables, with the numbers of one variant typed in."""
    tables = copy.deepcopy(tables)
    for name, values in arrays.items():
        if name == "coordinates":
            tables["nodes"] = dict(zip(tables["nodes"], values[variant].tolist(), strict=True))
            continue
        members = [row for row in tables["members"].values() if row.get("type") != "spring"]
        for row, value in zip(members, values[variant].tolist(), strict=True):
            is_unused = name not in "AE" and row.get("type", tables["defaults"].get("type")) == "bar"
            if not (np.isnan(value) or is_unused):
                row[name] = value
    return tables


def assert_as_read_again(tables, **arrays):
    many = trussfe.solve_many(trussfe.load(tables), **arrays)
    assert many.stable.all()
    assert ((many.error > 0) & (many.error < 1e-7)).all()
    for variant in range(len(many.stable)):
        one = trussfe.solve(trussfe.load(changed(tables, arrays, variant)))
        for name in ARRAYS:
            expected = getattr(one, name)
            largest = np.nanmax(np.abs(expected), initial=0)
            np.testing.assert_allclose(getattr(many, name)[variant], expected, 0, 1e-9 * largest, strict=True)
    for name in "cases", "node_ids", "support_ids", "bar_ids", "beam_ids":
        assert getattr(many, name) == getattr(one, name)


@pytest.fixture
def only_stacks(monkeypatch):
    monkeypatch.setattr(study, "solve_system", lambda *_: pytest.fail("a sound variant was solved on its own"))


def random_structure(random, type, dimension):
    """A braced portal, or a beam, with every kind of load and support. Returns its tables and its nodes."""
    points = np.array([[0, 0, 0], [0.3, 3, 0.4], [4, 3.5, -0.3], [4.5, 0, 0.5], [2, 0.5, 3], [2, 5, 1]])[:, :dimension]
    pairs = ["AB", "BC", "DC", "AC", "EB", "EC", "BF", "FC", "EF", "DB"]
    supports = {"A": {"fix": "pin"}, "D": {"fix": ["ux"], "ky": 4e4}, "E": {"fix": "pin"}}
    if dimension == 2:
        supports["A"]["angle"] = 25
    if dimension == 3:
        supports["D"]["kz"] = 2e4
    if type == "beam":
        points = np.arange(6.0)[:, None] * 3
        pairs = ["AB", "CB", "CD", "DE", "EF"]
        supports = {"A": {"fix": "fixed"}, "D": {"ky": 4e4}, "E": {"fix": ["uy"]}}
    members = {pair: {"start": pair[0], "end": pair[1]} for pair in pairs}
    loads = [
        {"case": "G", "self_weight": 1},
        {"case": "Q", "node": "B", "fy": random.uniform(-9, 9)},
        {"case": "Q", "member": pairs[1], "wy": -2, "wy_end": -5, "from": 0.5, "to": "L - 1"},
        {"case": "Q", "member": pairs[2], "fy": 3, "at": "L/3"},
        {"case": "Q", "member": pairs[0], "fy": 3, "at": 1},
        {"case": "S", "node": "E", "uy": -0.002},
    ]
    if type != "beam":
        loads += [
            {"case": "T", "member": "AC", "dT": 30, "too_long": 0.001},
            {"case": "W", "member": "BF", "wy": -2, "axes": "projected"},
            {"case": "W", "member": "FC", "wy": 1, "axes": "local"},
        ]
    if type != "truss":
        members[pairs[1]][random.choice(["release_start", "release_end"])] = "pin"
        members[pairs[2]] |= {"krz_start": 900, "Asy": 0.002}
        loads += [{"case": "T", "member": pairs[0], "dT_dy": 40}, {"case": "Q", "member": pairs[0], "wmz": 1}]
    if type == "frame":
        members["AC"]["type"] = "bar"
    if type == "frame" and dimension == 3:
        members["BF"]["toward"] = "D"
        members["FC"]["roll"] = 30
    defaults = {"E": 2e5, "A": 30, "alpha": 1e-5, "unit_weight": 77}
    if type != "truss":
        defaults |= {"I": 2e-5, "nu": 0.3} | ({"Iy": 1e-5, "J": 1e-5} if dimension == 3 else {})
    tables = {
        "type": type,
        "units": {"length": "m", "force": "kN", "stress": "MPa", "displacement": "mm", "area": "cm^2"},
        "defaults": defaults,
        "nodes": dict(zip("ABCDEF", points.tolist(), strict=True)),
        "members": members,
        "supports": supports,
        "loads": loads,
        "combinations": {"ULS": {"G": 1.35, "Q": 1.5, "T" if type != "beam" else "S": -0.5}},
    }
    return tables, points


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("type", "dimension"), [("truss", 2), ("truss", 3), ("beam", 1), ("frame", 2), ("frame", 3)])
def test_each_variant_is_the_model_read_again(type, dimension, seed, only_stacks):
    random = np.random.default_rng(seed)
    tables, points = random_structure(random, type, dimension)
    names = [name for name in ("A", "E", "I", "Iy", "J") if name in tables["defaults"]]
    arrays = {name: tables["defaults"][name] * random.uniform(0.5, 2, (3, len(tables["members"]))) for name in names}
    if seed:
        arrays["coordinates"] = points + random.uniform(-0.2, 0.2, (3, *points.shape))
    if seed and type != "truss":
        arrays["G"] = random.uniform(5e4, 9e4, (3, len(tables["members"])))
    assert_as_read_again(tables, **arrays)


def test_a_space_truss_against_the_plain_stiffness_method(only_stacks, monkeypatch):
    monkeypatch.setattr(study, "STACK_ENTRIES", 2000)  # several stacks, and a short last one
    random = np.random.default_rng(5)
    ends = np.array([[0, 3], [1, 3], [2, 3], [0, 4], [1, 4], [2, 4], [3, 4]])
    nominal = np.array([[0, 0, 0], [4, 0, 0], [2, 4, 0], [1, 1, 3], [3, 2, 4.0]])
    points = nominal + random.uniform(-0.3, 0.3, (31, 5, 3))
    areas = random.uniform(1, 3, (31, 7))
    tables = two_bars(
        nodes=dict(zip("ABCDE", nominal.tolist(), strict=True)),
        members={"start": ["ABCDE"[node] for node in ends[:, 0]], "end": ["ABCDE"[node] for node in ends[:, 1]]},
        supports=dict.fromkeys("ABC", "pin"),
        loads=[{"node": "E", "fx": 5, "fz": -7}],
    )
    many = trussfe.solve_many(trussfe.load(tables), A=areas, coordinates=points)
    for variant in range(31):
        stiffness = np.zeros((5, 3, 5, 3))
        for (i, j), area in zip(ends, areas[variant], strict=True):
            chord = points[variant, j] - points[variant, i]
            block = 1000 * area * np.outer(chord, chord) / np.linalg.norm(chord) ** 3
            for a, b, sign in (i, i, 1), (j, j, 1), (i, j, -1), (j, i, -1):
                stiffness[a, :, b] += sign * block
        stiffness = stiffness.reshape(15, 15)
        moved = np.linalg.solve(stiffness[9:, 9:], [0, 0, 0, 5, 0, -7])
        assert many.displacements[variant, 0, 3:].ravel() == pytest.approx(moved, rel=1e-10)
        assert many.reactions[variant, 0].ravel() == pytest.approx(stiffness[:9, 9:] @ moved, rel=1e-9)


NOT_LINEAR = {
    features.ONE_SIDED_BARS,
    features.LIFTING_SUPPORTS,
    features.SECOND_ORDER,
    features.MOVING_LOADS,
    features.EARTHQUAKES,
}
FIXED_SHAPE = {features.DIAPHRAGMS, features.OFFSETS, features.SPRINGS_BETWEEN_NODES, features.SWAY}


@pytest.mark.parametrize("feature", USES, ids=lambda feature: feature.name)
def test_each_feature_works_or_is_refused_by_name(feature):
    tables = model_with(USES[feature]) | {"limits": [], "sizing": []}
    random = np.random.default_rng(1)
    arrays = {"E": random.uniform(1e8, 3e8, (2, 4)), "A": random.uniform(0.001, 0.003, (2, 4))}
    if study.MANY_VARIANTS.refuses(feature):
        with pytest.raises(trussfe.ModelError, match="symbol P" if feature is features.SYMBOLS else feature.name):
            trussfe.solve_many(trussfe.load(tables), **arrays)
        return
    assert feature not in NOT_LINEAR
    tables["loads"] = [*tables["loads"], {"case": "main", "self_weight": 1}]
    if feature is features.TAPERS:
        arrays["A"][:, 1] = np.nan
    if feature is features.RIGID_MEMBERS:
        arrays["E"][:, 1] = np.nan
    assert_as_read_again(tables, **arrays)

    points = np.array(list(tables["nodes"].values())) * random.uniform(0.9, 1.1, (2, 1, 2))
    if feature in FIXED_SHAPE:
        with pytest.raises(trussfe.ModelError, match=f"coordinates cannot vary in a model with {feature.name}"):
            trussfe.solve_many(trussfe.load(tables), coordinates=points)
    else:
        assert_as_read_again(tables, coordinates=points)


def test_a_mechanism_is_marked_and_does_not_stop_the_rest():
    rises = np.array([0, 3, 1e-13, 1e-4, 2])
    many = trussfe.solve_many(trussfe.load(two_bars()), coordinates=with_rises(rises))
    assert many.stable.tolist() == [False, True, False, True, True]
    for name in (*ARRAYS, "error"):
        assert np.isnan(getattr(many, name)[~many.stable]).all()
    standing = rises[many.stable]
    assert many.bar_forces[many.stable, 0, 0] == pytest.approx(-6 * np.hypot(4, standing) / standing, rel=1e-9)
    [warning] = many.warnings
    assert warning.startswith("variant 3: nearly a mechanism")
    assert repr(pickle.loads(pickle.dumps(many))) == "<ManyResults: plane truss, 3 of 5 variants stable>"


def test_a_mechanism_that_no_load_drives_is_marked():
    model = trussfe.load(two_bars(loads=[{"node": "B", "fx": 1}]))
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    assert trussfe.solve_many(model, coordinates=with_rises([0, 3])).stable.tolist() == [False, True]
    assert trussfe.solve_many(model, coordinates=with_rises([0, 3]) @ turn).stable.tolist() == [False, True]
    flat = trussfe.load(two_bars(nodes={"A": [0, 0], "B": [4, 0], "C": [8, 0]}))
    assert not trussfe.solve_many(flat, A=np.ones((3, 2))).stable.any()


def test_a_near_mechanism_whose_digits_are_lost_is_marked():
    far_away = with_rises([1e-6, 3]) @ np.array([[0.6, 0.8], [-0.8, 0.6]]) + 1e5
    assert trussfe.solve_many(trussfe.load(two_bars()), coordinates=far_away).stable.tolist() == [False, True]


def test_an_area_of_zero_takes_a_bar_away():
    tables = two_bars(supports=dict.fromkeys("ACD", "pin"))
    tables["nodes"]["D"] = [4, 0]
    tables["members"]["BD"] = {"start": "B", "end": "D"}
    many = trussfe.solve_many(trussfe.load(tables), A=[[2, 2, 0], [0, 0, 2], [0, 0, 0], [1e-13, 0, 2]])
    assert many.stable[:3].tolist() == [True, False, False]
    assert many.bar_forces[0, 0] == pytest.approx([-10, -10, 0])
    assert not many.stable[3] or many.bar_forces[3, 0] == pytest.approx([0, 0, -12])


def test_heat_gives_a_determinate_truss_no_force(only_stacks):
    tables = two_bars(defaults={"E": 1000, "A": 2, "alpha": 1e-3}, loads=[{"member": "*", "dT": 10}])
    rises = np.array([1.0, 2, 3])
    many = trussfe.solve_many(trussfe.load(tables), coordinates=with_rises(rises))
    assert not many.bar_forces.any()
    assert many.displacements[:, 0, 1, 1] == pytest.approx(0.01 * (16 + rises**2) / rises)


def test_a_spring_constant_stays_as_the_bar_grows():
    assert_as_read_again(two_bars(defaults={"k": 300}), coordinates=with_rises([1, 5]))


def test_a_model_without_stiffness_is_solved_by_statics():
    many = trussfe.solve_many(trussfe.load(two_bars(defaults={})), coordinates=with_rises([3, 3]))
    assert many.bar_forces == pytest.approx(np.full((2, 1, 2), -10))
    assert np.isnan(many.displacements).all()
    assert many.notes[0].startswith("variants 0 and 1: solved by statics")


def test_a_model_too_large_for_a_stack():
    count = study.MOST_STACKED_COLUMNS + 1
    chain = {
        "nodes": {"x": np.arange(count + 1.0)},
        "members": {"start": np.arange(1, count + 1), "end": np.arange(2, count + 2), "E": np.full(count, 5.0)},
        "supports": {1: "pin"},
        "loads": [{"node": count + 1, "fx": 10}],
    }
    many = trussfe.solve_many(trussfe.load(chain), A=[[1], [4]])
    assert many.displacements[:, 0, -1, 0] == pytest.approx([2 * count, count / 2])


def test_working_memory_does_not_grow_with_the_variants(monkeypatch):
    monkeypatch.setattr(study, "STACK_ENTRIES", 25_000)
    model = trussfe.load(two_bars())

    def working_bytes(count):
        areas = np.ones((count, 2))
        tracemalloc.start()
        many = trussfe.solve_many(model, A=areas)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert many.stable.sum() == count
        return peak - kept

    assert len(trussfe.solve_many(model, A=np.ones((0, 2))).stable) == 0
    assert working_bytes(8000) < 1.3 * working_bytes(1000)


ONES = np.ones((2, 2))
LONG_BAR = {"AB": {"start": "A", "end": "B", "EA": 7}, "BC": {"start": "B", "end": "C"}}


@pytest.mark.parametrize(
    ("changes", "arrays", "words"),
    [
        ({}, {}, "nothing varies"),
        ({}, {"A": [1, 2]}, r"A has the shape \(2,\); give \(variants, 2\)"),
        ({}, {"A": [[1, 2], [3]]}, "A is not an array"),
        ({}, {"A": [["1", "2"]]}, "numbers alone"),
        ({}, {"A": ONES, "E": np.ones((3, 2))}, "2 in A and 3 in E"),
        ({}, {"A": [[1, 1], [1, -2]]}, "member BC has -2 in variant 1"),
        ({}, {"A": [[np.nan, 1]]}, "member AB has nan in variant 0"),
        ({}, {"E": [[np.inf, 1]]}, "member AB has inf"),
        ({}, {"E": [[0, 1]]}, "above zero"),
        ({}, {"I": ONES}, "no member of this plane truss gets a stiffness from I"),
        ({}, {"I": ONES, "Iz": ONES}, "two names"),
        ({"members": LONG_BAR}, {"A": ONES}, "A cannot change member AB, as its EA is given directly"),
        ({}, {"coordinates": np.ones((2, 3))}, r"give \(variants, 3, 2\)"),
        ({}, {"coordinates": np.ones((1, 3, 3))}, "has only x and y"),
        ({}, {"coordinates": with_rises([1, np.nan])}, "node B has nan in variant 1"),
        ({}, {"coordinates": np.ones((1, 3, 2))}, "in variant 0, member AB has zero length"),
        ({"loads": [{"member": "AB", "fy": 1, "at": 4.9}]}, {"coordinates": with_rises([3, 1])}, "1, member AB is too"),
        ({"loads": [{"member": "AB", "wy": "2/L"}]}, {"coordinates": with_rises([3])}, "the length L in wy"),
        ({"loads": [{"member": "AB", "fy": 1, "at": "L^2/9"}]}, {"coordinates": with_rises([3])}, "in proportion"),
        ({"loads": [{"between": ["A", "B"], "wy": 2}]}, {"coordinates": with_rises([3])}, "`between`"),
    ],
)
def test_bad_input_is_refused(changes, arrays, words):
    model = trussfe.load(two_bars(**changes))
    with pytest.raises(trussfe.ModelError, match=words):
        trussfe.solve_many(model, **arrays)


def test_nan_keeps_a_member_whose_stiffness_is_given_directly():
    assert_as_read_again(two_bars(members=LONG_BAR), A=np.array([[np.nan, 1], [np.nan, 5]]))


@pytest.mark.parametrize(
    ("given", "is_doubted"),
    [
        ({"A": [[53.8], [60]]}, True),
        ({"E": [[200], [210]]}, True),
        ({"E": [[2e8], [2.1e8]]}, True),
        ({"A": [[1e-9], [0.006]]}, False),
        ({"E": [[70_000], [210_000]]}, False),
    ],
)
def test_variants_in_another_unit_get_a_warning(given, is_doubted):
    bar = {
        "units": {"length": "m", "force": "kN", "stress": "MPa"},
        "nodes": {"A": [0], "B": [3]},
        "members": {"AB": {"start": "A", "end": "B", "section": "IPE 300", "material": "S355"}},
        "supports": {"A": "pin"},
        "loads": [{"node": "B", "fx": 10}],
    }
    warnings = trussfe.solve_many(trussfe.load(bar), **given).warnings
    assert any("in the model's units" in warning for warning in warnings) == is_doubted
