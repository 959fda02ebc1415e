"""What pages say about a model: its size, its units and signs, its cases and its moving loads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.errors import counted, listed, named
from trussfe.model import Bools, Floats, Model, Units
from trussfe.model.axes import VERTICAL_SINE
from trussfe.model.moving import MovingLoad, Track
from trussfe.output.document.blocks import Block, Heading, Paragraph
from trussfe.output.document.numerals import Value, is_exact, number, quantity

if TYPE_CHECKING:
    from trussfe.numerics.exact.field import Field

STRESS_NOTE = "Stress is the elastic normal stress at the outermost fibres. It is not a check to any design code."
LEAST_SAGGING_COSINE = 0.4  # of a slope: a member that is steeper than 66 degrees is a column
_ACROSS = {"Mz": "y", "My": "z"}  # the local axis along which each moment bends a member

NONLINEAR_ANALYSES = {
    "second-order": "Second-order analysis: equilibrium is on the deflected shape.",
    "large-displacement": "Large-displacement analysis: equilibrium is in the true deformed shape.",
}

LONGEST_LIST_OF_CASES = 100  # letters


def page_opening(model: Model, lines: Sequence[str] = ()) -> Iterator[Block]:
    """The model's title, if it has one, and then its size and these lines."""
    if model.title:
        yield Heading(model.title, 1)
    yield Paragraph([model_summary(model), *lines])


def model_summary(model: Model) -> str:
    nodes = counted(len(model.nodes.ids), "node")
    members = counted(len(model.members.ids), "member")
    if model.springs:
        members += f", {counted(len(model.springs.ids), 'spring')}"
    supports = counted(len(model.supports.node), "support")
    if model.members.foundation is not None:
        on_beds = int(model.members.foundation.any(axis=1).sum())
        members += f" ({on_beds:,} on an elastic foundation)"
    return f"{model.kind.capitalize()}: {nodes}, {members}, {supports}."


def upside_down(geometry: Geometry, moment: str) -> Bools:
    """The bending members in which a positive `moment` stretches the top, such as those drawn right to left."""
    axis = "xyz".index(_ACROSS[moment])
    return geometry.beam_axes[:, axis, geometry.model.up] < -VERTICAL_SINE


def sags(geometry: Geometry, moment: str) -> Bools:
    """The bending members that this moment bends up or down. It bends the others, such as columns, sideways."""
    axis = "xyz".index(_ACROSS[moment])
    return np.abs(geometry.beam_axes[:, axis, geometry.model.up]) > LEAST_SAGGING_COSINE


def reversed_signs(geometry: Geometry, moment: str) -> list[str]:
    """A sentence on the members in which sagging is negative, if there are any."""
    is_reversed = upside_down(geometry, moment) & sags(geometry, moment)
    ids = [geometry.model.members.ids[member] for member in geometry.beams[is_reversed].tolist()]
    if not ids:
        return []
    return [
        f"Local {_ACROSS[moment]} points down in {named('member', ids, 4)}, so a sagging {moment} is negative there."
    ]


def conventions(geometry: Geometry) -> list[str]:
    """The analysis, the units and the signs, in a few lines."""
    lines = []
    if geometry.model.analysis in NONLINEAR_ANALYSES:
        lines.append(NONLINEAR_ANALYSES[geometry.model.analysis])
    if geometry.model.large_displacement and len(geometry.beams):
        lines.append(
            "End forces are in the axes of each displaced chord, and diagrams in those of each turned section."
        )
    return [*lines, *units_and_signs(geometry), *notes_on_tables(geometry)]


def units_and_signs(geometry: Geometry) -> list[str]:
    model = geometry.model
    bends = len(geometry.beams) > 0
    lines = [_units_line(model, bends, has_stress=_has_bending_stress(geometry) or len(geometry.bars) > 0)]
    lines.append(f"Signs: {signs(model, bends)}.")
    if bends:
        face = "-y or -z" if model.dimension == 3 else "-y"
        sense = "when sagging: " if model.dimension < 3 and sags(geometry, "Mz").all() else ""
        lines.append(f"Bending moments are positive {sense}with tension on the member's local {face} face.")
    return lines


def notes_on_tables(geometry: Geometry) -> list[str]:
    """What a reader of the full tables needs to know, beyond `units_and_signs`."""
    lines = reversed_signs(geometry, "Mz") + reversed_signs(geometry, "My")
    if _has_bending_stress(geometry):
        lines.append(STRESS_NOTE)
    return lines


def _has_bending_stress(geometry: Geometry) -> bool:
    return not np.isnan(geometry.model.members.Wz[geometry.beams]).all()


