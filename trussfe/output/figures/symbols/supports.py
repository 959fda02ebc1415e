"""Which symbol each support gets, and which way it faces."""

import numpy as np

from trussfe.model import DOFS, Bools, Floats, Ints, Model
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.lettering import SMALL
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import GREY, SUPPORTS, Pen, compound_unit
from trussfe.output.figures.scene import RZ, TRANSLATIONS, UY, Scene, is_rotation
from trussfe.output.figures.symbols.arrows import END_ON
from trussfe.output.figures.symbols.support_symbol import OUTLINES, OUTLINES_IN_WORDS, SupportSymbol

MOST_DETAILED = 60
DOWN = np.array([0.0, -1.0])


def support_kinds(model: Model) -> Ints:
    """For each support, an index into `OUTLINES`."""
    held = model.supports.held
    stays = held[:, _translations(model)].all(axis=1)
    has_springs = model.supports.springs[:, _translations(model)].any(axis=1)
    names = list(OUTLINES)
    kinds = np.where(has_springs, names.index("sprung"), names.index("sliding"))
    kinds[stays] = names.index("pinned")
    if _rotations(model):
        kinds[stays & held[:, _rotations(model)].all(axis=1)] = names.index("fixed")
    return kinds


def draw_supports(
    scene: Scene, canvas: Canvas, colour: str = GREY, described: bool = False, moves: Floats | None = None
) -> None:
    """`described` adds what a symbol cannot say. `moves` is (nodes, 6), magnified: a support goes with its node."""
    model = scene.model
    if model.members.foundation is not None:
        from trussfe.output.figures.symbols.beds import draw_beds

        draw_beds(scene, canvas, colour, described)
    supports = model.supports
    moves = np.zeros((len(supports.node), 6)) if moves is None else moves[supports.node]
    shifts = _shifts(scene, moves)
    points = scene.nodes[supports.node] + shifts
    is_shown = scene.shown_nodes[supports.node]
    if is_shown.sum() > MOST_DETAILED:
        kinds = np.where(is_shown, support_kinds(model), -1)
        for kind, outline in enumerate(OUTLINES.values()):
            canvas.draw(points[kinds == kind, None] + 2 * np.array(outline), Pen(colour, 0.6, SUPPORTS))
        if described:
            canvas.notes.append(f"Supports are simplified: {OUTLINES_IN_WORDS}.")
        return
    present = np.isin(DOFS, model.dof_names)
    for row in np.flatnonzero(is_shown).tolist():
        node = supports.node[row]
        point = points[row]
        held = supports.held[row] & present
        tilt = moves[row, RZ] if model.dimension < 3 and supports.held[row, RZ] else 0.0
        draw_restraint(scene, canvas, node, held, supports.axes[row], colour, shifts[row], tilt)
        _draw_springs(scene, canvas, row, point, shifts[row], colour)
        if described:
            for text in _remarks(model, canvas, row):
                canvas.label(text, around(point, ring(-20), 13) + around(point, DOWN, 28), colour, SMALL)


def draw_restraint(
    scene: Scene,
    canvas: Canvas,
    node: int,
    held: Bools,
    axes: Floats,
    colour: str,
    shift: Floats | float = 0.0,
    tilt: float = 0.0,
) -> None:
    """`held` has one value for each of `DOFS`. `shift` and `tilt`, in points and radians, are those of a settlement."""
    model = scene.model
    point = scene.nodes[node] + shift
    size = float(np.clip(scene.typical / 45, 0.65, 1))
    outward = scene.outward[node]

    def on_clear_side(sides: Floats) -> SupportSymbol:
        side = _clear_side(canvas, point, sides) if scene.labelled else sides[0]
        return SupportSymbol(canvas, point, side, colour, size)

    def facing_away(sides: Floats) -> SupportSymbol:
        side = sides[np.argmax((sides @ (outward + 0.1 * DOWN)).round(6))]
        return SupportSymbol(canvas, point, unit(side + tilt * left_of(side)), colour, size)

    stays = held[_translations(model)].all()
    is_guided = held[_translations(model)].any()
    is_clamped = bool(_rotations(model)) and held[_rotations(model)].all()
    is_beam = model.type == "beam"
    ends_a_line = scene.is_axial and abs(outward[0]) > 0.5 and _is_at_end(scene, node)
    sides = _sides(scene, axes[[1, 0]]) if model.dimension < 3 else ring([-90, 90, 180, 0])

    if stays and (is_clamped or ends_a_line):
        facing_away(sides).wall()
        return
    if stays and not (is_beam and _rolls(scene, node)):
        on_clear_side(sides[:1] if model.dimension == 1 else sides).pin()
    elif is_clamped and model.dimension < 3 and (is_guided or (is_beam and _is_at_end(scene, node))):
        held_axis = 1 if held[UY] else 0
        facing_away(_sides(scene, axes[[held_axis]])).slider()
        return
    elif is_beam and held[UY]:
        on_clear_side(sides[:1]).roller()
    else:
        for axis in np.flatnonzero(held[TRANSLATIONS]):
            on_clear_side(_sides(scene, axes[[axis]])).roller()
    if held[_rotations(model)].any():
        SupportSymbol(canvas, point, DOWN, colour, size).clamp()


