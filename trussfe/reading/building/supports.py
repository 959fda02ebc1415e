"""The supports: what each restrains, its springs and its axes."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.model import DOFS, Bools, Floats, Ints, Supports
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import require
from trussfe.reading.building.selectors import Selector, taken
from trussfe.reading.tables.columns import SPRINGS
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

EMPTY_SUPPORT = MessageKind("empty-support", "warning", "A support has no `fix` and no spring, so it is left out.")
IDLE_SPRING = MessageKind("idle-spring", "warning", "A spring acts along a restrained direction, so it is left out.")

NO_UP = "a one-dimensional truss has no up direction unless it says 'up: x'"
NORMAL = ("nx", "ny", "nz")

_MOVEMENTS = DOFS[:3]
_ROTATIONS = DOFS[3:]
_AXIS_WORDS = ("x", "y", "z", "xy", "xz", "yz", "xyz")
_GLOBAL_AXES = np.eye(3)[None]
_SEPARATORS = str.maketrans(dict.fromkeys(",;+|/&[]'\"", " "))
_USUAL_WORD = {
    **dict.fromkeys(["pin", "pinned", "hinge", "hinged"], "pin"),
    **dict.fromkeys(["fixed", "clamped", "encastre"], "fixed"),
    **dict.fromkeys(["free", "none"], "free"),
}
_SIGNS = {"tension": 1, "compression": -1, "both": 0, "none": 0}


def direction_words(text: str) -> list[str]:
    return text.lower().translate(_SEPARATORS).split()


def direction_flags(words: list[str], geometry: InputGeometry, names: list[str]) -> list[bool]:
    """Which of `DOFS` are among `words`. `names` are the other words that could have been meant."""
    known = [DOFS[dof] for dof in geometry.dofs]
    for word in words:
        if word in DOFS and word not in known:
            raise Unreadable(f"a {geometry.kind} has no {word}; its directions are {' '.join(known)}")
        if word in names:
            raise Unreadable(f"{word} cannot be combined with these words; list the directions, from {' '.join(known)}")
        if word not in DOFS:
            remedy = f"write {', '.join(names)} or a list from {' '.join(known)}"
            raise Unreadable(f"{quoted(word)} is not a direction; {advice(word, names, remedy)}")
    return [dof in words for dof in DOFS]


def way_to_direction(dof: int, names: Sequence[str], geometry: InputGeometry) -> str:
    """What to do about a direction that the model lacks. `names` are those of the six loads or springs."""
    name = DOFS[dof]
    if name in _ROTATIONS and geometry.type == "truss":
        return "a truss has pinned joints, so give the model 'type: frame' or 'type: beam'"
    if name == "ux":
        return "give the model 'type: frame'"
    if name == "uy":
        return "give the model 'type: beam' if it bends, or else give every node its y, as in [4, 3]"
    in_space = "give every node x, y and z"
    if geometry.type == "beam":
        in_space += ", and the model 'type: frame'"
    if name == "uz":
        return f"here y points up, so write {names[1]} if it is vertical; if it acts out of the plane, {in_space}"
    return f"write {names[5]} if it turns in the plane of x and y; if not, {in_space}"


def _held(text: str, geometry: InputGeometry) -> list[bool]:
    """Which of `DOFS` a cell under `fix` restrains."""
    words = [_USUAL_WORD.get(word, word) for word in direction_words(re.sub("(?i) support$", "", text))]
    if words == ["free"]:
        return [False] * 6
    if words == ["fixed"]:
        return [dof in geometry.dofs for dof in range(6)]
    if words == ["roller"]:
        if geometry.up is None:
            raise Unreadable(f"a roller restrains the up direction, but {NO_UP}; write pin instead")
        return [dof == geometry.up for dof in range(6)]
    may_be_pin = {"pin", *_ROTATIONS}.issuperset(words)  # as in `pin rx`
    directions = []
    for word in words:
        if word == "pin" and may_be_pin:
            directions += [name for dof, name in enumerate(_MOVEMENTS) if dof in geometry.dofs]
        elif word in _AXIS_WORDS:
            directions += [f"u{axis}" for axis in word]
        else:
            directions.append(word)
    return direction_flags(directions, geometry, ["pin", "fixed", "roller"])


def only_sign(text: str) -> int:
    """1 for tension, -1 for compression, and 0 for both."""
    if text.lower() not in _SIGNS:
        raise Unreadable(f"{quoted(text)} is not a kind of force; {advice(text, ('tension', 'compression', 'both'))}")
    return _SIGNS[text.lower()]


def cosine_and_sine(angle: Floats) -> tuple[Floats, Floats]:
    """Exactly zero at right angles."""
    cosine = np.cos(angle)
    sine = np.sin(angle)
    return np.where(np.abs(cosine) < 1e-15, 0.0, cosine), np.where(np.abs(sine) < 1e-15, 0.0, sine)


def read_supports(
    table: InputTable, geometry: InputGeometry, nodes: Selector, values: Values
) -> tuple[Supports, Bools]:
    """The supports, and which of them have a normal."""
    report = values.report
    require(table, "node", report)
    rows, node = nodes.matches(table, "node", report)
    if len(rows) > table.size:
        table = taken(table, rows)
    meanings, codes = values.words(table, "fix", partial(_held, geometry=geometry), [False] * 6)
    held = np.array(meanings, bool).reshape(-1, 6)[codes]
    springs = _springs(table, geometry, values)
    _check_empty_rows(table, report)
    acts = held | (springs > 0)
    axes = _angled_axes(table, geometry, values)
    has_normal = _turn_to_normals(axes, table, acts, geometry, values)
    pushes_only = _pushes_only(table, node, acts, geometry, values)

    kept = (acts.any(axis=1) & (node >= 0)).nonzero()[0]
    has_repeats = np.count_nonzero(np.bincount(node[kept])) < len(kept)
    if has_repeats:
        kept = _merged(table, kept, node, held, springs, axes, report)
    if np.count_nonzero(springs):
        idle = kept[(held & (springs > 0)).any(axis=1)[kept]]
        _warn_of_idle_springs(table, idle, node, geometry, report)
        springs[held] = 0.0
    supports = Supports(node[kept], held[kept], springs[kept], axes[kept], pushes_only[node[kept]])
    return supports, has_normal[kept]


def _springs(table: InputTable, geometry: InputGeometry, values: Values) -> Floats:
    """(rows, 6)"""
    springs = np.zeros((table.size, 6))
    for dof, name in enumerate(SPRINGS):
        if name not in table.names:
            continue
        stiffness = np.nan_to_num(values.numbers(table, name))
        values.report.error_rows(stiffness < 0, table.at(name), f"{name} cannot be negative; correct it")
        if dof not in geometry.dofs:
            problem = f"{name} acts along {DOFS[dof]}, which a {geometry.kind} does not have"
            problem += f"; {way_to_direction(dof, SPRINGS, geometry)}"
            values.report.error_rows(stiffness > 0, table.at(name), problem)
        springs[:, dof] = stiffness
    return springs


def _check_empty_rows(table: InputTable, report: Report) -> None:
    says_something = table.given("fix")
    for name in table.names.keys() & SPRINGS:
        says_something = says_something | table.given(name)
    if not says_something.all():
        place = table.places[int(says_something.argmin())]
        report.add(EMPTY_SUPPORT, place, "this support restrains nothing and is left out; give it a fix")


def _warn_of_idle_springs(table: InputTable, rows: Ints, node: Ints, geometry: InputGeometry, report: Report) -> None:
    if len(rows):
        names = named("node", [geometry.nodes.names[index] for index in node[rows].tolist()])
        text = f"a spring along a restrained direction does nothing and is left out, at {names}"
        report.add(IDLE_SPRING, table.places[int(rows[0])], text)


def _merged(
    table: InputTable, rows: Ints, node: Ints, held: Bools, springs: Floats, axes: Floats, report: Report
) -> Ints:
    """The first of the `rows` at each node. The later ones are added to it, in `held` and `springs`."""
    first_at_node = np.full(node.max() + 1, table.size)
    np.minimum.at(first_at_node, node[rows], rows)
    first = first_at_node[node[rows]]
    differs = np.zeros(table.size, bool)
    differs[rows] = (np.abs(axes[rows] - axes[first]) > 1e-12).any(axis=(1, 2))
    problem = "this node has another support with other axes; give both the same angle or normal, or join them"
    report.error_rows(differs, table.at(), problem)
    is_later = rows != first
    np.logical_or.at(held, first[is_later], held[rows[is_later]])
    np.add.at(springs, first[is_later], springs[rows[is_later]])
    return rows[~is_later]


def _pushes_only(table: InputTable, node: Ints, acts: Bools, geometry: InputGeometry, values: Values) -> Bools:
    """For each node, whether its support has `only: compression`."""
    pushes = np.zeros(len(geometry.coordinates), bool)
    if "only" not in table.names:
        return pushes

    def refuse(rows: Bools, problem: str) -> None:
        values.report.error_rows(rows, table.at("only"), problem)

    signs, codes = values.words(table, "only", only_sign, 0)
    sign = np.array(signs)[codes]
    refuse(sign > 0, "a support can be 'only: compression', but not tension; use a bar with 'only: tension'")
    if geometry.up is None:
        refuse(sign < 0, f"only acts along the up direction, but {NO_UP}; add that")
        return pushes
    axis = "xyz"[geometry.up]
    acts_upwards = acts[:, geometry.up] & (node >= 0)
    refuse(
        (sign < 0) & ~acts_upwards & (node >= 0),
        f"only acts along the support's up axis, which this row leaves free; restrain u{axis}, or give k{axis}",
    )
    pushes[node[(sign < 0) & acts_upwards]] = True
    refuse(
        acts_upwards & pushes[node] & (sign == 0),
        "another support of this node has 'only: compression', but this one also pulls; make them agree",
    )
    return pushes


def _angled_axes(table: InputTable, geometry: InputGeometry, values: Values) -> Floats:
    """(rows, 3, 3): the global axes, turned about z by each row's `angle`."""
    axes = _GLOBAL_AXES.repeat(table.size, axis=0)
    if "angle" not in table.names:
        return axes
    angle = np.nan_to_num(values.numbers(table, "angle"))
    if geometry.dimension != 2:
        remedy = "give its normal as nx, ny and nz" if geometry.dimension == 3 else "use a plane truss or frame"
        problem = f"a support of a {geometry.kind} has no angle; {remedy}"
        values.report.error_rows(angle != 0, table.at("angle"), problem)
    cosine, sine = cosine_and_sine(angle)
    axes[:, 0, 0] = cosine
    axes[:, 0, 1] = sine
    axes[:, 1, 0] = 0 - sine  # which is never a negative zero
    axes[:, 1, 1] = cosine
    return axes


