"""The rows of `moving` that have a `surface`: where the wheels' loads go, all along the vehicle's centre line."""

from typing import NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import POSITION_ROUND_OFF, Floats, Ints, Members
from trussfe.model.moving import Track, WheelContacts
from trussfe.numerics.arrays import concatenated, distinct_values, norms, ratio, without_round_off
from trussfe.numerics.grouping import numbers_in_ranges, ranks_within, snapped
from trussfe.numerics.tributary.network import SAME_PLACE, cross
from trussfe.numerics.tributary.sharing import GAUSS_POINTS, GAUSS_TO_ENDS, areas_and_centroids
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.surfaces.carrying import CarriedPlane, SurfaceReader, check_spanning
from trussfe.reading.building.loads.surfaces.placing import Placer
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.values.numbers import Values

WHEEL_OFF_SURFACE = MessageKind(
    "wheel-off-surface", "note", "Near an end of its path, a vehicle has only one wheel of an axle on the surface."
)

FINE_PIECES = 32  # along a member, where a result is no cubic in the vehicle's place
MOST_SKEW = 2  # times the track: how much sooner one wheel may leave the deck than the other, as at a skew of 63°
STEEPEST = 0.5  # the cosine of a slope of 60°


class _Visits(NamedTuple):
    """The stretches of the centre line over which one wheel is in one patch."""

    wheel: Ints
    patch: Ints
    span: Floats  # (visits, 2)
    origin: Floats  # (visits, 2): the wheel is at `origin + s * heading`
    heading: Floats


def read_tracks(
    table: InputTable,
    geometry: InputGeometry,
    members: Members,
    nodes: Selector,
    select_members: Selector,
    values: Values,
) -> dict[int, Track]:
    """By row, for those that have a surface. There are none in a model that has a fault."""
    report = values.report
    check_spanning(table, values)
    on_surface = table.given("surface")
    for name in "track", "member":
        problem = f"{name} belongs to a vehicle on a surface; add surface and spanning, or remove it"
        report.error_rows(table.given(name) & ~on_surface, table.at(name), problem)
    widths = np.nan_to_num(values.numbers(table, "track"))
    report.error_rows(widths < 0, table.at("track"), "track is the distance between two wheels; make it positive")
    if report.problems:
        return {}
    reader = SurfaceReader(table, geometry, members.is_bar, nodes, select_members, values)
    tracks = {}
    for row in np.flatnonzero(on_surface).tolist():
        planes = reader.planes(row)
        try:
            if planes:
                tracks[row] = _track(reader, row, planes, float(widths[row]))
        except Unreadable as error:
            report.error(table.place("path", row), f"path: {error}")
    return tracks


def _track(reader: SurfaceReader, row: int, planes: list[CarriedPlane], width: float) -> Track:
    if len(planes) > 1:
        raise Unreadable("a vehicle drives on one floor, but this surface has several; name one of them")
    centre_line = _centre_line(reader, row, planes[0])
    wheels = _Wheels(reader, planes[0], centre_line, width)
    distances = wheels.borders(np.zeros(0))
    on_one_wheel = wheels.length_on_one_wheel(distances)
    if on_one_wheel > reader.finder.tolerance:
        note = f"over a length of {on_one_wheel:.4g}, only one wheel of an axle is on the surface, as at a skew end"
        reader.report.add(WHEEL_OFF_SURFACE, reader.table.place("path", row), note)
    has_arms = reader.geometry.offsets is not None
    placer = Placer(reader.geometry)
    if has_arms:
        distances = wheels.borders(_arm_tips(wheels.contacts(distances), distances, placer))
    counts = _piece_counts(wheels.contacts(distances), len(distances) - 1)
    distances = _divided(distances, counts)
    contacts = wheels.contacts(distances)
    if has_arms:
        contacts = _between_arms(contacts, placer)

    path_nodes = reader.marking_nodes("path", row)
    first, last = (reader.finder.point_text(point) for point in centre_line[[0, -1]])
    if len(path_nodes):
        first, last = (reader.nodes.ids.names[node] for node in path_nodes[[0, -1]])
    return Track(
        nodes=np.zeros(0, int),
        members=distinct_values(contacts.member),
        points=np.column_stack([np.interp(distances, wheels.distances, axis) for axis in centre_line.T]),
        distances=distances,
        contacts=contacts,
        is_exact=bool((counts == 1).all()),
        ends=(first, last),
        width=width,
        surface=reader.table.text("surface", row),
        spanning=reader.table.text("spanning", row).lower(),
        named_nodes=np.append(path_nodes, reader.marking_nodes("surface", row)),
    )


