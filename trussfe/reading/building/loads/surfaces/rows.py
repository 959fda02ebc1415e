"""The rows of loads that have a `surface`, and the ordinary loads that they become."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.model import DistributedLoads, Floats, Ints, Loads, Members, NodeLoads, PointLoads
from trussfe.model.loads import SurfaceLoad, Tributaries, joined_rows
from trussfe.numerics.arrays import concatenated, norms, without_round_off
from trussfe.numerics.tributary.network import NO_CARRIER
from trussfe.numerics.tributary.sharing import fewest_widths
from trussfe.reading.building.loads.checks import check_directions
from trussfe.reading.building.loads.columns import INTENSITIES, LoadColumns
from trussfe.reading.building.loads.surfaces.carrying import CarriedPlane, SurfaceReader, check_spanning
from trussfe.reading.building.loads.surfaces.placing import PlacedAreas, Placer
from trussfe.reading.tables.raw import InputTable, JoinedPlaces, emptied
from trussfe.reading.tables.report import Report
from trussfe.reading.values.numbers import Values

_OWN_COLUMNS = ("case", "surface", "spanning", "member", "axes", *INTENSITIES)
_MOST_LOST = 1e-6
_EDGE_ON = 1e-6  # a surface that shows less of its area than this is seen edge-on


class _Shared(NamedTuple):
    """A surface that has been shared out, for any pressure."""

    tributaries: Tributaries
    placed: PlacedAreas


def with_surface_loads(loads: Loads, columns: LoadColumns, members: Members) -> Loads:
    """`loads` are those of the other rows. Nothing is added to a model that has a fault."""
    typed = columns.typed
    check_spanning(typed, columns.values)
    _check_rows(columns)
    pressures = _pressures(typed, columns.values)
    acting = {name: pressures[:, axis] != 0 for axis, name in enumerate(INTENSITIES)}
    check_directions(replace(columns, table=typed, numbers=acting, non_zero=acting))
    if columns.report.problems:
        return loads

    reader = SurfaceReader(
        typed, columns.geometry, members.is_bar, columns.select_nodes, columns.select_members, columns.values
    )
    placer = Placer(columns.geometry)
    known: dict[tuple[str, ...], _Shared | None] = {}
    surfaces = []
    # The other rows may have been repeated, so a row has a different number in each table.
    typed_rows = np.flatnonzero(typed.given("surface")).tolist()
    rows = np.flatnonzero(columns.table.given("surface")).tolist()
    for typed_row, row in zip(typed_rows, rows, strict=True):
        key = tuple(typed.text(name, typed_row) for name in ("surface", "member", "spanning"))
        if key not in known:
            known[key] = _shared_out(reader.planes(typed_row), placer)
        if shared := known[key]:
            pressure = _per_true_area(pressures[typed_row], shared.tributaries.normal, columns, row)
            corners = reader.marking_nodes("surface", typed_row)
            surfaces.append(_surface_load(shared, pressure, columns, row, typed_row, corners))
    for surface in surfaces:
        _verify(surface, columns.report)
    return _joined(loads, surfaces)


def _check_rows(columns: LoadColumns) -> None:
    table = columns.table
    report = columns.report
    on_surface = table.given("surface")
    for name in table.names:
        if name not in _OWN_COLUMNS:
            report.error_rows(
                on_surface & columns.non_zero.get(name, table.given(name)),
                table.at(name),
                f"{name} cannot be used with a surface, which takes an even wx, wy or wz per area; give it its own row",
            )
    report.error_rows(
        on_surface & columns.local,
        table.at("axes"),
        "a surface has no local axes; for a pressure square to it, give wx, wy and wz that same size, each with the "
        "sign of its direction, and 'axes: projected'",
    )
    typed = columns.typed
    has_load = np.any([typed.given(name) for name in INTENSITIES], axis=0)
    if not report.problems:
        report.error_rows(
            typed.given("surface") & ~has_load, typed.at("surface"), "this surface has no load; add wx, wy or wz"
        )


def _pressures(typed: InputTable, values: Values) -> Floats:
    """(rows, 3), with zeros in the other rows."""
    table = emptied(typed, INTENSITIES, ~typed.given("surface"))
    read = partial(values.converted, quantity="force per area")
    return np.nan_to_num(np.column_stack([table.joined(name, partial(read, name=name), 0.0) for name in INTENSITIES]))


def _per_true_area(pressure: Floats, normal: Floats, columns: LoadColumns, row: int) -> Floats:
    if not columns.projected[row]:
        return pressure
    seen = without_round_off(np.abs(normal), _EDGE_ON)
    if pressure.any() and not (pressure * seen).any():
        axis = "xyz"[np.abs(pressure).argmax()]
        problem = f"this surface is edge-on to {axis}, so a projected w{axis} puts no load on it"
        columns.report.error(columns.table.place("axes", row), f"{problem}; check the direction, or remove axes")
    return pressure * seen


def _shared_out(planes: list[CarriedPlane], placer: Placer) -> _Shared | None:
    if not planes:
        return None
    all_widths = []
    all_contacts = []
    for _, carriers, sharing in planes:
        widths, contacts = sharing.spread()
        all_widths.append(widths._replace(carrier=carriers[widths.carrier]))
        all_contacts.append(contacts._replace(carrier=carriers[contacts.carrier]))
    widths = fewest_widths(concatenated(*all_widths))
    placed = placer.placed(widths, concatenated(*all_contacts))
    return _Shared(_tributaries(planes, placed), placed)


def _tributaries(planes: list[CarriedPlane], placed: PlacedAreas) -> Tributaries:
    patches = []
    nearest = []
    for plane, carriers, sharing in planes:
        own_patches, own_nearest = sharing.tributaries()
        patches.append(plane.raised(own_patches))
        nearest.append(np.where(own_nearest == NO_CARRIER, -1, carriers[own_nearest]))
    spread = placed.width.mean(axis=1) * np.diff(placed.span)[:, 0]
    areas = np.bincount(np.append(placed.member, placed.point_member), np.append(spread, placed.point_area))
    members = np.flatnonzero(areas)
    nodes = np.flatnonzero(placed.node_area)
    return Tributaries(
        area=sum(carried.sharing.area for carried in planes),
        normal=planes[0].plane.normal,
        members=members,
        areas=areas[members],
        nodes=placed.node[nodes],
        node_areas=placed.node_area[nodes],
        patches=np.concatenate(patches),
        nearest=np.concatenate(nearest),
        plane=np.arange(len(planes)).repeat([len(own) for own in nearest]),
    )


def _verify(surface: SurfaceLoad, report: Report) -> None:
    """The area is measured apart from the loads, so a part that the geometry lost would show here."""
    if norms(surface.carried - surface.applied) > _MOST_LOST * norms(surface.applied):
        remedy = "look for nodes that nearly coincide, or write it as loads on the members"
        report.error(surface.place, f"this load could not be shared out without losing some of it; {remedy}")


def _surface_load(
    shared: _Shared, pressure: Floats, columns: LoadColumns, row: int, typed_row: int, corners: Ints
) -> SurfaceLoad:
    table = columns.table
    placed = shared.placed
    case = int(columns.case[row])
    return SurfaceLoad(
        case=case,
        row=typed_row,
        place=table.place("surface", row),
        name=table.text("surface", row),
        spanning=table.text("spanning", row).lower(),
        pressure=pressure,
        tributaries=shared.tributaries,
        corners=corners,
        distributed=DistributedLoads.in_global_axes(
            np.full(len(placed.member), case), placed.member, placed.span, placed.width[:, :, None] * pressure + 0.0
        ),
        points=PointLoads(
            case=np.full(len(placed.point_member), case),
            member=placed.point_member,
            at=placed.point_at,
            values=np.outer(placed.point_area, np.pad(pressure, (0, 3))) + 0.0,
            local=np.zeros(len(placed.point_member), bool),
        ),
        forces=NodeLoads(
            case=np.full(len(placed.node), case),
            node=placed.node,
            values=np.hstack([np.outer(placed.node_area, pressure), np.cross(placed.node_moment, pressure)]) + 0.0,
            places=JoinedPlaces(table.places.parts, np.full(len(placed.node), row)),
        ),
    )


def _joined(loads: Loads, surfaces: list[SurfaceLoad]) -> Loads:
    forces = [loads.forces, *(surface.forces for surface in surfaces)]
    places = [part.places for part in forces if isinstance(part.places, JoinedPlaces)]
    rows = np.concatenate([np.asarray(part.rows) for part in places])
    return replace(
        loads,
        forces=replace(joined_rows(*forces), places=JoinedPlaces(places[0].parts, rows)),
        points=joined_rows(loads.points, *(surface.points for surface in surfaces)),
        distributed=joined_rows(loads.distributed, *(surface.distributed for surface in surfaces)),
        surfaces=tuple(surfaces),
    )