def _turn_to_normals(axes: Floats, table: InputTable, acts: Bools, geometry: InputGeometry, values: Values) -> Bools:
    """Replaces the `axes` of the rows that have a normal, and returns which rows those are."""
    report = values.report
    if table.names.keys().isdisjoint(NORMAL):
        return np.zeros(table.size, bool)
    given = np.column_stack([table.given(name) for name in NORMAL])
    normal = np.where(given, np.column_stack([values.numbers(table, name) for name in NORMAL]), 0.0)
    size = np.abs(normal).max(axis=1)
    has_normal = size > 0
    if geometry.dimension != 3:
        problem = f"a support of a {geometry.kind} has no normal nx, ny, nz; in 2D, give its angle"
        report.error_rows(has_normal, table.at(), problem)
        return np.zeros(table.size, bool)
    up = geometry.up or 0
    sideways = [dof for dof, name in enumerate(DOFS) if not name.endswith("xyz"[up])]
    acts_sideways = acts[:, sideways].any(axis=1)
    is_zero = given.any(axis=1) & (size == 0)
    problem = "the normal nx, ny, nz is zero; give it a direction, or leave it out"
    report.error_rows(is_zero & acts[:, up] & ~acts_sideways, table.at(), problem)
    report.error_rows(has_normal & acts_sideways, table.at(), only_the_normal(up))
    axes[has_normal] = axes_around(normal[has_normal] / size[has_normal, None], up)
    return has_normal


def only_the_normal(up: int) -> str:
    """The problem of a support with a normal that acts along another of its axes."""
    axis = "xyz"[up]
    return (
        f"the normal nx, ny, nz is this support's {axis} axis and the only one defined, so nothing can act along"
        f" another; use roller, u{axis} or k{axis}, or remove the normal"
    )


def axes_around(normals: Floats, up: int) -> Floats:
    """Right-handed axes whose row `up` is the normal. The other two are arbitrary, and nothing acts along them."""
    normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    order = np.array([(up + 1) % 3, (up + 2) % 3, up])  # right-handed, with `up` last
    furthest_axis = order[(normals[:, order] ** 2).argmin(axis=1)]  # the global one that is least along the normal
    second = np.cross(normals, np.eye(3)[furthest_axis])
    second /= np.linalg.norm(second, axis=1, keepdims=True)
    axes = np.empty((len(normals), 3, 3), normals.dtype)
    axes[:, order] = np.stack([np.cross(second, normals), second, normals], axis=1)
    return axes