def _units_line(model: Model, bends: bool, has_stress: bool) -> str:
    unused = set()
    if not bends:
        unused |= {"moment", "rotation"}
    if not has_stress:
        unused.add("stress")
    units = ", ".join(f"{name} {label}" for name, label in model.units.labels.items() if name not in unused)
    return f"Units: {units or 'as in the model (it names none)'}."


def signs(model: Model, bends: bool) -> str:
    rules = []
    if bends or model.dimension > 1:
        rules.append(f"{'xyz'[model.up]} is up")
    if bends:
        rules.append("the axes are right-handed" if model.dimension == 3 else "anticlockwise is positive")
    return "; ".join([*rules, "tension is positive", "reactions act on the structure"])


def exactness(field: Field) -> str:
    """A sentence on the values of the symbols for which exact answers are true."""
    from trussfe.numerics.exact.writing import inequality

    if not field.symbols:
        return "The values are exact."
    names = [field.written(symbol).text for symbol in field.symbols.values()]
    validity = f"positive {listed(names, 40)}"
    if field.assumed:
        validity += f", where {listed([inequality(positive).text for positive in field.assumed], 40)}"
    return f"The values are exact, for {validity}."


def listed_cases(names: list[str]) -> str:
    """For a heading: their names, or only their number if they are many and long."""
    text = listed(names)
    return f"{len(names):,} cases" if len(names) > 3 and len(text) > LONGEST_LIST_OF_CASES else text


def case_title(model: Model, case: int, field: Field | None = None) -> str:
    """With the `field` of an exact model, the factors of a combination are exact."""
    found = model.cases[case]
    if not found.combines:
        return f"{found.kind.name.capitalize()} {found.name}" if found.varies else f"Case {found.name}"
    if model.load_code and found.name in model.load_code.combinations:  # its name is its sum
        return f"Combination {found.name}"
    return f"Combination {found.name} = {combination_sum(model, case, field)}"


def combination_sum(model: Model, case: int, field: Field | None = None) -> str:
    """Such as `1.35 dead - 1.5 wind`."""
    terms = []
    for factor, name in model.cases.terms(case):
        terms.append(f"{_factor_text(field.number(factor) if field else factor)} {name}")
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _factor_text(factor: Value) -> str:
    if not is_exact(factor):
        return f"{factor:g}"
    text = number(factor)
    return text.bracketed() if " " in text or "/" in text else text


def moving_lines(model: Model) -> list[str]:
    """What each moving load is, and how to read a position."""
    lines = [_moving_line(model, load) for load in model.varying.moving]
    if has_vehicles(model):
        lines.append("A position is the first axle's distance from the start of the path, and the way that it drives.")
    return lines


def seismic_lines(model: Model, cases: list[int]) -> list[str]:
    """How to read the results, if any of these cases has an earthquake."""
    if not model.cases.seismic(cases):
        return []
    return ["An earthquake acts with either sign. Each result is its own peak, so they do not all act at one time."]


def has_vehicles(model: Model) -> bool:
    """Only a moving load that has axles has a position."""
    return any(len(load.axles) for load in model.varying.moving)


def _moving_line(model: Model, load: MovingLoad) -> str:
    units = model.units
    parts = []
    if len(load.axles) == 1:
        parts.append(f"one axle of {_quantities(load.axles, 'N', units)}")
    elif len(load.axles) > 1:
        parts.append(f"axles of {_quantities(load.axles, 'N', units)}")
        parts.append(f"spaced at {_quantities(np.diff(load.behind), 'x', units)}")
    if load.lane:
        per_length = f"{units.label('N')}/{units.label('x')}" if units.labels else "per length"
        parts.append(f"a lane load of {quantity(load.lane, per_length)} wherever it makes things worse")
    if isinstance(load.path, Track):
        parts.append(wheels_text(load.path, units))
    first, last = load.path.end_names(model.nodes.ids)
    return f"Moving case {model.varying.cases[load.case]}, on the path from {first} to {last}: {', '.join(parts)}."


def wheels_text(track: Track, units: Units) -> str:
    wheels = f"wheels {quantity(track.width, units.label('x'))} apart" if track.width else "one line of wheels"
    return f"with {wheels} on a surface that spans {spanning_text(track.spanning)}"


def spanning_text(spanning: str) -> str:
    return "both ways" if spanning == "both" else f"along {spanning}"


def _quantities(values: Floats, result: str, units: Units) -> str:
    return units.with_label(listed([quantity(value) for value in values], 20), result)
