"""Sections and weights that point another way than a space model's author is likely to think."""

import numpy as np

from trussfe.analysis.modelling.wording import others
from trussfe.elements.geometry import Geometry
from trussfe.messages import Message, MessageKind
from trussfe.model import DOFS, Bools, Floats, Ints, Model
from trussfe.model.axes import VERTICAL_SINE
from trussfe.numerics.arrays import norms

LEANING_SINE = 0.035  # 2 degrees; a column that leans more is meant to
LEAST_TURN = 5  # degrees
LEVEL = 1e-3  # of the model's size
X, Y, Z = range(3)
UY, UZ, RY, RZ = (DOFS.index(name) for name in ("uy", "uz", "ry", "rz"))

COLUMN_OUT_OF_PLUMB = MessageKind(
    "column-out-of-plumb",
    "warning",
    "A column leans slightly, which turns its section away from that of a plumb column.",
)
Y_SEEMS_UP = MessageKind(
    "y-seems-up", "warning", "A space model seems to be built with y up, but z is up unless it says otherwise."
)


def orientation_warnings(geometry: Geometry) -> list[Message]:
    if geometry.model.dimension < 3:
        return []
    return _y_is_up(geometry) + _leaning_columns(geometry)


def _leaning_columns(geometry: Geometry) -> list[Message]:
    """Local y of a plumb column is global x. In any other member it points upwards, and so against the lean."""
    model = geometry.model
    members = model.members
    sines = norms(np.delete(geometry.directions[geometry.beams], model.up, axis=1))
    leans_slightly = (sines >= VERTICAL_SINE) & (sines < LEANING_SINE)
    if not leans_slightly.any():
        return []
    columns = geometry.beams[leans_slightly]
    sines = sines[leans_slightly]
    directions = geometry.directions[columns]
    first_level_axis = Y if model.up == X else X
    cosines_of_turn = -np.sign(directions[:, model.up]) * directions[:, first_level_axis] / sines
    turns = np.degrees(np.arccos(cosines_of_turn.clip(-1, 1)))

    # Half a turn leaves a section as stiff as it was, but reverses what is given in its local axes.
    changes_loads = has_local_loads(model)[columns] & (turns > LEAST_TURN)
    changes_stiffness = _differs_by_plane(model, columns) & (np.minimum(turns, 180 - turns) > LEAST_TURN)
    is_stated = members.toward[columns].any(axis=1)
    found = np.flatnonzero((changes_loads | changes_stiffness) & ~is_stated)
    if not len(found):
        return []

    first = found[0]
    column = columns[first]
    remedy = "give it `toward` in place of `roll`" if members.roll[column] else "give it `toward: x`"
    text = (
        f"member {members.ids[column]} is out of plumb by 1 in {1 / sines[first]:.0f}, which turns its section by "
        f"{turns[first]:.0f} degrees from that of a plumb column; correct its coordinates, or {remedy} to say where "
        "its local y points"
    )
    return [Message(COLUMN_OUT_OF_PLUMB, text + others("member", members.ids, columns[found]), members.places[column])]


def _differs_by_plane(model: Model, rows: Ints) -> Bools:
    """Whether each of these members acts differently in its two planes of bending."""
    members = model.members
    releases = members.releases[rows]
    springs = members.end_springs[rows]
    differs = _differ(members.EIy[rows], members.EIz[rows])
    differs |= _differ(members.GAy[rows], members.GAz[rows])
    differs |= _differ(members.Wy[rows], members.Wz[rows])
    differs |= members.is_tapered[rows] & ~members.is_round[rows]
    differs |= _differ(springs[:, :, 0], springs[:, :, 1]).any(axis=1)
    differs |= (releases[:, :, [UY, RY]] != releases[:, :, [UZ, RZ]]).any(axis=(1, 2))
    return differs


def _differ(one: Floats, other: Floats) -> Bools:
    return (one > 1.01 * other) | (other > 1.01 * one)


def has_local_loads(model: Model) -> Bools:
    """For each member, whether a load across it is given in its own axes."""
    spread = model.loads.distributed
    points = model.loads.points
    strains = model.loads.strains
    is_loaded = np.zeros(len(model.members.ids), dtype=bool)
    is_loaded[spread.member[spread.local & spread.intensity[:, :, [Y, Z]].any(axis=(1, 2))]] = True
    is_loaded[points.member[points.local & points.values[:, [UY, UZ, RY, RZ]].any(axis=1)]] = True
    is_loaded[strains.member[strains.gradient.any(axis=1)]] = True
    return is_loaded


def _y_is_up(geometry: Geometry) -> list[Message]:
    model = geometry.model
    effects = []
    if len(geometry.beams):
        effects.append("its beams lie on their sides")
    if model.loads.self_weight.any():
        effects.append("its own weight acts along -z")
    if model.up_is_stated or not effects:
        return []
    evidence = _evidence_of_y_up(geometry)
    if evidence is None:
        return []
    text = (
        f"this {model.kind} seems to be built with y up, since {evidence}; but z is up unless the model says "
        f"otherwise, so {' and '.join(effects)}; add the setting `up: y`, or `up: z` if that is meant"
    )
    return [Message(Y_SEEMS_UP, text, model.nodes.places[0])]


def _evidence_of_y_up(geometry: Geometry) -> str | None:
    """What shows that y is up, if anything plainly does."""
    model = geometry.model
    feet = model.nodes.coordinates[model.supports.node]
    if not len(feet):
        return None
    tolerance = LEVEL * geometry.extent
    points = model.nodes.coordinates[geometry.reached]
    is_deep = np.ptp(points, axis=0) > tolerance  # these two are by axis
    stands_on_feet = is_deep & (feet.max(axis=0) <= points.min(axis=0) + tolerance)
    if stands_on_feet[Z] or np.count_nonzero(is_deep) < 2:  # a single line of members has no up of its own
        return None

    forces = _global_forces(model)
    downward = -forces.sum(axis=0)
    gross = np.abs(forces).sum(axis=0)
    has_footprint = np.count_nonzero(np.ptp(feet, axis=0) > tolerance) == 2
    loads_agree = downward[Y] > gross[Z] or (has_footprint and downward[Z] <= 0)
    if stands_on_feet[Y] and loads_agree:
        return "all its supports are at its lowest y"
    has_load_along_z = gross[Z] or model.loads.self_weight.any()
    if downward[Y] > gross[X] and not has_load_along_z:
        return "its loads point along -y and none along z"
    return None


def _global_forces(model: Model) -> Floats:
    """(loads, 3): the resultant of each load that is given in global axes."""
    spread = model.loads.distributed
    points = model.loads.points
    resultants = spread.intensity.mean(axis=1) * np.diff(spread.span)
    return np.vstack([model.loads.forces.values[:, :3], resultants[~spread.local], points.values[~points.local, :3]])
