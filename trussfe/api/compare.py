"""`trussfe.compare`: what a change does."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from trussfe.api import analyses
from trussfe.api.arguments import as_list, checked_model
from trussfe.errors import MechanismError, ModelError, listed
from trussfe.messages import HasMessages, Message, MessageKind, Messages
from trussfe.model import Model, features
from trussfe.output.document.blocks import Document
from trussfe.output.document.formats import FORMATS, format_named
from trussfe.output.pages.compare_page import compare_page
from trussfe.results.results import Results
from trussfe.studies.comparison.comparison import Differences
from trussfe.studies.comparison.snapshot import Snapshot, is_saved_run, of_failure, of_results, of_saved_run

COMPARISON = features.Capability("a comparison", supports=features.SOLVABLE)
SIDE_NOT_SOLVED = MessageKind(
    "side-not-solved", "warning", "One of the two models of `compare` cannot be solved, so only the input is compared."
)
SIDE_WITHOUT_UNITS = MessageKind(
    "side-without-units", "warning", "Only one side of `compare` names its units, so the numbers may not be comparable."
)


class SavedRun(NamedTuple):
    tree: Mapping[str, Any]  # the JSON of `solve`
    source: str  # for messages


class Comparison(HasMessages):
    """Only what docs/compare.md names is public."""

    def __init__(self, differences: Differences, messages: Messages) -> None:
        self.differences = differences
        self.messages = messages

    @property
    def changed(self) -> bool:
        """Whether the input differs, or any result that is compared."""
        return bool(self.differences.inputs) or self.differences.results_have_changed

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe compare --format json` prints."""
        return self.differences.document() | self.messages.to_dict()

    def render(self, format: str = "text") -> str:
        """The page of one screen, as `text`, `markdown`, `html` or `latex`."""
        names = [known.name for known in FORMATS]
        if format not in names:
            raise ModelError(f"there is no format '{format}'; the formats are {listed(names)}")
        return "".join(format_named(format).write(Document(compare_page(self.differences))))

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Comparison: {'changed' if self.changed else 'the same'}>"


def compare(
    old: Model | Results | Mapping[str, Any],
    new: Model | Results | Mapping[str, Any],
    cases: str | Sequence[str] = (),
    second_order: bool | None = None,
    large_displacement: bool | None = None,
) -> Comparison:
    """What changed in the input, the limits, the reactions, the weight and the largest results.

    Each side is a model, what `solve` returns, or a saved `to_dict()` of that. `cases` are names or patterns that
    narrow the reactions and the largest results. A mechanism is no error: the comparison says so.
    """
    sides = _side(old, "old"), _side(new, "new")
    return compare_sides(*sides, as_list(cases), Messages(), second_order, large_displacement)


def compare_sides(
    old: Model | Results | SavedRun,
    new: Model | Results | SavedRun,
    patterns: Sequence[str],
    messages: Messages,
    second_order: bool | None,
    large_displacement: bool | None,
) -> Comparison:
    """The messages of the new side join `messages`. So do the warnings that only the old side has, marked as such."""
    before, old_messages = _snapshot(old, patterns, second_order, large_displacement)
    after, new_messages = _snapshot(new, patterns, second_order, large_displacement)
    messages.extend(new_messages)
    told = {message.text for message in new_messages}
    for warning in old_messages.warnings:
        if warning.text not in told:
            messages.add(warning.kind, f"in the old model, {warning.text}", warning.place)
    if bool(before.units) != bool(after.units):
        messages.add(SIDE_WITHOUT_UNITS, "only one side names its units, so the numbers are compared as they stand")
    return Comparison(Differences.between(before, after), messages)


def _side(given: Model | Results | Mapping[str, Any], name: str) -> Model | Results | SavedRun:
    if isinstance(given, Model | Results):
        return given
    if is_saved_run(given):
        return SavedRun(given, f"the {name} results")
    raise ModelError(f"`{name}` must be a model from trussfe.load, or results in numbers, or their to_dict()")


def _snapshot(
    side: Model | Results | SavedRun,
    patterns: Sequence[str],
    second_order: bool | None,
    large_displacement: bool | None,
) -> tuple[Snapshot, Messages]:
    if isinstance(side, SavedRun):
        return of_saved_run(side.tree, side.source, patterns), Messages()
    if isinstance(side, Results):
        results = side
    else:
        model = checked_model(side, second_order, large_displacement)
        model.require_values()
        COMPARISON.require(model)
        cases = model.cases.named(patterns)
        try:
            results = analyses.solve_in_numbers(model, cases=cases)
        except MechanismError as error:
            reason = str(error).partition("\n")[0]
            warning = Message(SIDE_NOT_SOLVED, f"there are no results to compare; `trussfe solve` says more: {reason}")
            return of_failure(model, str(error)), Messages([*model.messages, warning])
    return of_results(results, patterns), Messages([*results.model.messages, *results.messages])
