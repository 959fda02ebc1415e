"""A structure and its loads as frozen arrays. It knows no files and no solver.

Every vector has all its components, whatever the kind of structure: three for a position, six (`DOFS`) for a
movement or a force. Those that the structure lacks are zero. Values are in one consistent set of units: the
model's `length` and `force`, and radians.

It imports only `errors` and `messages`.
"""

from trussfe.model.arrays import Bools, Floats, Ints, Places
from trussfe.model.axes import local_axes
from trussfe.model.cases import Case, CaseKind, Cases
from trussfe.model.grid import GridLines
from trussfe.model.load_code import LoadCode
from trussfe.model.loads import POSITION_ROUND_OFF, DistributedLoads, Loads, NodeLoads, PointLoads, SelfStrains
from trussfe.model.members import Members
from trussfe.model.patterns import fits_pattern, matching
from trussfe.model.sections import Material, Section, Shape
from trussfe.model.structure import (
    DOFS,
    FORCES,
    FORMAT,
    Bound,
    Diaphragms,
    Limit,
    Model,
    Nodes,
    Supports,
    dofs_of,
    kind_name,
)
from trussfe.model.units import QUANTITY_OF, Units

__all__ = [
    "DOFS",
    "FORCES",
    "FORMAT",
    "POSITION_ROUND_OFF",
    "QUANTITY_OF",
    "Bools",
    "Bound",
    "Case",
    "CaseKind",
    "Cases",
    "Diaphragms",
    "DistributedLoads",
    "Floats",
    "GridLines",
    "Ints",
    "Limit",
    "LoadCode",
    "Loads",
    "Material",
    "Members",
    "Model",
    "NodeLoads",
    "Nodes",
    "Places",
    "PointLoads",
    "Section",
    "SelfStrains",
    "Shape",
    "Supports",
    "Units",
    "dofs_of",
    "fits_pattern",
    "kind_name",
    "local_axes",
    "matching",
]
