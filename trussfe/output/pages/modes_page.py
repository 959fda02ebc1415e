"""The pages of `trussfe buckle` and `trussfe modes`, and their CSV."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.eigen.modes import ModeShape
from trussfe.errors import listed, named
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Columns, Heading, Paragraph, Sheet, names, row_count
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.sentences import case_title, page_opening
from trussfe.results.modes import Buckling, Vibration
from trussfe.results.tables import Names

MOST_MEMBERS_NAMED = 6
_MASS_UNITS = {"N s^2/m": "kg", "kN s^2/m": "t", "N s^2/mm": "t"}


def buckling_page(found: Buckling, shapes: bool) -> Iterator[Block]:
    model = found.model
    lines = [
        "The structure buckles when the loads of a case are multiplied by its factor. Under 1, it cannot carry them.",
        "This is elastic buckling. Yielding, and lateral-torsional or local buckling, may come first.",
    ]
    if model.type != "truss" and model.dimension < 3:
        lines.append("Only buckling in the plane of the model is found.")
    yield from page_opening(model, lines)
    for name, of_case in found.by_case.items():
        if list(found.by_case) != ["default"]:
            yield Heading(case_title(model, model.cases.names.index(name)), 2)
        if of_case is None:
            yield Paragraph(["This case cannot be carried alone."])
        else:
            yield from _what_acts(model, of_case)
            yield from _buckling_modes(model, of_case, shapes)
    yield _closing("buckling", shapes)


def vibration_page(found: Vibration, shapes: bool) -> Iterator[Block]:
    model = found.model
    mass = quantity(found.mass, _mass_unit(model))
    placing = "lumped at the joints" if found.lumped else "spread along the members"
    lines = [f"Total mass: {mass}, with the members' mass {placing}."]
    if found.loaded is not None:
        lines.append(f"The structure vibrates about its equilibrium under case {found.loaded}.")
    yield from page_opening(model, lines)

    columns = [*_frequency_columns(found), ("error", _rounded_errors([mode.error for mode in found.modes]))]
    totals = []
    for direction, shares in found.shares.items():
        columns.append((f"{direction} [%]", (100 * shares).round(1)))
        totals.append(f"{100 * shares.sum():.1f}% in {direction}")
    yield Sheet("Natural frequencies", columns)
    yield Paragraph(
        [
            "The percentages are the share of the mass that each mode moves in that direction.",
            f"These modes together move {listed(totals)}.",
        ]
    )
    if shapes:
        yield from _shape_sheets(model, [mode.shape for mode in found.modes])
    if found.loaded is None:
        yield _closing("vibration", shapes)
    elif not shapes:
        yield Paragraph(["Add --shapes for the movements of the joints."])


def buckling_csv(found: Buckling, shapes: bool) -> Iterator[str]:
    """The factors, or else the shapes, as one plain table."""
    model = found.model
    for place, (name, of_case) in enumerate(found.by_case.items()):
        modes = of_case.modes if of_case else []
        if shapes:
            columns = _shape_columns(model, [mode.shape for mode in modes])
        else:
            columns = [
                ("mode", _mode_numbers(len(modes))),
                ("factor", np.array([mode.factor for mode in modes], dtype=float)),
                ("error", np.array([mode.error for mode in modes], dtype=float)),
                ("members", names([" ".join(model.members.ids[member] for member in mode.members) for mode in modes])),
            ]
        yield from csv_table([("case", names([name], row_count(columns))), *columns], header=place == 0)


def vibration_csv(found: Vibration, shapes: bool) -> Iterator[str]:
    if shapes:
        return csv_table(_shape_columns(found.model, [mode.shape for mode in found.modes]))
    columns = [*_frequency_columns(found), ("error", np.array([mode.error for mode in found.modes], dtype=float))]
    for direction, shares in found.shares.items():
        columns.append((f"participation_{direction}", shares))
    return csv_table(columns)


def _closing(view: str, shapes: bool) -> Paragraph:
    plot = f"`trussfe plot --view {view}`"
    if shapes:
        return Paragraph([f"Each shape is scaled so that its largest translation is 1. {plot} draws the members too."])
    return Paragraph([f"Add --shapes for the movements of the joints. {plot} draws the modes."])


def _what_acts(model: Model, found: CaseModes) -> Iterator[Block]:
    """Nothing, if no bar or support of the model can stop acting."""
    inactive = []
    if len(found.slack):
        inactive.append(f"slack {named('bar', [model.members.ids[bar] for bar in found.slack])}")
    if len(found.lifted):
        inactive.append(f"the lifted support of {named('node', [model.nodes.ids[node] for node in found.lifted])}")
    if inactive:
        yield Paragraph([f"Every bar and support acts, except {' and '.join(inactive)}."])
    elif model.members.only.any() or model.supports.pushes_only.any():
        yield Paragraph(["Every bar and support acts."])


def _buckling_modes(model: Model, found: CaseModes, shapes: bool) -> Iterator[Block]:
    if not found.modes:
        why = "the compressed members are restrained" if len(found.compressed) else "no member is compressed"
        if model.large_displacement:
            why = "it stays stable as far as its path is followed"
        yield Paragraph([f"No buckling mode is found: {why}."])
        return
    what_buckles = []
    for mode in found.modes:
        members = listed([model.members.ids[member] for member in mode.members], MOST_MEMBERS_NAMED)
        what_buckles.append(f"{members}, between its pins" if mode.shape.bowing else members)
    columns: Columns = [
        ("mode", _mode_numbers(len(found.modes))),
        ("factor", np.array([mode.factor for mode in found.modes], dtype=float)),
        ("error", _rounded_errors([mode.error for mode in found.modes])),
        ("members that buckle", names(what_buckles)),
    ]
    yield Sheet("Critical load factors", columns)
    if shapes:
        yield from _shape_sheets(model, [mode.shape for mode in found.modes])


def _mass_unit(model: Model) -> str:
    labels = model.units.labels
    if not labels:
        return ""
    unit = f"{labels['force']} s^2/{labels['length']}"
    return _MASS_UNITS.get(unit, unit)


def _mode_numbers(count: int, repeats: int = 1) -> Names:
    return names([str(number) for number in range(1, count + 1)], repeats)


def _rounded_errors(errors: Sequence[float]) -> Names:
    return names([f"{error:.0e}" for error in errors])


def _frequency_columns(found: Vibration) -> Columns:
    return [
        ("mode", _mode_numbers(len(found.modes))),
        ("frequency [Hz]", found.frequencies),
        ("period [s]", found.periods),
    ]


def _shape_columns(model: Model, shapes: list[ModeShape]) -> Columns:
    ids = model.nodes.ids
    movements = np.array([shape.joints() for shape in shapes]).reshape(-1, len(model.dofs))
    return [
        ("mode", _mode_numbers(len(shapes), len(ids))),
        ("node", Names(ids, np.tile(np.arange(len(ids)), len(shapes)))),
        *zip(model.dof_names, movements.T, strict=True),
    ]


def _shape_sheets(model: Model, shapes: list[ModeShape]) -> Iterator[Sheet]:
    for number, shape in enumerate(shapes, 1):
        _, *without_mode = _shape_columns(model, [shape])
        yield Sheet(f"Shape of mode {number}", without_mode)
