"""Reads a model at sample values of its symbols, and then again in exact numbers."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind, Messages
from trussfe.model import Floats, Model, Supports, features
from trussfe.model.structure import Springs
from trussfe.model.varying import Varying
from trussfe.numerics.arrays import norms
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.time_limit import way_to_numbers
from trussfe.reading.building.build import Reading, reread
from trussfe.reading.building.exact.loads import exact_loads
from trussfe.reading.building.exact.members import ExactMembers
from trussfe.reading.building.exact.values import ExactValues
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.supports import NORMAL, axes_around
from trussfe.reading.building.symbols import sampled
from trussfe.reading.tables.cells import decoded
from trussfe.reading.tables.columns import SPRINGS
from trussfe.reading.tables.report import Report

SYMBOL_UNITS = MessageKind(
    "symbol-units", "note", "A symbol's value has a unit, but a formula takes it in the model's own units."
)


def _not_linear(model: Model) -> str:
    source = listed(model.sources[:1]) or "the model"
    what = "a member or a support with `only`" if model.analysis == "first-order" else f"a {model.analysis} analysis"
    return f"{source}: there is no exact answer with {what}; remove it, or {way_to_numbers(model.unvalued)}"


def _has_offsets(model: Model) -> str:
    remedy = f"write each arm as a node and a member of 'type: rigid', or {way_to_numbers(model.unvalued)}"
    return f"{features.OFFSETS.find(model)}: there is no exact answer with offsets; {remedy}"


EXACT_ARITHMETIC = features.Capability(
    "an exact answer",
    supports=(
        *features.LINEAR_STRUCTURE,
        *features.STANDING_LOADS,
        features.DISTRIBUTED_MOMENTS,
        features.SPRINGS_BETWEEN_NODES,
        features.SYMBOLS,
    ),
    leaves_out={
        features.MOVING_LOADS: "A case with a moving load is refused; choose the others with `--case`.",
        features.EARTHQUAKES: "A case with an earthquake is refused; choose the others with `--case`.",
    },
    refusals={
        **dict.fromkeys([features.SECOND_ORDER, features.ONE_SIDED_BARS, features.LIFTING_SUPPORTS], _not_linear),
        features.LARGE_DISPLACEMENT: _not_linear,
        features.OFFSETS: _has_offsets,
    },
)


class ExactModel(NamedTuple):
    model: Model  # its arrays of numbers are arrays of objects, and its notes are only those on the exact answer
    sample: Model  # in floats, at the field's first sample
    values: ExactValues


def exact_model(model: Model, symbols: list[str], free: Mapping[str, float]) -> ExactModel:
    """`symbols` stay symbols. So do the parameters `free`, which may have either sign and are near these values."""
    EXACT_ARITHMETIC.require(model)
    reading = _at_samples(model, symbols, free)
    field = Field(_in_writing_order(reading), signed=free)
    values = ExactValues(reading, field)
    geometry = _geometry(reading, values)
    floats = replace(
        reading.model, unvalued={}, limits=(), second_order=False, large_displacement=False, varying=Varying()
    )
    exact_members = ExactMembers(reading, geometry, values)
    members = exact_members.members()
    supports = _supports(reading, values)
    loads = exact_loads(reading, geometry, members, values)
    exact = replace(
        floats,
        units=values.units.of_results(),
        nodes=replace(floats.nodes, coordinates=geometry.coordinates),
        members=members,
        springs=_springs(reading, values),
        supports=supports,
        loads=loads,
        messages=Messages([*floats.messages.warnings, *exact_members.notes(), *_unit_notes(model, symbols)]),
    )
    return ExactModel(exact, floats, values)


def _springs(reading: Reading, values: ExactValues) -> Springs | None:
    springs = reading.model.springs
    if springs is None:
        return None
    table = reading.tables["springs"]
    stiffness = springs.stiffness.astype(object)
    for row, dof in np.argwhere(np.isfinite(springs.stiffness) & (springs.stiffness != 0)).tolist():
        name = SPRINGS[dof]
        source, source_row = (table, row) if table.text(name, row) else (reading.properties.columns.defaults, 0)
        stiffness[row, dof] = values.cell(source, name, source_row)
    return replace(springs, stiffness=stiffness)


def _unit_notes(model: Model, symbols: list[str]) -> Messages:
    """`L: 2 m` goes into a formula as 2000 if the model is in millimetres."""
    notes = Messages()
    valued = [name for name in symbols if name in model.parameters]
    units = [label for quantity, label in model.units.labels.items() if label and quantity in ("length", "force")]
    if not valued or not units:
        return notes
    values = reread(model).values
    with_units = [name for name in valued if values.parameter(name, 0).dimension]
    if with_units:
        text = f"in a formula, give {listed(with_units, 40)} in the model's own units, {listed(units)}"
        notes.add(SYMBOL_UNITS, text)
    return notes


def _at_samples(model: Model, symbols: list[str], free: Mapping[str, float]) -> Reading:
    """A symbol's value is moved a little: if a and b were equal, or P were 0, the structure might be another one."""
    reading = reread(model)
    first = dict(reading.values.samples)
    for number, name in enumerate(symbols, 1):
        if name not in first:
            size = abs(reading.values.parameter(name, 0).value) or 1
            first[name] = size * (1 + 0.007 * math.sin(number))
    if len(first) == len(reading.values.samples) and not free:
        return reading
    near = {name: (value or 1e-3) * (1 + 1e-7) for name, value in free.items()}
    return sampled(lambda samples: reread(model, samples=samples | near), first, len(model.members.ids))


