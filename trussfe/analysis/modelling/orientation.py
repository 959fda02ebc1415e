"""Sections and weights that point another way than a space model's author is likely to think."""

import numpy as np

from trussfe.analysis.modelling.wording import others
from trussfe.elements.geometry import Geometry
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.axes import VERTICAL_SINE
from trussfe.numerics.arrays import norms

LEANING_SINE = 0.035  # 2 degrees; a column that leans more is meant to
LEAST_TURN = 5  # degrees
LEVEL = 1e-3  # of the model's size
Y, Z = 1, 2

COLUMN_OUT_OF_PLUMB = MessageKind(
    "column-out-of-plumb",
    "warning",
    "A column leans slightly, which turns its section away from that of a plumb column.",
)
Y_SEEMS_UP = MessageKind(
    "y-seems-up", "warning", "A space model seems to be built with y up, but z is up unless it says otherwise."
)


def orientation_warnings(geometry: Geometry) -> list[Message]:
    return _y_is_up(geometry) + _leaning_columns(geometry) if geometry.model.dimension == 3 else []


def _leaning_columns(geometry: Geometry) -> list[Message]:
    """Local y of a plumb column is global x. In any other member it points upwards, and so against the lean."""
    model, members = geometry.model, geometry.model.members
    if not len(geometry.beams):
        return []
    leans = np.delete(geometry.directions[geometry.beams], model.up, axis=1)
    sines = norms(leans)
    leaning = np.flatnonzero((sines >= VERTICAL_SINE) & (sines < LEANING_SINE))
    if not len(leaning):
        return []
    columns, sines = geometry.beams[leaning], sines[leaning]
    rising = np.sign(geometry.directions[columns, model.up])
    turns = np.degrees(np.arccos((-rising * leans[leaning, 0] / sines).clip(-1, 1)))
    # Half a turn leaves a section as stiff as it was, but reverses what is given in its local axes.
    matters = _has_local_loads(model)[columns] & (turns > LEAST_TURN)
    matters |= _differs_by_plane(model, columns) & (np.minimum(turns, 180 - turns) > LEAST_TURN)
    found = np.flatnonzero(matters & ~members.toward[columns].any(axis=1))
    if not len(found):
        return []
    column = columns[found[0]]
    remedy = "give it `toward` in place of `roll`" if members.roll[column] else "give it `toward: x`"
    return [
        Message(
            COLUMN_OUT_OF_PLUMB,
            f"member {members.ids[column]} is out of plumb by 1 in {1 / sines[found[0]]:.0f}, "
            f"which turns its section by {turns[found[0]]:.0f} degrees from that of a plumb column; correct its "
            f"coordinates, or {remedy} to say where its local y points" + others("member", members.ids, columns[found]),
            members.places[column],
        )
    ]


def _differs_by_plane(model: Model, rows: Ints) -> Bools:
    """Whether each of these members acts differently in its two planes of bending."""
    members = model.members
    pairs = [(members.EIy, members.EIz), (members.GAy, members.GAz), (members.Wy, members.Wz)]
    for end in range(2):
        freed, springs = members.releases[:, end], members.end_springs[:, end]
        pairs += [(freed[:, 1], freed[:, 2]), (freed[:, 4], freed[:, 5]), (springs[:, 0], springs[:, 1])]
    differs: Bools = np.any([(y[rows] > 1.01 * z[rows]) | (z[rows] > 1.01 * y[rows]) for y, z in pairs], axis=0)
    return differs


def _has_local_loads(model: Model) -> Bools:
    """For each member, whether a load across it is given in its own axes."""
    spread, points, strains = model.loads.distributed, model.loads.points, model.loads.strains
    loaded = np.zeros(len(model.members.ids), dtype=bool)
    loaded[spread.member[spread.local & spread.intensity[:, :, 1:].any(axis=(1, 2))]] = True
    loaded[points.member[points.local & points.values[:, [1, 2, 4, 5]].any(axis=1)]] = True
    loaded[strains.member[strains.gradient.any(axis=1)]] = True
    return loaded


def _y_is_up(geometry: Geometry) -> list[Message]:
    model = geometry.model
    has_weight = model.loads.self_weight.any()
    if model.up_is_stated or not (len(geometry.beams) or has_weight):
        return []
    if not (sign := _sign_of_y_up(geometry)):
        return []
    effects = ["its beams lie on their sides"] if len(geometry.beams) else []
    effects += ["its own weight acts along -z"] if has_weight else []
    return [
        Message(
            Y_SEEMS_UP,
            f"this {model.kind} seems to be built with y up, since {sign}; but z is up unless the "
            f"model says otherwise, so {' and '.join(effects)}; add the setting `up: y`, or `up: z` if that is meant",
            model.nodes.places[0],
        )
    ]


def _sign_of_y_up(geometry: Geometry) -> str:
    """What shows that y is up, if anything plainly does."""
    model, level = geometry.model, LEVEL * geometry.extent
    points = model.nodes.coordinates[geometry.reached]
    feet = model.nodes.coordinates[model.supports.node]
    if not len(feet):
        return ""
    lowest, is_deep = points.min(axis=0), np.ptp(points, axis=0) > level
    stands = is_deep & (feet.max(axis=0) <= lowest + level)
    if stands[Z] or is_deep.sum() < 2:  # a single line of members has no up of its own
        return ""
    forces = _global_forces(model)
    downward, gross = -forces.sum(axis=0), np.abs(forces).sum(axis=0)
    has_footprint = (np.ptp(feet, axis=0) > level).sum() == 2
    if stands[Y] and (downward[Y] > gross[Z] or (has_footprint and downward[Z] <= 0)):
        return "all its supports are at its lowest y"
    if downward[Y] > gross[0] and not (gross[Z] or model.loads.self_weight.any()):
        return "its loads point along -y and none along z"
    return ""


def _global_forces(model: Model) -> Floats:
    """(loads, 3): the resultant of each load that is given in global axes."""
    spread, points = model.loads.distributed, model.loads.points
    resultants = spread.intensity.mean(axis=1) * np.diff(spread.span)
    return np.vstack([model.loads.forces.values[:, :3], resultants[~spread.local], points.values[~points.local, :3]])
