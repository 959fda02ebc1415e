"""Loads per area, as they were given and as they were shared out. The analyses see only the ordinary loads."""

from dataclasses import dataclass

from trussfe.model.arrays import Floats, Ints
from trussfe.model.loads import DistributedLoads, NodeLoads, PointLoads


@dataclass(frozen=True, eq=False)
class Tributaries:
    """The area that each carrier takes. Rows of loads on one surface share this."""

    area: float  # that is covered
    members: Ints
    areas: Floats  # of each of `members`
    patches: Floats  # (patches, 4, 3): the covered area in convex pieces, for a picture
    nearest: Ints  # the member that takes most from each patch


@dataclass(frozen=True, eq=False)
class SurfaceLoad:
    case: int  # indexes `Loads.cases`
    row: int  # in the table of loads, as it was typed
    place: str
    name: str  # what was typed under `surface`
    spanning: str
    pressure: Floats  # (3,): force per true area, in global axes
    tributaries: Tributaries
    corners: Ints  # the nodes that its outline names
    # What it became. These rows are in the tables of `Loads` too.
    distributed: DistributedLoads
    points: PointLoads
    forces: NodeLoads
