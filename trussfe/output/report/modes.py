"""The report's chapters on buckling and on vibration."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.critical.screen import NEAR
from trussfe.errors import listed
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Chapter, Columns, Paragraph, Sheet, Verdict, names
from trussfe.output.document.numerals import quantity
from trussfe.output.document.prose import say
from trussfe.output.figures.panels.load_path import path_panel
from trussfe.output.figures.panels.modes import buckling_panel, factor_text, no_mode_reason, vibration_panel
from trussfe.output.figures.scene import Scene
from trussfe.output.report import viewer
from trussfe.output.report.drawings import figures, panel_figures
from trussfe.output.report.findings import Modes
from trussfe.results.modes import Buckling, Vibration

MOST_DRAWN = 2  # modes of vibration


def buckling_verdicts(modes: Modes) -> Iterator[Verdict]:
    """A low critical factor goes at the top of the page, where the word "stable" alone would mislead."""
    if not isinstance(modes.buckling, Buckling):
        return
    low = [factor for factors in modes.buckling.factors.values() for factor in factors if factor < NEAR]
    if low:
        yield Verdict(f"It buckles at {factor_text(min(low))} times the loads.", "bad" if min(low) < 1 else "wary")


def mode_chapters(scene: Scene, modes: Modes) -> Iterator[Chapter]:
    if isinstance(modes.buckling, Buckling):
        yield Chapter("Buckling", _buckling(scene, modes.buckling, modes.buckling_omits))
    elif modes.buckling:
        yield _not_found("Buckling", modes.buckling)
    if isinstance(modes.vibration, Vibration):
        yield Chapter("Vibration", _vibration(scene, modes.vibration))
    elif modes.vibration:
        yield _not_found("Vibration", modes.vibration)


def _not_found(title: str, reason: str) -> Chapter:
    return Chapter(title, [Paragraph([f"This could not be found: {reason}"], "note")])


def _buckling(scene: Scene, found: Buckling, omitted: int) -> Iterator[Block]:
    yield say("{}", _buckling_scope(scene.model))
    if omitted:
        yield say(
            "These cases have the most compression, or the lowest factor that was seen. "
            "One of the other {} may have a lower factor: --buckling gives them all.",
            f"{omitted:,}",
        )
    yield _factor_sheet(found)
    first_modes = {name: of_case.modes[0] for name, of_case in found.by_case.items() if of_case and of_case.modes}
    if not first_modes:
        return
    name, lowest = min(first_modes.items(), key=lambda item: item[1].factor)
    canvas = buckling_panel(scene, found.by_case[name], 0)
    if scene.model.cases.names != ["default"]:
        canvas.title += f", under {name}"
    yield from panel_figures(scene, [canvas])
    of_case = found.by_case[name]
    if of_case and of_case.curve:
        yield from figures([path_panel(scene.model, of_case.curve, is_critical=True)])
    yield viewer.of_modes(scene, {"Buckling mode 1": lowest.shape}, lowest.members, swings=False)


def _buckling_scope(model: Model) -> str:
    kind = "elastic buckling in the plane of the model" if model.dimension < 3 else "elastic buckling"
    words = (
        f"The structure buckles when the loads of a case are multiplied by its factor. This is {kind}; "
        "yielding, and lateral-torsional or local buckling, may come first."
    )
    if model.varying.cases:
        words += f" The {model.varying.kinds} cases are not covered."
    return words


def _factor_sheet(found: Buckling) -> Sheet:
    factors = []
    members = []
    for of_case in found.by_case.values():
        if of_case and of_case.modes:
            first = of_case.modes[0]
            factors.append(first.factor)
            members.append(listed([found.model.members.ids[member] for member in first.members], 6))
        else:
            factors.append(np.nan)
            members.append(no_mode_reason(of_case))
    columns: Columns = [
        ("case", names(list(found.by_case))),
        ("factor", np.array(factors)),
        ("members that buckle", names(members)),
    ]
    return Sheet("Critical load factors", columns)


def _vibration(scene: Scene, found: Vibration) -> Iterator[Block]:
    labels = scene.model.units.labels
    mass = quantity(found.mass, f"{labels['force']} s^2/{labels['length']}" if labels else "")
    yield say("The total mass is {}. Each percentage is the share of the mass that a mode moves.", mass)
    columns: Columns = [
        ("mode", names([str(index + 1) for index in range(len(found.modes))])),
        ("frequency [Hz]", found.frequencies),
        ("period [s]", found.periods),
    ]
    for name, shares in found.shares.items():
        columns.append((f"{name} [%]", (100 * shares).round(1)))
    yield Sheet("Natural frequencies", columns)

    drawn = range(min(len(found.modes), MOST_DRAWN))
    yield from panel_figures(scene, [vibration_panel(scene, found, index) for index in drawn])
    played = found.modes[:MOST_DRAWN] if scene.crowded else found.modes
    shapes = {f"{number}: {mode.frequency:.3g} Hz": mode.shape for number, mode in enumerate(played, 1)}
    yield viewer.of_modes(scene, shapes)
