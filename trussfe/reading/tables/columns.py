"""The one declaration of the model's tables and columns. It drives the readers, the messages and the JSON Schema."""

from typing import NamedTuple

from trussfe.model import DOFS, FORCES, properties


class Column(NamedTuple):
    name: str
    holds: str  # a key of `units.DIMENSIONS` for a number; otherwise `id`, `word`, `directions`, `flag` or `text`
    meaning: str
    spellings: str = ""  # other names, separated by spaces, in lower case and without punctuation
    several: bool = False  # a cell may name several things, so YAML and JSON may give it as a list

    @property
    def is_number(self) -> bool:
        return self.holds not in ("id", "word", "directions", "flag", "text")


def _property_column(declared: properties.Property) -> Column:
    return Column(declared.name, declared.quantity.name, declared.meaning, declared.spellings)


def _each_axis(name: str, holds: str, meaning: str, spellings: str = "") -> list[Column]:
    """Three columns: `@` stands for x, y and z."""
    return [
        Column(name.replace("@", axis), holds, meaning.replace("@", axis), spellings.replace("@", axis))
        for axis in "xyz"
    ]


SERIALS = ("sno", "slno", "srno")


def _id(nouns: str, meaning: str) -> Column:
    """The column of ids, which may also be headed by one of the `nouns` for what the rows are."""
    return Column("id", "id", meaning, f"{_plurals(nouns)} no nr num number name label tag {' '.join(SERIALS)}")


def _selector(name: str, meaning: str) -> Column:
    """A column that names any number of nodes, members or cases."""
    spellings = {"node": _plurals(_NODE), "member": _plurals(_MEMBER), "case": _CASE}[name]
    return Column(name, "id", meaning, spellings, several=True)


def _plurals(nouns: str) -> str:
    return " ".join(f"{noun} {noun}s" for noun in nouns.split())


def _end(name: str, words: str, marks: str) -> Column:
    """One end of a member. `words` name it alone; `marks`, the first of which is its number, only beside a noun."""
    number = marks.split()[0]
    forms = words.split()
    forms += [stem + number for stem in ("j", "p", "v", "id", "nodeid", "conn")]
    for word in [*words.split(), *marks.split()]:
        forms.append(f"n{word}")
        for noun in [*_NODE.split(), "end"]:
            forms += [noun + word, word + noun]
    return Column(name, "id", f"The node at the member's {name}.", " ".join(forms))


def _fix_flag(dof: str) -> Column:
    """Such as `fix_ux`, which may also be headed `restraint x` or `ux held`."""
    forms = []
    for word in _HOLDS.split():
        for direction in dict.fromkeys([dof, dof.removeprefix("u")]):
            forms += [word + direction, direction + word]
    return Column(f"fix_{dof}", "flag", f"Non-zero or TRUE restrains {dof}.", " ".join(forms))


