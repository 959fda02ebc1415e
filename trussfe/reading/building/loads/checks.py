"""What a row of loads may hold, and what its loads need of the structure."""

import numpy as np

from trussfe.errors import listed, named
from trussfe.messages import MessageKind
from trussfe.model import DOFS, FORCES, Bools, Floats, Members, Supports
from trussfe.reading.building.loads.columns import (
    DOF_OF_LOAD,
    END_INTENSITIES,
    END_MOMENTS,
    HEATING,
    INTENSITIES,
    MISFITS,
    MOMENTS,
    PER_LENGTH,
    POSITIONS,
    LoadColumns,
)
from trussfe.reading.building.supports import NO_UP, only_the_normal, way_to_direction

EMPTY_LOAD = MessageKind("empty-load", "warning", "A row of the loads gives no load.")
LIFTING_WEIGHT = MessageKind("lifting-self-weight", "warning", "`self_weight` is negative, so the weight acts upwards.")


def check_rows(columns: LoadColumns, members: Members) -> None:
    """Refuses the values that cannot apply in their row."""
    check_directions(columns)
    acts = columns.acting(DOF_OF_LOAD)
    _check_targets(columns, acts)
    names_node = columns.table.given("node")
    names_member = columns.names_member
    on_node = names_node & ~names_member
    on_member = names_member & ~names_node
    _check_kinds(columns, acts, on_node, on_member)
    _check_positions(columns, acts, on_member)
    on_bar = (columns.member >= 0) & members.is_bar[columns.member]
    columns.refuse(
        ["mx", "my", "mz", *MOMENTS, *END_MOMENTS, "dT_dy", "dT_dz"],
        on_bar,
        "{name} cannot act on a bar, which does not bend or twist; put it on a frame member",
    )
    _check_empty_rows(columns)


def check_directions(columns: LoadColumns) -> None:
    """A load that this kind of structure cannot carry is refused, and counts as zero in the later checks."""
    geometry = columns.geometry
    dofs = geometry.dofs
    lacking = [name for name in columns.numbers if name in DOF_OF_LOAD and DOF_OF_LOAD[name] not in dofs]
    forces = listed([FORCES[dof] for dof in dofs])
    for name in lacking:
        alike = next((names for names in (DOFS, INTENSITIES, END_INTENSITIES) if name in names), FORCES)
        moments = next((names for names in (MOMENTS, END_MOMENTS) if name in names), FORCES[3:])
        remedy = way_to_direction(DOF_OF_LOAD[name], [*alike[:3], *(alike[3:] if alike is DOFS else moments)], geometry)
        if name in HEATING:
            remedy = "write dT_dy, in a beam or a frame"
        columns.refuse([name], True, f"{name} cannot act on a {geometry.kind}, which carries only {forces}; {remedy}")
        columns.non_zero[name][:] = False


def _check_targets(columns: LoadColumns, acts: Bools) -> None:
    """A row names nodes, or names members, or gives self-weight."""
    table = columns.table
    report = columns.report
    names_node = table.given("node")
    names_member = columns.names_member
    names_either = names_node | names_member
    weighs = columns.acting(["self_weight"])
    report.error_rows(
        names_node & names_member, table.at(), "this load names both a node and a member; write a row for each"
    )
    report.error_rows(
        weighs & (names_either | acts),
        table.at(),
        "self_weight acts on every member and needs a row of its own; move the rest to another row",
    )
    if columns.is_sound:
        is_placed = names_either | weighs | table.given("surface")
        report.error_rows(acts & ~is_placed, table.at(), "this load names no node and no member; add one")


def _check_kinds(columns: LoadColumns, acts: Bools, on_node: Bools, on_member: Bools) -> None:
    """Some loads are for members alone, and settlements are for nodes."""
    columns.refuse(
        [*PER_LENGTH, *HEATING, *MISFITS, *POSITIONS],
        on_node,
        "{name} belongs to a load on a member, but this row names a node; name a member instead",
    )
    columns.refuse(
        DOFS, on_member, "{name} is a settlement, but this row names a member; name a supported node instead"
    )
    columns.report.error_rows(
        on_node & acts & (columns.local | columns.projected),
        columns.table.at("axes"),
        "a load on a node is in global axes; resolve it along them, and then remove axes",
    )