def _translations(model: Model) -> list[int]:
    return [dof for dof in model.dofs if not is_rotation(dof)]


def _rotations(model: Model) -> list[int]:
    return [dof for dof in model.dofs if is_rotation(dof)]


def _shifts(scene: Scene, moves: Floats) -> Floats:
    """How far each support moves on the paper. One that only pushes stays behind when its node lifts."""
    supports = scene.model.supports
    up = supports.axes[:, scene.model.up]
    rise = np.einsum("si,si->s", moves[:, TRANSLATIONS], up).clip(0)
    lift = np.where(supports.pushes_only, rise, 0)[:, None] * up
    return (moves[:, TRANSLATIONS] - lift) @ scene.camera * scene.scale


def _draw_springs(scene: Scene, canvas: Canvas, row: int, point: Floats, shift: Floats, colour: str) -> None:
    supports = scene.model.supports
    for dof in scene.model.dofs:
        if not supports.springs[row, dof]:
            continue
        if is_rotation(dof):
            side = _clear_side(canvas, point, ring([-90, 0, 180, -45, -135]))
            SupportSymbol(canvas, point, side, colour).coil()
        else:
            side = _clear_side(canvas, point, _sides(scene, supports.axes[row, [dof]]))
            SupportSymbol(canvas, point, side, colour).spring(squashed=float(shift @ side))


def _remarks(model: Model, canvas: Canvas, row: int) -> list[str]:
    """Stiffnesses, which rotations are restrained in space, and whether it can lift off."""
    supports = model.supports
    remarks = []
    for dof in model.dofs:
        stiffness = supports.springs[row, dof]
        if stiffness:
            label = compound_unit(model.units, "{force}·{length}/rad" if is_rotation(dof) else "{force}/{length}")
            remarks.append(f"k{DOFS[dof].removeprefix('u')} = {canvas.numbering.text(stiffness, label)}")
    fixed = [DOFS[dof] for dof in _rotations(model) if supports.held[row, dof]]
    if model.dimension == 3 and 0 < len(fixed) < 3:
        remarks.append(f"{' '.join(fixed)} fixed")
    if supports.pushes_only[row]:
        remarks.append("can lift off")
    return remarks


def _rolls(scene: Scene, node: int) -> bool:
    """A beam has no axial freedom to tell a pin from a roller. By custom one support holds it, and the rest roll."""
    supports = scene.model.supports
    bears = supports.held[:, UY]
    has_fixed_support = (bears & supports.held[:, RZ]).any()
    has_one_to_the_left = (scene.nodes[supports.node[bears], 0] < scene.nodes[node, 0]).any()
    return bool(has_fixed_support or has_one_to_the_left)


def _is_at_end(scene: Scene, node: int) -> bool:
    return bool(min(scene.nodes[node, 0], scene.size[0] - scene.nodes[node, 0]) < 1e-6)


def _sides(scene: Scene, axes: Floats) -> Floats:
    """Both ways along each axis, on the paper, with the lower or left one first."""
    seen = axes @ scene.camera
    ways = unit(np.where(norms(seen)[:, None] > END_ON, seen, ring(45)))
    points_up = ways @ [0.01, 1] > 0
    ways = np.where(points_up[:, None], -ways, ways)
    return np.stack([ways, -ways], axis=1).reshape(-1, 2)


def _clear_side(canvas: Canvas, point: Floats, sides: Floats) -> Floats:
    """The first side, unless a later one is clearly freer."""
    fans = sides[:, None] + np.array([-0.35, 0, 0.35])[:, None] * left_of(sides)[:, None]
    costs = canvas.clutter(point + 8 * fans, point + 20 * fans).max(axis=1)
    costs[1:] += 7
    return sides[np.argmin(costs)]