_NODE = "node joint point vertex nd jt pt"
_MEMBER = "member element elem ele mem mbr bar beam rod edge"
_CASE = "loadcase lc loadpattern pattern"
_FORCES = [
    *_each_axis("f@", "force", "Force along @.", "p@ load@ loads@ @load force@ forces@ @force loadf@ forcef@"),
    *_each_axis("m@", "moment", "Moment about @.", "moment@ @moment"),
]
_SPRINGS = [
    *_each_axis("k@", "force per length", "Spring along the support's @ axis.", "spring@"),
    *_each_axis("kr@", "moment per radian", "Rotational spring about the support's @ axis.", "springr@"),
]
_HOLDS = (
    "fix fixed fixity restraint restraints restrained restrain restr constraint constraints constrained constr support"
    " supports supported supp sup held hold lock locked isfixed"
)
_FLAGS = [
    *_each_axis("R@", "flag", "Non-zero restrains u@; trusses only."),
    *(_fix_flag(dof) for dof in DOFS),
    *_each_axis("free_@", "flag", "0 or FALSE restrains u@.", "freeu@ @free"),
    *_each_axis("free_r@", "flag", "0 or FALSE restrains r@."),
]
_PLACES = "coord coords cord coordinate coordinates pos position loc location node joint"
_FIX = "support supports supporttype restraint restraints constraint constraints fixity"
_PROPERTIES = [_property_column(declared) for declared in properties.PROPERTIES.values()]
_SIZES = [_property_column(declared) for declared in properties.SHAPE_DIMENSIONS.values()]
_SHAPE = [
    Column("shape", "word", "`rectangle`, `circle`, `tube`, `box`, `I`, `channel`, `tee`, `angle` or `double_angle`."),
    *_SIZES,
    *(
        Column(column, "length", f"The value that {name} reaches at the end of a tapered member.")
        for name, column in properties.END_DIMENSIONS.items()
    ),
]
_END_SPRINGS = [
    Column(f"kr{axis}_{end}", "moment per radian", f"A semi-rigid {end}: its stiffness about local {axis}; 0 is a pin.")
    for end in ("start", "end")
    for axis in "yz"
]
_OFFSETS = [
    Column(
        f"offset_{end}",
        "length",
        f"A rigid arm from the node to the member's {end}: `[x, y]` or `[x, y, z]`, in global axes.",
        f"{end}offset",
        several=True,
    )
    for end in ("start", "end")
]
_GROUP = Column("group", "text", "The groups that it is in, separated by spaces.", "groups", several=True)
_SURFACE = [
    Column("surface", "id", "A floor, roof or wall: a place, a group, or the corners of its outline.", several=True),
    Column("spanning", "word", "How a surface passes its load on: along `x`, `y` or `z`, or `both` ways."),
]
_DIRECTION = Column("direction", "word", "1 to 6, or a name such as `x`, `ux` or `fx`.", "dof")
_TABLES = {
    "grid": [
        Column("axis", "word", "`x`, `y` or `z`: the axis that the line crosses."),
        Column("id", "id", "The line's label; its number if absent.", "label name"),
        Column("at", "length", "The line's coordinate."),
    ],
    "nodes": [
        _id(_NODE, "The node's name."),
        *_each_axis("@", "length", "Coordinate along @.", " ".join(f"@{word} {word}@" for word in _PLACES.split())),
        *_FORCES,
        Column("fix", "directions", "As in `supports`.", _FIX),
        *_FLAGS,
        *_SPRINGS,
        Column("mass", "mass", "A mass at the node, for frequencies and earthquakes."),
        Column("mass_moment", "mass moment", "In a diaphragm, the moment of inertia of a mass about the up axis."),
        _GROUP,
    ],
    "members": [
        _id(_MEMBER, "The member's name."),
        _end("start", "start i from begin first near source src initial origin", "1 a 1st left"),
        _end("end", "end j to finish second far target dst final destination", "2 b 2nd right"),
        Column("along", "text", "Makes members on the grid: `x`, `y`, `z`, or a diagonal such as `x+z`.", several=True),
        Column("within", "text", "The places that `along` is kept to, such as `y=0 x<=6`.", several=True),
        Column("material", "id", "A row of `materials`, or a name such as `S355`.", "mat"),
        Column("section", "id", "A row of `sections`, or a name such as `IPE 300`.", "sec sect profile"),
        *_PROPERTIES,
        *_SHAPE,
        Column("type", "word", "`bar` (pinned), `cable`, `beam`, `rigid` or `spring`.", "membertype elementtype"),
        Column("release_start", "directions", "What the start does not carry.", "startrelease releasei"),
        Column("release_end", "directions", "What the end does not carry.", "endrelease releasej"),
        Column("roll", "angle", "Turns local y towards local z."),
        Column("toward", "id", "In 3D, the node or the axis, such as `-x`, that local y points to.", "towards"),
        *_END_SPRINGS,
        *_OFFSETS,
        Column("only", "word", "`tension` or `compression`: the only force that this bar carries."),
        _GROUP,
        Column(
            "mass_per_length",
            "mass per length",
            "A mass that it carries besides its own, for frequencies and earthquakes.",
        ),
        Column(
            "foundation",
            "force per area",
            "An elastic bed along local y: force per length per displacement.",
            "foundationy",
        ),
        Column("foundation_x", "force per area", "An elastic bed along the member's axis."),
        Column("foundation_z", "force per area", "An elastic bed along local z."),
        *_each_axis("k@", "force per length", "Of a spring: its stiffness along global @, or `rigid`."),
        *_each_axis("kr@", "moment per radian", "Of a spring: its stiffness about global @, or `rigid`."),
        Column("buckling_length_major", "length", "For steel design, about local z, in place of what trussfe finds."),
        Column("buckling_length_minor", "length", "For steel design, about local y, in place of what trussfe finds."),
        Column("net_area", "area", "The effective net area, for rupture in tension."),
        Column(
            "unstressed_length",
            "length",
            "Of a cable or a bar: its length with no force.",
            "unstretchedlength unstrainedlength",
        ),
        Column("pretension", "force", "Of a cable or a bar: its force if straight and weightless between its nodes."),
        Column("load_height", "length", "Where its loads act: `top`, `centre`, `bottom`, or a distance along local y."),
    ],
    "materials": [_id("material mat", "The material's name."), *_PROPERTIES],
    "sections": [
        _id("section sec profile", "The section's name."),
        *_PROPERTIES,
        *_SHAPE,
        Column("member", "id", "The members that have this section.", "members", several=True),
    ],
    "supports": [
        _selector("node", "The supported nodes."),
        Column(
            "fix",
            "directions",
            "`pin`, `fixed`, `roller`, `free` or a list of directions.",
            f"{_FIX} type kind condition",
        ),
        *_SPRINGS,
        Column("angle", "angle", "In 2D, turns the support's axes anticlockwise."),
        *_each_axis("n@", "number", "In 3D, the @ component of the support's up axis."),
        Column("only", "word", "`compression`: along its up axis, the support pushes but does not pull."),
        _DIRECTION,
        Column("value", "any", "The settlement along `direction`."),
        *_FLAGS,
    ],
    "loads": [
        Column("case", "id", "The load case; `default` if absent.", _CASE),
        _selector("node", "The loaded nodes."),
        _selector("member", "The loaded members."),
        *_FORCES,
        Column("magnitude", "force", "In 2D, the size of a force."),
        Column("angle", "angle", "The direction of `magnitude`, anticlockwise from +x."),
        _DIRECTION,
        Column("value", "any", "The force or moment along `direction`.", "load"),
        *_each_axis("u@", "displacement", "Settlement along the support's @ axis."),
        *_each_axis("r@", "rotation", "Imposed rotation about the support's @ axis."),
        *_each_axis("w@", "force per length", "Distributed load along @; per area on a surface.", "w@start"),
        *_each_axis("w@_end", "force per length", "The value that w@ reaches at `to`."),
        Column("from", "length", "Where a distributed load begins, from the member's start."),
        Column("to", "length", "Where a distributed load stops, from the member's start."),
        Column("at", "length", "Where a force or moment acts, from the member's start."),
        Column("axes", "word", "`global` (the default), `local` or `projected`."),
        Column("dT", "degrees", "Rise in temperature.", "δt deltat"),
        Column("dT_dy", "degrees per length", "Temperature gradient along local y."),
        Column("dT_dz", "degrees per length", "Temperature gradient along local z."),
        Column("too_long", "displacement", "How much too long the member was made."),
        Column("too_short", "displacement", "How much too short the member was made."),
        Column("self_weight", "number", "Factor on the weight of every member."),
        Column("between", "id", "The nodes at the ends of a run of members, which the load lies on.", several=True),
        *_each_axis("wm@", "moment per length", "Distributed moment about @.", "wm@start"),
        *_each_axis("wm@_end", "moment per length", "The value that wm@ reaches at `to`."),
        *_SURFACE,
    ],
    "moving": [
        Column("case", "id", "The moving case; `moving` if absent.", _CASE),
        Column(
            "path",
            "id",
            "The nodes that the load passes, in order; on a surface, the points of its centre line.",
            several=True,
        ),
        Column("axles", "force", "The downward load of each axle, from the front.", "axle axleloads", several=True),
        Column("spacings", "length", "The distance from each axle to the next.", "spacing", several=True),
        Column("lane", "force per length", "A downward load that acts wherever it makes things worse.", "laneload"),
        *_SURFACE,
        Column("member", "id", "On a surface, the members that carry it.", "members", several=True),
        Column("track", "length", "On a surface, the distance between the two wheels of an axle."),
    ],
    "seismic": [
        Column("case", "id", "The seismic case; `seismic` if absent.", _CASE),
        Column("direction", "word", "The axis along which the ground shakes: `x`, `y` or `z`."),
        Column("spectrum", "number", "Pairs of a period in seconds and an acceleration in g.", several=True),
        Column("damping", "number", "The share of critical damping that the spectrum is for; 0.05 if absent."),
        Column("rule", "word", "How the modes are combined: `CQC` (the default) or `SRSS`."),
        Column("modes", "number", "How many modes to use; if absent, enough for 90% of the mass."),
    ],
    "cases": [
        Column("case", "id", "The load cases that the row describes.", f"{_CASE} id name", several=True),
        Column("kind", "word", "What kind of load it is, such as `dead`, `live`, `snow` or `wind`."),
        Column("exclusive", "text", "Cases with the same word here never act together."),
        Column("reversible", "flag", "If true, the case also acts with the opposite sign."),
        *(Column(f"psi{number}", "number", "In place of EN 1990's.", f"ψ{number}") for number in range(3)),
    ],
    "combinations": [
        _id("combination combo", "The combination's name."),
        Column("case", "id", "A load case, or `sway_x`, `sway_y` or `sway_z`.", _CASE),
        Column("factor", "number", "Its factor."),
    ],
    "limits": [
        Column("of", "word", "The result that is limited."),
        Column("min", "result", "The least value allowed, with its sign.", "minimum"),
        Column("max", "result", "The greatest magnitude allowed; beside `min`, the greatest value.", "maximum"),
        _selector("node", "Only at these nodes."),
        _selector("member", "Only in these members."),
        Column("between", "id", "The two nodes at the ends of the span, for a deflection or a drift.", several=True),
        _selector("case", "Only in these cases or combinations."),
        Column("direction", "word", "For a frequency or a result of storeys, only along this axis: `x`, `y` or `z`."),
        Column("variable", "flag", "If true, the dead cases are left out."),
    ],
    "diaphragms": [
        Column("id", "id", "The diaphragm's name.", "diaphragm name"),
        _selector("node", "The nodes that move as one body in the horizontal plane."),
        Column("each", "flag", "If true, each level of these nodes is a diaphragm of its own."),
    ],
    "lateral_restraints": [
        _selector("member", "The members that are held along their local z."),
        _selector("node", "The joints that the row describes."),
        Column("flange", "word", "What is held: `top`, `bottom` or `both`; `none` for a joint that is not held."),
        Column("at", "length", "Where the braces are, from the member's start.", several=True),
        Column("every", "length", "The spacing of the braces, from the span's start; `L` is the span's length."),
    ],
    "sizing": [
        _selector("member", "The members to size."),
        Column("min", "area", "The least area of these bars.", "minimum amin minarea"),
        Column("max", "area", "The greatest area of these bars.", "maximum amax maxarea"),
        Column("from", "id", "The sections to choose from: names, or patterns such as `IPE*`.", several=True),
        Column("each", "flag", "If true, each member has its own size; otherwise they share one."),
    ],
    "parameters": [
        Column("id", "id", "The parameter's name.", "parameter name"),
        Column("value", "any", "A number or arithmetic, with a unit if wanted."),
    ],
    "settings": [
        Column("key", "word", "Such as `title`, `type`, `units.length` or `defaults.E`.", "setting name parameter"),
        Column("value", "text", "The setting's value."),
    ],
}
TABLES = {kind: {column.name: column for column in columns} for kind, columns in _TABLES.items()}
PROPERTIES = [column.name for column in _PROPERTIES]
SPRINGS = [column.name for column in _SPRINGS]
FLAGS = [column.name for column in _FLAGS]
SIZES = [column.name for column in _SIZES]
END_SPRINGS = [column.name for column in _END_SPRINGS]
OFFSETS = [column.name for column in _OFFSETS]
MAY_BE_RIGID = (*(name for name, declared in properties.PROPERTIES.items() if declared.may_be_rigid), *END_SPRINGS)