def _check_positions(columns: LoadColumns, acts: Bools, on_member: Bools) -> None:
    """On a member, `at` goes with a force or a moment, and `from` and `to` with a distributed load."""
    columns.refuse(
        FORCES[:3],
        on_member & ~columns.table.given("at"),
        "{name} on a member needs 'at', its distance from the start; add it, or use wx, wy or wz per length",
    )
    columns.refuse(
        FORCES[3:],
        on_member & ~columns.table.given("at"),
        "{name} on a member needs 'at', its distance from the start; add it, or use w{name} per length",
    )
    columns.refuse(
        [*MOMENTS, *END_MOMENTS],
        on_member & columns.projected,
        "{name} is per length of the member itself, and cannot be projected; give it a row without axes",
    )
    columns.refuse(
        FORCES,
        on_member & columns.projected,
        "{name} is not per length and cannot be projected; give it a row without axes",
    )
    columns.refuse(
        ["at"],
        on_member & acts & ~columns.acting(FORCES),
        "{name} places a force or a moment, but this row has none; a distributed load uses from and to",
    )
    columns.refuse(
        ["from", "to"],
        on_member & acts & ~columns.acting(PER_LENGTH),
        "{name} places a distributed load, but this row has none; a force uses at, and heat the whole member",
    )


def _check_empty_rows(columns: LoadColumns) -> None:
    table = columns.table
    gives_load = table.given("surface").copy()
    for name in columns.numbers.keys() - POSITIONS:
        gives_load |= table.given(name)
    if not gives_load.all():
        place = table.places[int(gives_load.argmin())]
        columns.report.add(EMPTY_LOAD, place, "this row of loads gives no load; add one, or remove it")


def check_settlements(columns: LoadColumns, supports: Supports, has_normal: Bools) -> None:
    """A settlement needs a support that restrains its direction. `has_normal` is for each support."""
    if not columns.is_sound or not len(columns.on_nodes(DOFS)):
        return
    up = columns.geometry.up or 0
    node_count = len(columns.geometry.coordinates)
    held = np.zeros((node_count, 6), bool)
    held[supports.node] = supports.held
    is_tilted = np.zeros(node_count, bool)
    is_tilted[supports.node] = has_normal
    for dof, name in enumerate(DOFS):
        is_free = (columns.node >= 0) & ~held[columns.node, dof]
        is_sideways = not name.endswith("xyz"[up])
        has_no_axis = is_free & is_tilted[columns.node] & is_sideways
        columns.refuse([name], has_no_axis, f"{name}: {only_the_normal(up)}")
        columns.refuse(
            [name],
            is_free & ~has_no_axis,
            f"{name} is a settlement, but no support restrains this node in {name}; add one, or load it with "
            f"{FORCES[dof]}",
        )


def check_heating(columns: LoadColumns, members: Members) -> None:
    if not columns.is_sound or not len(columns.on_members(HEATING)):
        return
    lacks_alpha = (columns.member >= 0) & np.isnan(members.properties["alpha"][columns.member])
    columns.refuse(
        HEATING,
        lacks_alpha,
        "{name} needs the member's alpha, its coefficient of thermal expansion; give it, or a default",
    )


def check_self_weight(columns: LoadColumns, members: Members, factors: Floats) -> None:
    """`factors` are those on the weight in each case."""
    rows = np.flatnonzero(columns.acting(["self_weight"]))
    if not len(rows):
        return
    table = columns.table
    report = columns.report
    place = table.place("self_weight", int(rows[0]))
    if columns.geometry.up is None:
        report.error(place, f"self_weight acts downwards, but {NO_UP}; add that, or use wx")
    elif columns.is_sound and np.isnan(members.weight).any():
        report.error(place, _unknown_weight(members))
    lifting = rows[factors[columns.case[rows]] < 0].tolist()
    if columns.is_sound and lifting:
        report.add(
            LIFTING_WEIGHT,
            table.place("self_weight", lifting[0]),
            "self_weight is negative, so it lifts the structure; weight acts downwards by itself, so write "
            f"'self_weight: {-factors[columns.case[lifting[0]]]:g}'",
        )


def _unknown_weight(members: Members) -> str:
    unknown = np.isnan(members.weight)
    lacking = unknown & np.isnan(members.A)
    if lacking.any():
        needs = "a real A and unit_weight"
        where = "(EA: rigid may stand beside it)"
    else:
        lacking = unknown
        needs = "unit_weight"
        where = "there or in defaults"
    names = named("member", [members.ids[row] for row in np.flatnonzero(lacking).tolist()])
    return f"self_weight needs {needs} for {names}; give it {where}, or unit_weight: 0 for a weightless member"
