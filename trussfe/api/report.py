"""`trussfe.report`: the analyses that a report needs."""

from collections.abc import Callable, Sequence
from math import isfinite
from typing import TYPE_CHECKING, TypeVar

from trussfe.api import analyses
from trussfe.api.arguments import as_list, checked_model
from trussfe.api.page import Page
from trussfe.api.within import cutout_within
from trussfe.errors import AccuracyError, CollapseError, MechanismError, ModelError
from trussfe.messages import Messages
from trussfe.model import Model, features
from trussfe.model.units import RESULT_KINDS
from trussfe.output.figures import is_sagging_up
from trussfe.output.report.findings import Findings, Modes
from trussfe.output.report.page import report_document
from trussfe.results.results import Results
from trussfe.results.tables import Selection
from trussfe.studies.parameter_values import parameter_values
from trussfe.studies.summary.critical import likeliest_to_buckle
from trussfe.studies.summary.summary import Summary

if TYPE_CHECKING:
    from trussfe.results.steel import SteelDesign

FREQUENCIES = 6
MOST_BUCKLING_WORK = 3000  # cases times degrees of freedom: about a second
Found = TypeVar("Found")

REPORT = features.Capability("a report", supports=features.SOLVABLE)


def report(
    model: Model,
    *,
    cases: str | Sequence[str] = (),
    second_order: bool | None = None,
    large_displacement: bool | None = None,
    buckling: bool = False,
    vibration: bool = False,
    moments: str = "tension-side",
    within: str | None = None,
) -> Page:
    """The page of `trussfe report`: the input, the verdict, the envelope, the limits and the governing cases.

    `cases` are names or patterns that narrow it. `buckling` and `vibration` add those parts even where they do not
    matter. A mechanism or a collapse is no error: the page describes it. `within` is a place, such as `z=L1`, that
    the figures show alone.
    """
    sagging_up = is_sagging_up(moments)
    model = checked_model(model, second_order, large_displacement)
    cutout = cutout_within(model, within)
    findings = find_all(model, as_list(cases), buckling, vibration, Messages(model.messages))
    return Page(model, lambda: report_document(findings, sagging_up, cutout), findings.messages)


def find_all(
    model: Model, patterns: Sequence[str], wants_buckling: bool, wants_vibration: bool, messages: Messages
) -> Findings:
    """Solve and check the model, and find the modes that matter. What that has to say joins `messages`."""
    REPORT.require(model)
    cases = model.cases.named(patterns)
    by_name = [case for case in cases if model.cases[case].name in patterns]
    values = parameter_values(model)
    try:
        results = analyses.solve_in_numbers(model, cases=cases)
    except MechanismError as error:
        modes = Modes()
        if isinstance(error, CollapseError):
            modes = _modes_that_matter(model, cases, None, wants_buckling, wants_vibration)
        # These go on the page alone. Standard error gets the error, which repeats the warnings that explain it.
        on_page = Messages([*messages, *error.diagnosis.warnings, *modes.messages.warnings])
        return Findings(error.diagnosis, None, error, modes, on_page, cases, by_name, None, values)
    stability = analyses.check(model)
    modes = _modes_that_matter(model, cases, results, wants_buckling, wants_vibration)
    messages.extend([*results.messages, *stability.messages, *modes.messages])
    summary = Summary(results, Selection.of(results, cases), _steel_design(results, messages))
    return Findings(stability, results, None, modes, messages, cases, by_name, summary, values)


def _steel_design(results: Results, messages: Messages) -> "SteelDesign | None":
    """In the design cases, whichever cases the report shows."""
    if not results.model.steel.code:
        return None
    from trussfe.studies.design.unasked import design_if_possible

    return design_if_possible(results, (), messages)


def _modes_that_matter(
    model: Model, cases: Sequence[int], results: Results | None, wants_buckling: bool, wants_vibration: bool
) -> Modes:
    limited = {RESULT_KINDS[limit.of].eigenproblem for limit in model.limits}
    cases = cases or model.cases.shown()
    standing = model.cases.typed(model.cases.standing(cases))
    is_near_critical = results is not None and isfinite(results.solution.critical_factor)
    buckling_matters = is_near_critical or model.analysis != "first-order" or "buckling" in limited
    vibration_matters = model.has_added_masses or "vibration" in limited

    modes = Modes()
    if wants_buckling or (standing and buckling_matters):
        chosen = standing
        if results and not wants_buckling and len(standing) * len(results.system.free) > MOST_BUCKLING_WORK:
            chosen = likeliest_to_buckle(results, standing)
        names = [model.cases[case].name for case in chosen or cases]  # moving ones are refused, with the reason
        buckling = _tried(lambda: analyses.buckle(model, 1, names), wants_buckling)
        modes = Modes(buckling, buckling_omits=len(standing) - len(chosen))
    if wants_vibration or vibration_matters:
        modes = modes._replace(vibration=_tried(lambda: analyses.modes(model, FREQUENCIES), wants_vibration))
    return modes


def _tried(find: Callable[[], Found], is_wanted: bool) -> Found | str:
    """What is found, or the reason why it cannot be. If the user asked for it by name, bad input is an error."""
    try:
        return find()
    except MechanismError as error:
        return str(error)
    except (ModelError, AccuracyError) as error:
        if is_wanted:
            raise
        return str(error)
