"""The supports: what each restrains, its springs and its axes."""

import re
from functools import partial

import numpy as np

from trussfe.errors import named
from trussfe.model import DOFS, Bools, Floats, Ints, Supports
from trussfe.reading.building.geometry import Geometry
from trussfe.reading.building.ids import require
from trussfe.reading.building.selectors import Selector, taken
from trussfe.reading.tables.columns import SPRINGS
from trussfe.reading.tables.raw import Table
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

NO_UP = "a one-dimensional truss has no up direction unless it says 'up: x'"
NORMAL = ("nx", "ny", "nz")
_AXES = ("x", "y", "z", "xy", "xz", "yz", "xyz")
_GLOBAL_AXES = np.eye(3)[None]
_SEPARATORS = str.maketrans(",;+|/&[]'\"", " " * 10)
_NAMES = {
    **dict.fromkeys(["pin", "pinned", "hinge", "hinged"], "pin"),
    **dict.fromkeys(["fixed", "clamped", "encastre"], "fixed"),
    **dict.fromkeys(["free", "none"], "free"),
    "roller": "roller",
}


def direction_words(text: str) -> list[str]:
    return text.lower().translate(_SEPARATORS).split()


def direction_flags(words: list[str], geometry: Geometry, names: list[str]) -> list[bool]:
    """Which of `DOFS` are among `words`. `names` are the other words that could have been meant."""
    known = [DOFS[dof] for dof in geometry.dofs]
    for word in words:
        if word in DOFS and word not in known:
            raise Unreadable(f"a {geometry.kind} has no {word}; its directions are {' '.join(known)}")
        if word in names:
            raise Unreadable(f"{word} cannot be combined with these words; write it alone, or list the directions")
        if word not in DOFS:
            remedy = f"write {', '.join(names)} or a list from {' '.join(known)}"
            raise Unreadable(f"{quoted(word)} is not a direction; {advice(word, names, remedy)}")
    return [dof in words for dof in DOFS]


def _held(text: str, geometry: Geometry) -> list[bool]:
    words = [_NAMES.get(word, word) for word in direction_words(re.sub("(?i) support$", "", text))]
    if words == ["roller"]:
        if geometry.up is None:
            raise Unreadable(f"a roller restrains the up direction, but {NO_UP}; write pin instead")
        return [dof == geometry.up for dof in range(6)]
    if words in (["fixed"], ["free"]):
        return [words == ["fixed"] and dof in geometry.dofs for dof in range(6)]
    if "pin" in words and {"pin", *DOFS[3:]}.issuperset(words):
        words = [word for word in words if word != "pin"] + [DOFS[dof] for dof in geometry.dofs if dof < 3]
    dofs = [dof for word in words for dof in ([f"u{axis}" for axis in word] if word in _AXES else [word])]
    return direction_flags(dofs, geometry, ["pin", "fixed", "roller"])


def only_sign(text: str) -> int:
    signs = {"tension": 1, "compression": -1, "both": 0, "none": 0}
    if text.lower() not in signs:
        raise Unreadable(f"{quoted(text)} is not a kind of force; {advice(text, ('tension', 'compression', 'both'))}")
    return signs[text.lower()]


def cosine_and_sine(angle: Floats) -> tuple[Floats, Floats]:
    """Exactly zero at right angles."""
    cosine, sine = (np.where(np.abs(ratio) < 1e-15, 0.0, ratio) for ratio in (np.cos(angle), np.sin(angle)))
    return cosine, sine


def read_supports(table: Table, geometry: Geometry, nodes: Selector, values: Values) -> tuple[Supports, Bools]:
    """The supports, and which of them have a normal."""
    report = values.report
    require(table, "node", report)
    rows, node = nodes.matches(table, "node", report)
    table = taken(table, rows) if len(rows) > table.size else table
    meanings, codes = values.words(table, "fix", partial(_held, geometry=geometry), [False] * 6)
    held = np.array(meanings, bool).reshape(-1, 6)[codes]
    springs = np.zeros((table.size, 6))
    says = table.given("fix")
    for dof, name in enumerate(SPRINGS):
        if name in table.names:
            springs[:, dof] = stiffness = np.nan_to_num(values.numbers(table, name))
            says = says | table.given(name)
            report.error_rows(stiffness < 0, table.at(name), f"{name} cannot be negative; correct it")
            if dof not in geometry.dofs:
                message = f"{name} acts along {DOFS[dof]}, which a {geometry.kind} does not have; remove it"
                report.error_rows(stiffness > 0, table.at(name), message)
    if not says.all():
        report.warn(table.places[int(says.argmin())], "this support restrains nothing and is left out; give it a fix")
    acts = held | (springs > 0)
    axes, has_normal = _axes(table, acts, geometry, values)
    pushes_only = _pushes_only(table, node, acts, geometry, values)

    rows = (acts.any(axis=1) & (node >= 0)).nonzero()[0]
    if np.count_nonzero(np.bincount(node[rows])) < len(rows):
        rows = _merged(table, rows, node, held, springs, axes, report)
    if np.count_nonzero(springs) and len(idle := rows[(held & (springs > 0)).any(axis=1)[rows]].tolist()):
        names = named("node", [geometry.nodes.names[node[row]] for row in idle])
        report.warn(
            table.places[idle[0]], f"a spring along a restrained direction does nothing and is left out, at {names}"
        )
    return Supports(
        node[rows], held[rows], np.where(held, 0.0, springs)[rows], axes[rows], pushes_only[node[rows]]
    ), has_normal[rows]


