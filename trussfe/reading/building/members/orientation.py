"""How members are turned about their own axes: `roll` and `toward`."""

from typing import NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats, Ints, Members
from trussfe.model.axes import VERTICAL_SINE
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.tables.cells import repeated
from trussfe.reading.tables.report import quoted

SWAPPED_AXES = MessageKind(
    "swapped-axes", "warning", "A section is stronger about local y than about local z, so its axes may be swapped."
)


def _axis_words() -> dict[str, Floats]:
    """`x`, `+x`, `-x` and so on, as unit vectors."""
    words = {}
    for axis, direction in zip("xyz", np.eye(3), strict=True):
        words[axis] = direction
        words[f"+{axis}"] = direction
        words[f"-{axis}"] = -direction
    return words


_AXES = _axis_words()


class Turning(NamedTuple):
    roll: Floats  # NaN where the member says nothing of how it is turned
    toward: Floats  # as in `Members`


def read_turning(columns: MemberColumns, is_bar: Bools, has_one_flange: Bools) -> Turning:
    """A member's own `roll` or `toward` wins over a default of the other. In a plane, a tee may be turned over."""
    table = columns.table
    roll = columns.numbers("roll")
    unaimed = repeated(0.0, table.size, 3)
    if not columns.has("roll") and not columns.has("toward"):
        return Turning(roll, unaimed)
    is_rolled = np.abs(roll) > 0
    is_aimed = table.given("toward") | ("toward" in columns.defaults.names)
    if columns.geometry.dimension < 3:
        is_turned_over = has_one_flange & np.isclose(np.abs(roll), np.pi, rtol=1e-4)
        _refuse_in_plane(columns, "roll", is_rolled & ~is_turned_over)
        _refuse_in_plane(columns, "toward", is_aimed)
        return Turning(roll, unaimed)
    if not columns.has("toward"):
        return Turning(roll, unaimed)
    own_roll = table.given("roll")
    own_toward = table.given("toward")
    is_aimed = is_aimed & ~is_bar & (own_toward | ~own_roll)
    has_both = is_aimed & is_rolled & (own_roll == own_toward)
    columns.refuse("toward", has_both, "roll and toward both say how the section is turned; keep one")
    return Turning(np.where(is_aimed, 0.0, roll), _toward(columns, is_aimed))


def _refuse_in_plane(columns: MemberColumns, name: str, given: Bools) -> None:
    remedy = f"remove it, and give the I and the {STRESS_MODULUS_Z} of the axis that it bends about"
    columns.refuse(name, given, f"{name} has no meaning in a {columns.geometry.kind}; {remedy}")


def aimed_nodes(columns: MemberColumns) -> Ints:
    """For each member, the node that its `toward` names, or -1."""
    targets, target = _targets_of_toward(columns)
    return np.where(target < targets.count, target, -1)


def _targets_of_toward(columns: MemberColumns) -> tuple[Ids, Ints]:
    """The nodes and then the axes, and which of them each member names; -1 for none."""
    targets = Ids("node", columns.geometry.nodes.cells, list(_AXES))
    return targets, targets.referred(columns.table, columns.defaults, "toward", columns.report)


def _toward(columns: MemberColumns, is_aimed: Bools) -> Floats:
    """The direction from each member's start to the node that it names, or that of the axis."""
    geometry = columns.geometry
    table = columns.table
    targets, target = _targets_of_toward(columns)
    is_aimed = is_aimed & (target >= 0)
    is_node = target < targets.count
    points = np.concatenate([geometry.coordinates, list(_AXES.values())])[target]
    starts = geometry.coordinates[geometry.ends[:, 0]]
    toward = np.where(is_node[:, None], points - starts, points)

    def lies_along(row: int) -> str:
        return (
            f"toward {quoted(targets.names[target[row]])} lies along member {quoted(geometry.members.names[row])}, "
            "so local y cannot point to it; give this member a node or an axis that is to one side of it"
        )

    across = np.linalg.norm(np.cross(geometry.directions(np.arange(table.size)), toward), axis=1)
    is_parallel = across <= VERTICAL_SINE * np.linalg.norm(toward, axis=1)
    columns.refuse("toward", is_aimed & is_parallel, lies_along)
    return np.where(is_aimed[:, None], toward, 0.0)


def refuse_angles_in_plane(columns: MemberColumns, members: Members) -> None:
    if columns.geometry.dimension < 3 and members.has_unsymmetric_shapes:
        columns.refuse_members(
            members.section_turns != 0,
            "is an angle, which bends sideways too, so in a plane model it can only be a bar; give it 'type: bar', or "
            "use a space frame; if it is held sideways all along, type its A, I and Wel_z in place of its section",
        )


def check_strong_axis(columns: MemberColumns, members: Members, turning: Turning) -> None:
    """Judges only typed properties, since a shape that is wider than it is deep is meant to be."""
    is_judged = ~members.is_bar & np.isnan(turning.roll) & (members.shape < 0)
    stiffer = is_judged & (members.EIy > members.EIz) & np.isfinite(members.EIy)
    stronger = is_judged & (members.Wy > 1.5 * members.Wz) & ~(members.EIy >= members.EIz)
    is_plastic_swapped = is_judged & (members.properties["Wpl_y"] > 1.5 * members.properties["Wpl_z"])
    is_plastic_swapped &= ~(members.EIy >= members.EIz)
    if stiffer.any():
        place, names = columns.named(stiffer)
        doubt = f"Iy exceeds Iz in {names}, but here Iz resists gravity"
    elif stronger.any():
        place, names = columns.named(stronger)
        doubt = f"{STRESS_MODULUS_Y} exceeds {STRESS_MODULUS_Z} in {names}, but here {STRESS_MODULUS_Z} goes with I"
    elif is_plastic_swapped.any():
        place, names = columns.named(is_plastic_swapped)
        doubt = f"Wpl_y exceeds Wpl_z in {names}, but here Wpl_z goes with I"
    else:
        return
    text = f"{doubt}, and European tables name the axes the other way round; swap them, or give roll: 0"
    columns.report.add(SWAPPED_AXES, place, text)
