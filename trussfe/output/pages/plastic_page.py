"""The page of `trussfe collapse`, and its CSV."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.plastic.limit_load import LimitLoad
from trussfe.analysis.plastic.mechanism import PlasticMechanism, Yields
from trussfe.model import Floats, Model
from trussfe.numerics.arrays import sum_by, take_rows
from trussfe.output.document.blocks import Block, Columns, Heading, Paragraph, Sheet, names, row_count
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.sentences import case_title, page_opening
from trussfe.results.plastic import PlasticCollapse
from trussfe.results.tables import Names


def plastic_page(found: PlasticCollapse, shapes: bool) -> Iterator[Block]:
    model = found.model
    meaning = "Yielding makes a mechanism when all the loads of a case are multiplied by its factor."
    yield from page_opening(model, [meaning, *plastic_assumptions(model)])
    if len(found.limit_loads) > 1:
        lowest = min(found.limit_loads, key=found.factors.__getitem__)
        yield Paragraph([f"The lowest factor is {quantity(found.factors[lowest])}, in case {lowest}."])
    for name in found.factors:
        if list(found.factors) != ["default"]:
            yield Heading(case_title(model, model.cases.names.index(name)), 2)
        if name in found.limit_loads:
            yield from _mechanism_blocks(found, found.limit_loads[name])
            if shapes:
                yield Sheet("Shape of the mechanism", _shape_columns(model, found.shapes[name]))
        else:
            yield Paragraph([no_mechanism_reason(found.factors[name])])
    if found.limit_loads:
        yield Paragraph(
            [
                "A mechanism is scaled so that its largest translation is 1.",
                "`trussfe plot --view collapse` draws it, and `trussfe explain --by collapse` shows its work equation.",
            ]
        )


def plastic_assumptions(model: Model) -> list[str]:
    """What the theory takes for granted, and what it leaves out."""
    lines = ["This is rigid-plastic theory. It leaves out buckling, the change of shape, fracture and the joints."]
    if not model.members.is_bar.all():
        lines.append(
            "A hinge forms by moment alone: axial force and shear neither lower Mp nor make a bending member yield."
        )
    if model.members.is_bar.any():
        lines.append("A bar yields at Np, in tension or in compression.")
    if model.springs or model.supports.springs.any() or np.isfinite(model.members.end_springs).any():
        lines.append("Springs and semi-rigid ends never yield, so they act as rigid ones.")
    return lines


def no_mechanism_reason(factor: float) -> str:
    if factor == 0:
        return "This case cannot be carried alone."
    return "This case never collapses by yielding: its loads are carried without any hinge or bar that could yield."


def plastic_csv(found: PlasticCollapse, shapes: bool) -> Iterator[str]:
    """A row for each hinge and each bar that yields, or one for a case that has none. Or else the shapes."""
    model = found.model
    all_shapes = found.shapes if shapes else {}
    for place, name in enumerate(found.factors):
        if shapes:
            columns = _shape_columns(model, all_shapes.get(name, np.full(found.system.shape, np.nan)))
        else:
            columns = _yield_columns(found, name)
        yield from csv_table([("case", names([name], row_count(columns))), *columns], header=place == 0)


def by_bar(bars: Yields) -> Yields:
    """One row for each bar and sign, wherever along it the bar yields."""
    _, first, group = np.unique(2 * bars.member + (bars.amount > 0), return_index=True, return_inverse=True)
    return take_rows(bars, first)._replace(amount=sum_by(group, bars.amount, len(first)))


def free_movements(model: Model, mechanism: PlasticMechanism) -> list[str]:
    """Sentences on the bars that go slack and the supports that lift."""
    lines = []
    if len(mechanism.slack):
        lines.append(f"Slack: {named_rows('bar', model.members.ids, mechanism.slack)}.")
    if len(mechanism.lifted):
        lines.append(f"Lifted: the support of {named_rows('node', model.nodes.ids, mechanism.lifted)}.")
    return lines


def _mechanism_blocks(found: PlasticCollapse, limit: LimitLoad) -> Iterator[Block]:
    model = found.model
    units = model.units
    factor = limit.kinematic_factor
    verdict = " It is under 1, so the structure cannot carry these loads." if round(factor, 7) < 1 else ""
    yield Paragraph(
        [
            f"Collapse factor: {quantity(factor)}.{verdict}",
            f"The static factor ({quantity(limit.static_factor)}, from safe forces) and the kinematic factor "
            f"({quantity(factor)}, from the mechanism's work) agree.",
            *free_movements(model, limit.mechanism),
        ]
    )
    hinges = limit.mechanism.hinges
    if len(hinges.member):
        columns: Columns = [
            ("member", Names(model.members.ids, hinges.member)),
            (labelled("at", "x", units), hinges.at),
            ("node", _nodes_at(found, hinges)),
            (labelled("Mz", "Mz", units), found.moments(hinges)),
            ("rotation", hinges.amount),
        ]
        yield Sheet("Plastic hinges", columns)
    bars = by_bar(limit.mechanism.bars)
    if len(bars.member):
        columns = [
            ("bar", Names(model.members.ids, bars.member)),
            (labelled("N", "N", units), bars.actions),
            ("elongation", bars.amount),
        ]
        yield Sheet("Bars that yield", columns)


def _nodes_at(found: PlasticCollapse, hinges: Yields) -> Names:
    """Empty for a hinge between the ends of its member."""
    starts, ends = found.model.members.ends[hinges.member].T
    is_at_end = hinges.at == found.system.geometry.flexible_lengths[hinges.member]
    nodes = np.select([hinges.at == 0, is_at_end], [starts, ends], len(found.node_ids))
    return Names([*found.node_ids, ""], nodes)


def _yield_columns(found: PlasticCollapse, name: str) -> Columns:
    headers = "at", "Mz", "rotation", "N", "elongation"
    members = [""]
    values = np.full((len(headers), 1), np.nan)
    if name in found.limit_loads:
        hinges = found.limit_loads[name].mechanism.hinges
        bars = by_bar(found.limit_loads[name].mechanism.bars)
        members = [found.model.members.ids[member] for member in np.append(hinges.member, bars.member)]
        values = np.full((len(headers), len(members)), np.nan)
        values[:3, : len(hinges.member)] = hinges.at, found.moments(hinges), hinges.amount
        values[3:, len(hinges.member) :] = bars.actions, bars.amount
    factor = found.factors[name] if found.factors[name] < np.inf else np.nan
    return [("factor", np.full(len(members), factor)), ("member", names(members)), *zip(headers, values, strict=True)]


def _shape_columns(model: Model, shape: Floats) -> Columns:
    return [("node", names(model.nodes.ids)), *zip(model.dof_names, shape.T, strict=True)]