def _in_writing_order(reading: Reading) -> dict[str, float]:
    """The sample of each symbol. Lengths come last, as in P L^3."""
    cells = []
    for kind, names in (("nodes", ("x", "y", "z")), ("loads", ("at", "from", "to"))):
        for name in names:
            cells += decoded(reading.tables[kind].texts(name))
    typed = " ".join(cells)
    lengths = set(re.findall(r"\w+", f"{reading.values.written_out(typed)} {typed}"))

    samples = reading.values.samples
    declared = [name for name in dict.fromkeys([*reading.model.symbols, *samples]) if name in samples]
    declared.sort(key=lambda name: name in lengths)
    return {name: samples[name] for name in declared}


def _geometry(reading: Reading, values: ExactValues) -> InputGeometry:
    floats = reading.loads.geometry
    field = values.field
    coordinates = field.zeros(*floats.coordinates.shape)
    for axis in range(floats.dimension):
        coordinates[:, axis] = values.filled(reading.tables["nodes"], "xyz"[axis])
    generators = set().union(*(value.generators for value in coordinates.flat))
    for number in generators:
        if field.generators[number].kind in ("cos", "sin"):  # an angle of the structure stays in its quadrant
            field.assume_sign(field.generator(number))
    lengths = norms(coordinates[floats.ends[:, 1]] - coordinates[floats.ends[:, 0]])
    return replace(floats, coordinates=coordinates, lengths=lengths)


def _supports(reading: Reading, values: ExactValues) -> Supports:
    table = reading.tables["supports"]
    floats = reading.model.supports
    field = values.field
    up = reading.model.up
    rows, nodes = reading.nodes.matches(table, "node", Report())
    stiffness = np.column_stack([values.filled(table, name) for name in SPRINGS])
    angles = values.filled(table, "angle")
    normals = np.column_stack([values.filled(table, name) for name in NORMAL])

    springs = field.zeros(*floats.springs.shape)
    axes = field.zeros(*floats.axes.shape)
    for support, node in enumerate(floats.node.tolist()):
        own = rows[nodes == node]
        springs[support] = np.where(floats.held[support], field.zero, stiffness[own].sum(axis=0))
        choices = [field.array(_axes(angles[row], normals[row], up)) for row in own]
        axes[support] = _nearest_axes(choices, floats.axes[support], up)
    return replace(floats, springs=springs, axes=axes)


def _axes(angle: Floats, normal: Floats, up: int) -> Floats:
    """Those that one row of the supports gives."""
    if normal.any():
        return axes_around(normal[None], up)[0]
    cosine = np.cos(angle)
    sine = np.sin(angle)
    return np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])


def _nearest_axes(choices: list[Floats], wanted: Floats, up: int) -> Floats:
    """The choice whose up axis is that of the floats. A row that restrains nothing may have other axes."""

    def gap(axes: Floats) -> float:
        samples = np.array([component.sample for component in axes[up]])
        return float(np.abs(samples - wanted[up]).sum())

    return min(choices, key=gap)
