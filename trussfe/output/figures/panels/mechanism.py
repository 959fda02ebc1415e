"""How a mechanism moves, and what would stop it."""

import numpy as np

from trussfe.analysis.stability.mechanisms import Mechanism
from trussfe.analysis.stability.repairs import describe_repair
from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import listed
from trussfe.model import DOFS, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, CLEAR, COMPRESSION, FAINT, GREY, INK, MEMBERS, REACTION, Pen
from trussfe.output.figures.scene import ROTATIONS, TRANSLATIONS, Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.arrows import Arrow, draw_arrows, place_arrow
from trussfe.output.figures.symbols.joints import PaperPose, draw_joints
from trussfe.output.figures.symbols.moved import all_dofs, drop
from trussfe.output.figures.symbols.names import name_all_nodes, name_nodes, thinned
from trussfe.output.figures.symbols.structure import BAR, BEAM, draw_diaphragms, draw_ghost, draw_members
from trussfe.output.figures.symbols.supports import draw_restraint, draw_supports

MOST_MODES = 6
MOST_MARKED = 24  # nodes


def modes_drawn(scene: Scene, found: Stability) -> int:
    return min(len(found.modes), MOST_MODES // 2 if scene.crowded else MOST_MODES)


def fix_line(found: Stability) -> str:
    return f"{found.promise}: {listed([describe_repair(repair) for repair in found.fix], 6)}."


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    found = subject.outcome
    assert isinstance(found, Stability)
    case = subject.cases[0] if subject.cases else 0
    modes = [mode_panel(scene, found, index, case) for index in range(modes_drawn(scene, found))]
    return [[canvas] for canvas in (*modes, fix_panel(scene, found))]


def travel(scene: Scene, found: Stability, mode: Mechanism, case: int) -> Floats:
    """(nodes, 6), large enough to see and small enough to pass for a rigid motion."""
    moves = np.zeros((len(scene.nodes), 6))
    moves[mode.nodes] = all_dofs(scene, mode.movements) * _sense(found, mode, case)
    at_ends = scene.geometry.end_movements(moves[:, scene.model.dofs], np.arange(len(scene.members)))
    farthest = max(norms(moves[:, TRANSLATIONS]).max(), norms(at_ends[..., TRANSLATIONS]).max())
    return moves * scene.amplitude(26) / scene.scale / (farthest or 1)


def _sense(found: Stability, mode: Mechanism, case: int) -> float:
    """A mode can go either way. This is the way that `case` pushes it, or else the first case that does."""
    system = found.system
    works = np.einsum("cnd,nd->c", system.by_node(system.f)[:, mode.nodes], mode.movements)
    works[~np.isin(system.model.loads.cases, mode.driven_by)] = 0
    for work in system.model.cases[case].factors @ works, *works:
        if work:
            return float(np.sign(work))
    return 1.0


def mode_panel(scene: Scene, found: Stability, index: int, case: int) -> Canvas:
    mode = found.modes[index]
    canvas = scene.canvas(_mode_title(found, index))
    # Only the sentence on a linkage gives directions, and they are those of the other way.
    is_reversed = mode.cause == "linkage" and _sense(found, mode, case) < 0
    canvas.notes.append("An internal linkage." if is_reversed else mode.text)
    if mode.driven_by:
        canvas.notes.append("It is drawn moving the way that the loads push it.")

    moves = travel(scene, found, mode, case)
    shifts = moves[:, TRANSLATIONS] @ scene.camera * scene.scale
    pose = PaperPose.straight(scene.nodes + shifts + drop(scene), scene.members + scene.end_shifts(moves) + drop(scene))
    draw_ghost(scene, canvas)
    _draw_moved_members(scene, canvas, mode, pose.members)
    draw_diaphragms(scene, canvas, pose.nodes)
    draw_supports(scene, canvas, moves=moves)
    draw_joints(scene, canvas, COMPRESSION, pose)

    farthest_first = mode.nodes[np.argsort(-norms(shifts[mode.nodes]).round(6), kind="stable")]
    marked = thinned(farthest_first[scene.shown_nodes[farthest_first]], MOST_MARKED)
    far = marked[norms(shifts[marked]) > 7]
    short_of_the_joint = shifts[far] * (1 - 2.5 / norms(shifts[far])[:, None])
    draw_arrows(canvas, scene.nodes[far], scene.nodes[far] + short_of_the_joint, INK, 0.7)
    if not moves[:, TRANSLATIONS].any():
        for node in mode.nodes[scene.shown_nodes[mode.nodes]][:MOST_MARKED]:
            place_arrow(scene, canvas, Arrow(scene.nodes[node], moves[node, ROTATIONS], turns=True, colour=COMPRESSION))
    _name_all_or_these(scene, canvas, marked[:6])
    return canvas


def _mode_title(found: Stability, index: int) -> str:
    if found.mechanisms == 1:
        return "Mechanism"
    count = f"{found.mechanisms:,}" if found.count_is_exact else f"about {found.mechanisms:,}"
    return f"Mechanism {index + 1} of {count}"


def _draw_moved_members(scene: Scene, canvas: Canvas, mode: Mechanism, lines: Floats) -> None:
    members = scene.model.members
    moving = np.isin(members.ends, mode.nodes).any(axis=1) & scene.shown_members
    if not scene.crowded:
        canvas.draw(lines[~moving & scene.shown_members], Pen(GREY, BAR * scene.weight))
    weight = scene.weight if moving.sum() > 200 else max(scene.weight, 0.8)
    canvas.draw(lines[moving & members.is_bar], Pen(COMPRESSION, (BAR + 0.3) * weight, MEMBERS + 0.5))
    canvas.draw(lines[moving & ~members.is_bar], Pen(COMPRESSION, BEAM * weight, MEMBERS + 0.5))


def _name_all_or_these(scene: Scene, canvas: Canvas, nodes: Ints) -> None:
    if scene.labelled:
        name_all_nodes(scene, canvas)
    else:
        name_nodes(scene, canvas, nodes)


def fix_panel(scene: Scene, found: Stability) -> Canvas:
    bars, restraints = _repairs(scene, found)
    canvas = scene.canvas("Suggested fix")
    canvas.notes.append(fix_line(found))
    draw_diaphragms(scene, canvas)
    draw_members(scene, canvas, FAINT if scene.crowded else GREY)
    canvas.draw(scene.nodes[bars], Pen(REACTION, 2.4, MEMBERS + 0.5, dashed=scene.typical > 20))
    draw_supports(scene, canvas)
    for node, names in restraints.items():
        draw_restraint(scene, canvas, node, np.isin(DOFS, names), found.system.joint_axes[node], REACTION)
    draw_joints(scene, canvas, GREY)
    for node, names in list(restraints.items())[:MOST_MARKED]:
        canvas.label(f"restrain {' '.join(names)}", around(scene.nodes[node], ring(-90), 20), REACTION)
    if scene.crowded:  # a ring shows where to look
        canvas.dots(scene.nodes[bars].mean(axis=1), 7, Pen(REACTION, 1, ARROWS, CLEAR))
    touched = np.unique(np.array([*restraints, *bars.ravel()], dtype=int))
    _name_all_or_these(scene, canvas, touched[:MOST_MARKED])
    return canvas


def _repairs(scene: Scene, found: Stability) -> tuple[Ints, dict[int, list[str]]]:
    """The two nodes of each bar to add, and by node the directions to restrain."""
    number_of = {name: node for node, name in enumerate(scene.model.nodes.ids)}
    bars = []
    restraints: dict[int, list[str]] = {}
    for repair in found.fix:
        if "member" in repair:
            bars.append([number_of[name] for name in repair["member"]])
        if "support" in repair and scene.shown_nodes[number_of[repair["support"]]]:
            restraints.setdefault(number_of[repair["support"]], []).extend(repair["fix"])
    ends = np.array(bars, dtype=int).reshape(-1, 2)
    return ends[scene.shown_nodes[ends].all(axis=1)], restraints