def _centre_line(reader: SurfaceReader, row: int, carried: CarriedPlane) -> Floats:
    """(points, 3), moved up or down into the surface: the top of a deck is above the members' axes."""
    listed = reader.points("path", row)
    if listed is None:
        raise Unreadable("on a surface, list the points of the centre line, as in 'path: [[0, 1.5, 0], [30, 1.5, 0]]'")
    points = listed.coordinates
    plane = carried.plane
    up = reader.geometry.up or 0
    if abs(plane.normal[up]) < STEEPEST:
        raise Unreadable("this surface is too steep for a vehicle, whose load acts downwards; name a deck")
    points[:, up] -= plane.heights(points) / plane.normal[up]
    if (norms(np.diff(points, axis=0)) <= reader.finder.tolerance).any():
        raise Unreadable("two points in a row are at one place on plan; name each point once")
    return points


class _Wheels:
    """The two wheels of an axle, as it follows the centre line. A wheel on a border is shared by both its sides."""

    def __init__(self, reader: SurfaceReader, carried: CarriedPlane, centre_line: Floats, width: float) -> None:
        self._finder = reader.finder
        self._carried = carried
        self._width = width
        self._corners = carried.plane.flattened(centre_line)
        lengths = norms(np.diff(self._corners, axis=0))
        self.distances = np.append(0, np.cumsum(lengths))
        self._headings = np.diff(self._corners, axis=0) / lengths[:, None]
        self._tolerance = SAME_PLACE * max(self.distances[-1], reader.geometry.size)
        legs = [self._visits_on(leg, wheel) for leg in range(len(lengths)) for wheel in (0, 1)]
        self._visits = concatenated(*legs)

    def borders(self, more: Floats) -> Floats:
        """The distances at which a wheel enters or leaves a patch, or the centre line bends; and some `more`."""
        places = np.concatenate([self._visits.span.ravel(), self.distances, more])
        places = distinct_values(snapped(places, 100 * self._tolerance))
        places[-1] = self.distances[-1]
        return places

    def length_on_one_wheel(self, distances: Floats) -> float:
        """A vehicle may start before the deck and end beyond it, but a wheel beside it or over a gap is refused."""
        piece, visit = self._visits_in(distances)
        is_on = np.zeros((2, len(distances) - 1), bool)
        is_on[self._visits.wheel[visit], piece] = True
        lengths = np.diff(distances)
        for wheel, other in (0, 1), (1, 0):
            has_entered = np.logical_or.accumulate(is_on[wheel])
            will_be_on = np.logical_or.accumulate(is_on[wheel, ::-1])[::-1]
            is_lost = ~is_on[wheel] & (has_entered == will_be_on)
            for is_beyond in ~has_entered, ~will_be_on:
                if lengths @ (is_beyond & is_on[other]) > MOST_SKEW * self._width:
                    is_lost |= is_beyond & is_on[other]
            if is_lost.any():
                worst = (lengths * is_lost).argmax()
                raise Unreadable(
                    f"a wheel at {self._wheel_text(wheel, distances[worst] + lengths[worst] / 2)} is off the surface, "
                    "so it finds no carrier; check the path and the track, or give the surface a wider outline"
                )
        return float(lengths @ (is_on[0] != is_on[1]))

    def contacts(self, distances: Floats) -> WheelContacts:
        """For the pieces between these distances, each of which must lie between two `borders`."""
        visits = self._visits
        piece, visit = self._visits_in(distances)
        wheel_in_piece = 2 * piece + visits.wheel[visit]
        of_axle = 0.5 / np.bincount(wheel_in_piece)[wheel_in_piece]
        samples = []
        for place in GAUSS_POINTS:
            s = distances[piece] + place * np.diff(distances)[piece]
            points = visits.origin[visit] + s[:, None] * visits.heading[visit]
            samples.append(self._carried.sharing.contacts(visits.patch[visit], points))
        source, carrier, _, _ = samples[0]
        at = np.column_stack([sample.at for sample in samples]) @ GAUSS_TO_ENDS
        to_end = without_round_off(1 - at, POSITION_ROUND_OFF)
        at = without_round_off(1 - to_end, POSITION_ROUND_OFF).clip(0, 1)
        share = np.column_stack([sample.amount for sample in samples]) @ GAUSS_TO_ENDS * of_axle[source, None]
        rows = np.flatnonzero(np.abs(share).max(axis=1) > 1e-12)
        rows = rows[np.argsort(piece[source[rows]], kind="stable")]
        members = self._carried.carriers[carrier]
        return WheelContacts(piece[source], members, at, share, np.zeros((len(at), 2, 3))).take(rows)

    def _origin(self, leg: int, wheel: int) -> Floats:
        heading = self._headings[leg]
        to_the_left = np.array([-heading[1], heading[0]])
        return self._corners[leg] - self.distances[leg] * heading + (wheel - 0.5) * self._width * to_the_left

    def _wheel_text(self, wheel: int, s: float) -> str:
        leg = int(self.distances[1:-1].searchsorted(s))
        return self._finder.point_text(self._carried.plane.raised(self._origin(leg, wheel) + s * self._headings[leg]))

    def _visits_on(self, leg: int, wheel: int) -> _Visits:
        """Each edge of a patch bounds the distances at which the wheel is inside it."""
        patches = self._carried.sharing.patches
        origin = self._origin(leg, wheel)
        heading = self._headings[leg]
        edges = np.roll(patches, -1, axis=1) - patches
        lengths = norms(edges)
        directions = ratio(edges, np.where(lengths > self._tolerance, lengths, 0)[:, :, None])
        depths = cross(directions, origin - patches)  # inside each edge, at s = 0
        rates = without_round_off(cross(directions, heading), 10 * SAME_PLACE)
        crossings = ratio(-depths, rates)
        first = np.where(rates > 0, crossings, -np.inf).max(axis=1).clip(min=self.distances[leg])
        last = np.where(rates < 0, crossings, np.inf).min(axis=1).clip(max=self.distances[leg + 1])
        is_beside = ((rates == 0) & (depths < -10 * self._tolerance)).any(axis=1)
        has_area = areas_and_centroids(patches)[0] > self._tolerance * lengths.max(axis=1)
        rows = np.flatnonzero((last > first) & ~is_beside & has_area)
        span = np.column_stack([first, last])[rows]
        each = len(rows), 1
        return _Visits(np.full(len(rows), wheel), rows, span, np.tile(origin, each), np.tile(heading, each))

    def _visits_in(self, distances: Floats) -> tuple[Ints, Ints]:
        """Each piece with each visit that covers it."""
        middles = (distances[:-1] + distances[1:]) / 2
        first, last = middles.searchsorted(self._visits.span).T
        visit, piece = numbers_in_ranges(first, last)
        return piece, visit


