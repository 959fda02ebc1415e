"""Where the model says that flanges are held: by its `lateral_restraints`, and in space by its diaphragms."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.model.steel import FLANGES, NO_FLANGE, LateralRestraints
from trussfe.numerics.grouping import ranks_within
from trussfe.results.joints import SLIGHT
from trussfe.results.layout import Layout
from trussfe.studies.design.parts import SAME_PLACE, Cuts, Parts
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.joint_holds import span_ends
from trussfe.studies.design.sideways.points import MINUS, PLUS, ChainPoints

MOST_BRACES = 100  # in a span. More are as good as a hold all along, to within 0.1%
# Of a spacing. A last brace this near the span's end is at the end: a rigid one beside it would clamp the member.
NEARLY_AT_THE_END = 0.05


class StatedHolds(NamedTuple):
    at_points: Bools  # (flanges, points)
    all_along: Bools  # (flanges, parts)
    is_described: Bools  # by point: a row names its node, so nothing is assumed there
    is_unheld: Bools  # by point: a row says that nothing holds it


class PlacedRestraints(NamedTuple):
    """The entries of the table, with their places worked out."""

    entries: Ints  # of each of `braces`
    braces: Cuts
    all_along: Ints


def stated_positions(layout: Layout) -> Cuts:
    table = layout.geometry.model.steel.restraints
    if table is None:
        return Cuts(np.zeros(0, dtype=int), np.zeros(0))
    return placed_restraints(layout, table).braces


def stated_holds(layout: Layout, points: ChainPoints) -> StatedHolds:
    geometry = layout.geometry
    top_sides = points.top_sides()
    at_points = np.zeros((2, points.count), dtype=bool)
    along_members = np.zeros((2, geometry.member_count), dtype=bool)
    is_described = np.zeros(points.count, dtype=bool)
    is_unheld = np.zeros(points.count, dtype=bool)
    floor_beams = np.flatnonzero(in_floors(layout))
    along_members[np.where(top_sides[floor_beams] > 0, PLUS, MINUS), floor_beams] = True

    table = geometry.model.steel.restraints
    if table is not None:
        placed = placed_restraints(layout, table)
        brace_points = points.nearest(*placed.braces)
        for flange, side in (PLUS, 1), (MINUS, -1):
            own_name = np.where(top_sides[table.member] == side, FLANGES.index("top"), FLANGES.index("bottom"))
            holds = (table.flange == own_name) | (table.flange == FLANGES.index("both"))
            at_points[flange, brace_points[holds[placed.entries]]] = True
            along_members[flange, table.member[placed.all_along[holds[placed.all_along]]]] = True
        is_described[brace_points[table.node[placed.entries] >= 0]] = True
        is_unheld[brace_points[table.flange[placed.entries] == NO_FLANGE]] = True
    return StatedHolds(at_points & ~is_unheld, along_members[:, points.parts.member], is_described, is_unheld)


def in_floors(layout: Layout) -> Bools:
    """By member: the beams of a space model that have both their ends, or both those of their span, in a diaphragm."""
    geometry = layout.geometry
    model = geometry.model
    is_in_floor = np.zeros(geometry.member_count, dtype=bool)
    if model.dimension < 3 or not len(model.diaphragms.node) or not len(geometry.beams):
        return is_in_floor
    floor_of_node = np.full(len(geometry.reached), np.nan)
    floor_of_node[model.diaphragms.node] = model.diaphragms.diaphragm
    for nodes in model.members.ends[geometry.beams], layout.spans.nodes:
        is_in_floor[geometry.beams] |= floor_of_node[nodes[:, 0]] == floor_of_node[nodes[:, 1]]
    is_in_floor[geometry.beams] &= geometry.beam_axes[:, 1, model.up] ** 2 > 1 - SLIGHT**2  # its web is upright
    return is_in_floor


def placed_restraints(layout: Layout, table: LateralRestraints) -> PlacedRestraints:
    geometry = layout.geometry
    is_at_end = table.node == geometry.model.members.ends[table.member, 1]
    x = np.where(table.node >= 0, is_at_end * geometry.flexible_lengths[table.member], table.at)
    entries = np.flatnonzero(~np.isnan(x))
    x = x[entries]
    is_spaced = ~np.isnan(table.spacing)
    if is_spaced.any():
        spaced_entries, spaced_x, is_dense = _spaced(layout, table, np.flatnonzero(is_spaced))
        entries = np.append(entries, spaced_entries)
        x = np.append(x, spaced_x)
        is_spaced[is_spaced] = ~is_dense
    all_along = np.flatnonzero(~is_spaced & np.isnan(table.at) & (table.node < 0))
    return PlacedRestraints(entries, Cuts(table.member[entries], x), all_along)


def _spaced(layout: Layout, table: LateralRestraints, entries: Ints) -> tuple[Ints, Floats, Bools]:
    """The entry and the distance of each brace that `every` makes, and which of `entries` make too many to count.

    A span starts where the first of its members in the model points away from.
    """
    whole = Parts(layout.joints, Cuts(np.zeros(0, dtype=int), np.zeros(0)))
    points = ChainPoints(whole)
    spans = Segments(whole, points.holding(span_ends(layout, points)))
    part_of_member = np.argsort(whole.member)
    leaders = part_of_member[np.minimum.reduceat(whole.member, spans.first)]

    part = part_of_member[table.member[entries]]
    span_length = spans.length[part]
    length = whole.length[part]
    runs_backwards = whole.is_backwards[leaders[spans.of_part[part]]]
    before = np.where(runs_backwards, span_length - length - spans.before[part], spans.before[part])
    spacing = table.spacing[entries] + table.spacing_per_length[entries] * span_length
    is_dense = spacing * MOST_BRACES < span_length

    slack = SAME_PLACE * span_length
    first = np.ceil((before - slack) / spacing)
    counts = np.where(is_dense, 0, np.floor((before + length + slack) / spacing) - first + 1).astype(int)
    own, rank = ranks_within(counts)
    in_span = (first[own] + rank) * spacing[own]
    is_at_end = (in_span > 0) & (span_length[own] - in_span < NEARLY_AT_THE_END * spacing[own])
    x = (np.where(is_at_end, span_length[own], in_span) - before[own]).clip(0, length[own])
    is_against_span = (whole.is_backwards[part] != runs_backwards)[own]
    return entries[own], np.where(is_against_span, length[own] - x, x), is_dense