# The column that the keys fill where a table is written as a mapping.
KEY_COLUMN = {
    **dict.fromkeys(TABLES, "id"),
    "grid": "axis",
    "supports": "node",
    "loads": "node",
    "moving": "case",
    "cases": "case",
    "seismic": "case",
    "limits": "",
    "sizing": "member",
    "lateral_restraints": "member",
    "settings": "key",
}

# The columns of a row that is written as a plain list, by its length.
SHORT_ROWS = {
    "nodes": {1: ["x"], 2: ["x", "y"], 3: ["x", "y", "z"]},
    "members": {2: ["start", "end"], 4: ["start", "end", "E", "A"]},
    "nData": {6: ["x", "y", *FORCES[:2], "Rx", "Ry"], 9: ["x", "y", "z", *FORCES[:3], "Rx", "Ry", "Rz"]},
    "eData": {4: ["start", "end", "E", "A"]},
}
IN_PAIRS = ("spectrum",)  # the columns whose list may be written as a list of pairs
OF_POINTS = ("surface", "path")  # and those whose list may be one of points
MATRICES = {"nData": "nodes", "eData": "members"}

# The words of the columns `kind`, `spanning` and `axes`.
LOAD_KINDS = ("dead", "live", "crowd", "storage", "roof", "traffic", "snow", "wind", "temperature", "seismic")
SPANNINGS = ("x", "y", "z", "both")
AXES = ("global", "local", "projected")