def _piece_counts(contacts: WheelContacts, piece_count: int) -> Ints:
    """Into how many parts to cut each piece. One is exact, unless a load that travels along a member changes."""
    travel = np.abs(np.diff(contacts.at))[:, 0]
    is_rough = np.abs(np.diff(contacts.share))[:, 0] > POSITION_ROUND_OFF
    counts = np.ones(piece_count, int)
    np.maximum.at(counts, contacts.piece, np.where(is_rough, np.ceil(FINE_PIECES * travel - 1e-6), 1).astype(int))
    return counts


def _divided(distances: Floats, counts: Ints) -> Floats:
    """With each step from one to the next cut into so many equal ones."""
    piece, rank = ranks_within(counts)
    return np.append(distances[piece] + np.diff(distances)[piece] * rank / counts[piece], distances[-1])


def _arm_tips(contacts: WheelContacts, distances: Floats, placer: Placer) -> Floats:
    """The distances at which a load passes from an arm to its member, or back."""
    along = placer.along_members(contacts.member[:, None], contacts.at)
    places = ratio([0, 1] - along[:, :1], without_round_off(np.diff(along), POSITION_ROUND_OFF))
    row, tip = np.nonzero((places > 1e-6) & (places < 1 - 1e-6))
    piece = contacts.piece[row]
    return distances[piece] + places[row, tip] * np.diff(distances)[piece]


def _between_arms(contacts: WheelContacts, placer: Placer) -> WheelContacts:
    """From places between the nodes to places on the members. What is over an arm goes to its node."""
    member = contacts.member[:, None]
    along = placer.along_members(member, contacts.at)
    middles = along.mean(axis=1, keepdims=True)
    is_over_arm = np.abs(middles - 0.5) > 0.5 - POSITION_ROUND_OFF
    end = np.where(middles > 0.5, 1, 0)
    from_nodes = placer.levers_from_nodes(member, contacts.at, end)
    lever = np.where(is_over_arm[:, :, None], from_nodes, placer.levers(member, contacts.at))
    return contacts._replace(at=np.where(is_over_arm, end, along.clip(0, 1)), lever=lever)
