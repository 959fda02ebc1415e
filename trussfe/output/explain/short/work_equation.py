"""The steps of `explain --by collapse`: the mechanism, the work on each side, and the check by statics."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trussfe.analysis.plastic.limit_load import LimitLoad
from trussfe.analysis.plastic.load_work import LoadWorks
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Columns, Figure, Formula, Illustration, Sheet, names
from trussfe.output.document.numerals import quantity
from trussfe.output.document.prose import say
from trussfe.output.explain.outline import Step, numbered
from trussfe.output.pages.plastic_page import by_bar, free_movements, no_mechanism_reason, plastic_assumptions
from trussfe.output.pages.sentences import page_opening
from trussfe.results.plastic import PlasticCollapse

_NO_WORK = 1e-9  # of the work of all the loads


def work_equations(found: PlasticCollapse) -> list[Block]:
    model = found.model
    lines = plastic_assumptions(model)
    if model.units.labels:
        lines.append(f"All values are in {model.units.label('N')}, {model.units.label('x')} and radians.")
    steps = []
    for name in found.factors:
        suffix = "" if model.loads.names == ["default"] else f" ({name})"
        steps += [Step(title + suffix, blocks) for title, blocks in _steps(found, name)]
    return [*page_opening(model, lines), *numbered(steps, is_short=True)]


def _steps(found: PlasticCollapse, name: str) -> list[Step]:
    if name not in found.limit_loads:
        return [Step("The mechanism", [say("{}", no_mechanism_reason(found.factors[name]))])]
    limit = found.limit_loads[name]
    return [
        Step("The mechanism", _mechanism(found, name)),
        Step("The work that yielding takes", _plastic_work(found.model, limit)),
        Step("The work that the loads do", _work_of_loads(found.model, limit)),
        Step("The work equation", _equation(limit)),
    ]


def _mechanism(found: PlasticCollapse, name: str) -> Iterator[Block]:
    yield say(
        "Of all the mechanisms, this one has the lowest factor. Its parts move as rigid bodies, and only where it "
        "yields does it deform. Give it a small movement, in which the largest translation counts as 1."
    )
    for line in free_movements(found.model, found.limit_loads[name].mechanism):
        yield say("{} That takes no work.", line)
    yield Illustration(partial(_figures, found, name))


def _figures(found: PlasticCollapse, name: str) -> list[Figure]:
    from trussfe.output.figures.panels.plastic import plastic_panel
    from trussfe.output.figures.scene import Scene
    from trussfe.output.report.drawings import panel_figures

    scene = Scene(found.model)
    return panel_figures(scene, [plastic_panel(scene, found, name)])


def _plastic_work(model: Model, limit: LimitLoad) -> Iterator[Block]:
    ids = model.members.ids
    hinges = limit.mechanism.hinges
    if len(hinges.member):
        yield say("Each hinge takes its plastic moment times its rotation, whichever way it turns.")
        columns: Columns = [
            ("member", names([ids[member] for member in hinges.member])),
            ("at", hinges.at),
            ("Mp", hinges.strength),
            ("rotation", np.abs(hinges.amount)),
            ("work", hinges.works),
        ]
        yield Sheet("Hinges", columns, "working")
    bars = by_bar(limit.mechanism.bars)
    if len(bars.member):
        yield say("Each bar that yields takes its yield force times its change of length.")
        columns = [
            ("bar", names([ids[member] for member in bars.member])),
            ("Np", bars.strength),
            ("change of length", np.abs(bars.amount)),
            ("work", bars.works),
        ]
        yield Sheet("Bars", columns, "working")
    yield Formula(say("W_p = {}", limit.mechanism.plastic_work))


def _work_of_loads(model: Model, limit: LimitLoad) -> Iterator[Block]:
    labels = []
    sizes = []
    works = []
    for loads in limit.loads:
        for row in np.flatnonzero(np.abs(loads.work) > _NO_WORK * limit.load_work).tolist():
            labels.append(_load_label(model, loads, row))
            sizes.append(abs(loads.size[row]))
            works.append(loads.work[row])
    movements = [work / size if size else np.nan for work, size in zip(works, sizes, strict=True)]
    yield say(
        "Each load does its size times its movement in its own direction. For a spread load, these are its total "
        "and its mean movement. For a moment, the movement is a rotation. A load that does not move is left out."
    )
    columns: Columns = [
        ("load", names(labels)),
        ("size", np.array(sizes)),
        ("movement", np.array(movements)),
        ("work", np.array(works)),
    ]
    yield Sheet("Loads", columns, "working")
    yield Formula(say("W_e = {}", limit.load_work))


def _load_label(model: Model, loads: LoadWorks, row: int) -> str:
    if loads.on == "node":
        return f"{loads.name} at {model.nodes.ids[loads.item[row]]}"
    label = f"{loads.name} on {model.members.ids[loads.item[row]]}"
    return label if loads.at is None else f"{label} at {quantity(loads.at[row])}"


def _equation(limit: LimitLoad) -> Iterator[Block]:
    yield say("At collapse, the loads times the factor $λ$ do just the work that yielding takes.")
    yield Formula(
        say("λ = W_p / W_e = {} / {} = {}", limit.mechanism.plastic_work, limit.load_work, limit.kinematic_factor)
    )
    yield say(
        "A mechanism can only give too high a factor. But some forces balance {} times the loads, and pass no "
        "strength anywhere, which can only give too low a factor. The two agree, so this is the collapse factor.",
        limit.static_factor,
    )