def _merged(table: Table, rows: Ints, node: Ints, held: Bools, springs: Floats, axes: Floats, report: Report) -> Ints:
    """The first of the `rows` at each node. The later ones are added to it, in `held` and `springs`."""
    first = np.full(node.max() + 1, table.size)
    np.minimum.at(first, node[rows], rows)
    leader = first[node[rows]]
    differs = np.zeros(table.size, bool)
    differs[rows] = (np.abs(axes[rows] - axes[leader]) > 1e-12).any(axis=(1, 2))
    message = "this node has another support with other axes; give both the same angle or normal, or join them"
    report.error_rows(differs, table.at(), message)
    later = rows != leader
    np.logical_or.at(held, leader[later], held[rows[later]])
    np.add.at(springs, leader[later], springs[rows[later]])
    return np.asarray(rows[~later])


def _pushes_only(table: Table, node: Ints, acts: Bools, geometry: Geometry, values: Values) -> Bools:
    """For each node."""
    pushes = np.zeros(len(geometry.reached), bool)
    if "only" not in table.names:
        return pushes
    signs, codes = values.words(table, "only", only_sign, 0)
    sign = np.array(signs)[codes]
    refuse = partial(values.report.error_rows, place=table.at("only"))
    refuse(sign > 0, message="a support can be 'only: compression', but not tension; use a bar with 'only: tension'")
    if geometry.up is None:
        refuse(sign < 0, message=f"only acts along the up direction, but {NO_UP}; add that")
        return pushes
    upward, axis = acts[:, geometry.up] & (node >= 0), "xyz"[geometry.up]
    message = f"only acts along the support's up axis, which this row leaves free; restrain u{axis}, or give k{axis}"
    refuse((sign < 0) & ~upward & (node >= 0), message=message)
    pushes[node[(sign < 0) & upward]] = True
    message = "another support of this node has 'only: compression', but this one also pulls; make them agree"
    refuse(upward & pushes[node] & (sign == 0), message=message)
    return pushes


def _axes(table: Table, acts: Bools, geometry: Geometry, values: Values) -> tuple[Floats, Bools]:
    report = values.report
    axes = _GLOBAL_AXES.repeat(table.size, axis=0)
    if "angle" in table.names:
        angle = np.nan_to_num(values.numbers(table, "angle"))
        if geometry.dimension != 2:
            remedy = "give its normal as nx, ny and nz" if geometry.dimension == 3 else "use a plane truss or frame"
            report.error_rows(angle != 0, table.at("angle"), f"a support of a {geometry.kind} has no angle; {remedy}")
        cosine, sine = cosine_and_sine(angle)
        axes[:, 0, 0], axes[:, 0, 1], axes[:, 1, 0], axes[:, 1, 1] = cosine, sine, 0 - sine, cosine
    names = ("nx", "ny", "nz")
    if table.names.keys().isdisjoint(names):
        return axes, np.zeros(table.size, bool)
    given = np.column_stack([table.given(name) for name in names])
    normal = np.where(given, np.column_stack([values.numbers(table, name) for name in names]), 0.0)
    size = np.abs(normal).max(axis=1)
    has_normal = size > 0
    if geometry.dimension != 3:
        message = f"a support of a {geometry.kind} has no normal nx, ny, nz; in 2D, give its angle"
        report.error_rows(has_normal, table.at(), message)
        return axes, np.zeros(table.size, bool)
    up = geometry.up or 0
    sideways = np.delete(acts, [up, up + 3], axis=1).any(axis=1)
    message = "the normal nx, ny, nz is zero; give it a direction, or leave it out"
    report.error_rows(given.any(axis=1) & (size == 0) & acts[:, up] & ~sideways, table.at(), message)
    report.error_rows(has_normal & sideways, table.at(), only_the_normal(up))
    rows = np.flatnonzero(has_normal)
    axes[rows] = axes_around(normal[rows] / size[rows, None], up)
    return axes, has_normal


def only_the_normal(up: int) -> str:
    axis = "xyz"[up]
    return (
        f"the normal nx, ny, nz is this support's {axis} axis and the only one defined, so nothing can act along"
        f" another; use roller, u{axis} or k{axis}, or remove the normal"
    )


def axes_around(normals: Floats, up: int) -> Floats:
    """Right-handed axes whose row `up` is the normal. The other two are arbitrary, and nothing acts along them."""
    normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    order = np.array([(up + 1) % 3, (up + 2) % 3, up])
    least: Ints = order[(normals[:, order] ** 2).argmin(axis=1)]
    second = np.cross(normals, np.eye(3)[least])
    second /= np.linalg.norm(second, axis=1, keepdims=True)
    axes = np.empty((len(normals), 3, 3), normals.dtype)
    axes[:, order] = np.stack([np.cross(second, normals), second, normals], axis=1)
    return axes
