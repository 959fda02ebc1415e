"""The spans' stiffness against bending sideways and twisting. Spans of one size are a stack; equal ones share a row.

A point at the height `a` above the shear centre moves sideways by v + a φ. Twice the strain energy is the integral of
EIy v''² + GJ φ'² + EIw (φ'' + 2 φ' h'/h)², where the last term is the bending of flanges that are h apart.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import distinct_rows, noise, take_rows
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.mesh import SampledCurves, SpanMesh
from trussfe.studies.design.sideways.points import MINUS, PLUS
from trussfe.studies.design.sideways.sections import ENDS, SAMPLES, WEIGHTS, SampledSections

LEAST_WARPING = 1e-7  # of GJ L²: it keeps the stiffness of a section that does not warp from being singular
SINGULAR = 1e-14  # of the greatest stiffness
MOST_NUMBERS = 1_000_000  # in an array of shapes


class PartHolds(NamedTuple):
    """By part. The last axis, if it has 2, is for the near and the far end."""

    flanges: Bools  # (parts, flanges, 2)
    flanges_along: Bools  # (parts, flanges)
    sideways: Floats  # (parts, 2): stiffnesses, which may be infinite
    twisting: Floats
    slope: Bools  # (parts, 2): it cannot turn about local y
    warping: Bools
    is_jointed: Bools  # its near end may have a step or a kink, in all that it does not keep smooth
    keeps_smooth: Bools  # (parts, 4): the movement, its slope, the twist, and the rate of twist


class UnitShapes(NamedTuple):
    """Each is (kinds of span, samples of all the parts, shapes). The shapes have a unit stiffness, and no coupling."""

    slope: Floats
    bending: Floats  # the change of slope that each sample stands for
    twist: Floats
    twist_rate: Floats


class SpanStack(NamedTuple):
    spans: Ints
    parts: Ints  # (spans, parts)
    kind: Ints  # by span: its row of `shapes`
    shapes: UnitShapes
    is_loose: Bools  # by kind: it can move with no strain at all


class _Fields(NamedTuple):
    """Each is (spans, parts, samples, unknowns)."""

    movement: SampledCurves
    twist: SampledCurves
    kinks: Floats  # of the shear centre's line, at the near ends
    reference: Floats  # (spans, parts, samples, 1): the height of the line whose movement is the unknown


def span_stacks(
    spans: Segments, chosen: Bools, mesh: SpanMesh, sections: SampledSections, holds: PartHolds
) -> Iterator[SpanStack]:
    """Of the `chosen` spans."""
    part_counts = spans.last - spans.first + 1
    numbers = np.flatnonzero(chosen)
    if not len(numbers):
        return
    _, size_of = distinct_rows(np.column_stack([part_counts, mesh.function_counts])[numbers])
    marks = _marks(spans, mesh, sections, holds)
    for size in range(size_of.max() + 1):
        own = numbers[size_of == size]
        parts = spans.first[own, None] + np.arange(part_counts[own[0]])
        examples, kind = distinct_rows(marks[parts].reshape(len(own), -1))
        at_once = max(MOST_NUMBERS // (parts.shape[1] * len(SAMPLES) * 2 * mesh.function_counts[own[0]]), 1)
        for first in range(0, len(examples), at_once):
            some = examples[first : first + at_once]
            for kinds, shapes, is_loose in _shapes(mesh, own[some], parts[some], spans, sections, holds):
                rows = np.flatnonzero(np.isin(kind, first + kinds))
                yield SpanStack(own[rows], parts[rows], np.searchsorted(first + kinds, kind[rows]), shapes, is_loose)


def _marks(spans: Segments, mesh: SpanMesh, sections: SampledSections, holds: PartHolds) -> Floats:
    """(parts, 2): numbers that are the same for equal parts, and all but surely for no others."""
    columns = [spans.parts.length, mesh.begins_element, *(field[:, ENDS] for field in sections), *holds]
    table = np.hstack([np.reshape(column, (len(mesh.start), -1)) for column in columns]).astype(float)
    fractions, exponents = np.frexp(np.nan_to_num(table))
    rounded = np.hstack([fractions.round(9), exponents])
    return np.column_stack([(rounded * weights).sum(axis=1) for weights in noise(2, rounded.shape[1], seed=1)])


def _shapes(
    mesh: SpanMesh, numbers: Ints, parts: Ints, spans: Segments, all_sections: SampledSections, all_holds: PartHolds
) -> Iterator[tuple[Ints, UnitShapes, Bools]]:
    """For each number of shapes: which of these spans have so many, their shapes, and whether they are loose."""
    sections = SampledSections(*(field[parts][..., None] for field in all_sections))
    holds = take_rows(all_holds, parts)
    span_lengths = spans.length[parts][:, :, None, None]
    lengths = spans.parts.length[parts][:, :, None, None]
    fields = _fields(mesh.curves(numbers, parts), span_lengths, lengths, sections, holds)
    weights = lengths * WEIGHTS[:, None]
    stiffness = _stiffness(fields, weights, span_lengths, sections, holds)

    constraints = _constraints(fields, span_lengths, sections, holds)
    constraints = np.pad(constraints, [(0, 0), (0, max(constraints.shape[2] - constraints.shape[1], 0)), (0, 0)])
    _, sizes, directions = np.linalg.svd(constraints, full_matrices=False)
    ranks = (sizes > 1e-10).sum(axis=1)
    bending = weights * fields.movement.curvature + fields.kinks
    for rank in sorted(set(ranks.tolist())):
        own = np.flatnonzero(ranks == rank)
        free = directions[own, rank:].transpose(0, 2, 1)
        stiffnesses, modes = np.linalg.eigh(free.transpose(0, 2, 1) @ stiffness[own] @ free)
        is_soft = stiffnesses <= SINGULAR * stiffnesses[:, -1:]
        unit_shapes = free @ modes / np.sqrt(np.where(is_soft, np.inf, stiffnesses))[:, None]
        sampled = fields.movement.slope, bending, fields.twist.value, fields.twist.slope
        yield own, UnitShapes(*(_flat(field[own]) @ unit_shapes for field in sampled)), is_soft.any(axis=1)


def _fields(
    curves: SampledCurves, span_lengths: Floats, lengths: Floats, sections: SampledSections, holds: PartHolds
) -> _Fields:
    """The unknown is the movement of a flange that is held all along, so that it stays straight past a haunch."""
    is_held_alone = holds.flanges_along & ~holds.flanges_along[:, :, ::-1]
    has_plus, has_minus = np.any(is_held_alone, axis=1).T[..., None, None, None]
    height = np.where(has_plus, sections.plus_height, np.where(has_minus, sections.minus_height, 0.0))
    rise = (height[:, :, -1:] - height[:, :, :1]) / lengths
    twist = SampledCurves(*(np.concatenate([np.zeros_like(curve), curve], axis=3) for curve in curves))
    line = SampledCurves(*(np.concatenate([span_lengths * curve, np.zeros_like(curve)], axis=3) for curve in curves))
    movement = SampledCurves(
        value=line.value - height * twist.value,
        slope=line.slope - height * twist.slope - rise * twist.value,
        curvature=line.curvature - height * twist.curvature - 2 * rise * twist.slope,
    )
    kinks = np.zeros_like(movement.slope)
    kinks[:, 1:, 0] = movement.slope[:, 1:, 0] - movement.slope[:, :-1, -1]
    return _Fields(movement, twist, kinks, height)


def _stiffness(
    fields: _Fields, weights: Floats, span_lengths: Floats, sections: SampledSections, holds: PartHolds
) -> Floats:
    twist = fields.twist
    warping = np.maximum(sections.EIw, LEAST_WARPING * sections.GJ * span_lengths**2)
    at_axis = fields.movement.value + sections.axis_height * twist.value
    terms = [
        (weights * sections.EIy, fields.movement.curvature),
        (weights * sections.GJ, twist.slope),
        (weights * warping, twist.curvature + 2 * sections.warping_growth * twist.slope),
        (np.nan_to_num(holds.sideways, posinf=0)[..., None], at_axis[:, :, ENDS]),
        (np.nan_to_num(holds.twisting, posinf=0)[..., None], twist.value[:, :, ENDS]),
    ]
    return np.sum([_flat(strain).transpose(0, 2, 1) @ _flat(rigidity * strain) for rigidity, strain in terms], axis=0)


def _constraints(fields: _Fields, span_lengths: Floats, sections: SampledSections, holds: PartHolds) -> Floats:
    """(spans, rows, unknowns): what must be zero. Each row has no unit."""
    twist = fields.twist.value
    twist_rate = fields.twist.slope * span_lengths

    def moved(height: Floats) -> Floats:
        return (fields.movement.value + height * twist) / span_lengths

    at_ends = [
        (holds.flanges[:, :, PLUS], moved(sections.plus_height)),
        (holds.flanges[:, :, MINUS], moved(sections.minus_height)),
        (holds.sideways == np.inf, moved(sections.axis_height)),
        (holds.twisting == np.inf, twist),
        (holds.slope, fields.movement.slope),
        (holds.warping, twist_rate),
    ]
    rows = [is_held[..., None] * field[:, :, ENDS] for is_held, field in at_ends if is_held.any()]

    holds_both = np.all(holds.flanges_along, axis=2)[..., None, None]
    for flange, height in (PLUS, sections.plus_height), (MINUS, sections.minus_height):
        is_held = holds.flanges_along[:, :, flange, None, None]
        if is_held.any():
            offset = (height - fields.reference).mean(axis=2, keepdims=True)  # a sloping line would lock the twist
            rows.append(is_held * moved(fields.reference + offset))
    if holds_both.any():
        rows.append(holds_both * twist)

    if holds.is_jointed.any():
        line = moved(fields.reference)
        line_slope = fields.movement.slope + fields.reference * fields.twist.slope
        for number, field in enumerate((line, line_slope, twist, twist_rate)):
            is_smooth = (holds.is_jointed & holds.keeps_smooth[..., number])[:, 1:, None, None]
            rows.append(is_smooth * (field[:, 1:, :1] - field[:, :-1, -1:]))
    stacked = np.concatenate([_flat(twist[:, :0]), *map(_flat, rows)], axis=1)
    return stacked[:, stacked.any(axis=(0, 2))]


def _flat(field: Floats) -> Floats:
    """With the samples of all the parts along one axis."""
    return field.reshape(len(field), -1, field.shape[-1])
