"""`trussfe.explain`: solving a model so that its working can be shown."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.api import analyses
from trussfe.api.arguments import as_list, checked_model, member_numbers, standing_cases
from trussfe.api.methods import (
    METHOD_NAMES,
    METHODS,
    PLASTIC_METHOD,
    misplaced_option,
    refuse_unless_suited,
    takes_option,
)
from trussfe.api.page import Page
from trussfe.errors import MechanismError, ModelError, counted, listed
from trussfe.messages import Messages
from trussfe.model import DOFS, Model
from trussfe.output.document.blocks import Block, Document
from trussfe.output.document.common_factor import with_common_factor
from trussfe.output.explain.illustrations import drawn_sagging_up
from trussfe.output.explain.order import stiffness_method
from trussfe.output.explain.outline import WorkingView, unfinished_solution, worked_solution
from trussfe.output.explain.short.failing_joints import failing_joints
from trussfe.output.explain.steps.labels import Labels
from trussfe.output.figures import is_sagging_up
from trussfe.progress import stage
from trussfe.results.results import Results
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.joint_equations import is_pin_jointed, joint_equations
from trussfe.results.working.linear_version import linear_version
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults
from trussfe.results.working.virtual_work import WantedMovement
from trussfe.studies.result_names import ResultName, result_name
from trussfe.studies.working import Question, linear_only_warnings, up_to_singular_matrix
from trussfe.system.assembly import System

SENSES = ("anticlockwise", "clockwise")
MOST_DOFS = 120
MOST_MEMBERS = 200
MOVEMENTS = {
    "node": {name: name for name in DOFS},
    "member": {"dy": "uy", "dz": "uz"},  # each with its direction in the member's axes
}


class WorkingRequest(NamedTuple):
    """The options of `trussfe explain`."""

    cases: Sequence[int]
    members: Sequence[int] = ()  # only the steps of these, if any
    by: str = "stiffness"
    of: str | None = None
    exact: bool = False
    method: str = "eliminate"
    view: WorkingView = WorkingView()
    source: str = "the model"  # as a message calls it
    shows_failure: bool = False  # a method that fails gives what working it can, and does not raise
    cut: Sequence[int] = ()  # the bars that the method of sections cuts
    redundants: Sequence[str] = ()  # of the force method, as they were typed


class Explanation(NamedTuple):
    blocks: list[Block]
    failure: MechanismError | ModelError | None  # why the working stops short of an answer

    def page(self) -> Iterable[Block]:
        """The blocks as people read them."""
        return with_common_factor(self.blocks)


class _SolveOutcome(NamedTuple):
    system: System
    outcome: "FloatOrExactResults | MechanismError"
    target: WantedMovement | None = None
    redundants: Sequence[tuple[ResultName, Value]] = ()


def explain(
    model: Model,
    *,
    by: str = "stiffness",
    of: str | None = None,
    cases: str | Sequence[str] = (),
    members: str | Sequence[str] = (),
    exact: bool = False,
    full: bool = False,
    end_moments: str = "anticlockwise",
    moments: str = "tension-side",
    cut: str | Sequence[str] = (),
    redundants: str | Sequence[str] = (),
) -> Page:
    """The worked solution of `trussfe explain`, by one of its methods.

    `of` is the movement to find, such as `B.uy`. `cases` are names or patterns, and `members` are ids; with them,
    only those are worked. With `exact`, and always if a symbol has no value, the values are exact. With `full`, the
    stiffness method shows every matrix. `end_moments` is their positive sense, which may be `clockwise`.
    `moments` is the side on which the figures draw them, which may be `sagging-up`.
    `cut` has the bars for the method of sections, and `redundants` the results that the force method releases.
    The stiffness method works a mechanism up to its singular matrix; the others raise `MechanismError`.
    """
    model = checked_model(model)
    if by not in METHOD_NAMES:
        raise ModelError(f"there is no method '{by}'; the methods are {listed(METHOD_NAMES, len(METHOD_NAMES))}")
    if end_moments not in SENSES:
        raise ModelError(f"`end_moments` is '{end_moments}'; write anticlockwise or clockwise")
    if by == "virtual-work" and of is None:
        raise ModelError("virtual work needs the movement to find; add it, as in of='B.uy'")
    view = WorkingView(is_full=full, clockwise=end_moments == "clockwise", sagging_up=is_sagging_up(moments))
    given = {
        "of": of is not None,
        "members": bool(as_list(members)),
        "end_moments": view.clockwise,
        "cut": bool(as_list(cut)),
        "redundants": bool(as_list(redundants)),
    }
    for option, is_given in given.items():
        if is_given and not takes_option(by, option):
            raise ModelError(misplaced_option(option, f"`{option}`", f"by='{by}'"))
    chosen_cases = standing_cases(model, as_list(cases))
    request = WorkingRequest(
        chosen_cases,
        member_numbers(model, as_list(members)),
        by,
        of,
        exact,
        view=view,
        cut=cut_bars(model, as_list(cut)),
        redundants=as_list(redundants),
    )
    problem = too_big(model, request)
    if problem:
        raise ModelError(f"{problem}; name a few in `members`, or call solve for the results")
    messages = Messages(model.messages)
    with analyses.time_limit_if_exact(model, exact):
        explanation = work_through(model, request, messages)
    return Page(model, lambda: Document(explanation.page()), messages, exact)


def cut_bars(model: Model, typed: Sequence[str]) -> list[int]:
    """Each text is a member's id, or several with commas between them."""
    names = []
    for text in typed:
        names += [text] if text in model.members.ids else [name.strip() for name in text.split(",")]
    return member_numbers(model, names)


def too_big(model: Model, request: WorkingRequest) -> str:
    """Why the working cannot be printed; empty if it can."""
    ends = model.members.ends
    if request.members and not request.view.expanded:
        ends = ends[list(request.members)]
    dofs = len(np.unique(ends)) * len(model.dofs)
    if dofs <= MOST_DOFS and len(ends) <= MOST_MEMBERS:
        return ""
    return (
        f"the working is too big to print, with {dofs:,} degrees of freedom and {counted(len(ends), 'member')} "
        f"(the most are {MOST_DOFS} and {MOST_MEMBERS})"
    )


def work_through(typed: Model, request: WorkingRequest, messages: Messages) -> Explanation:
    """Work the linear version of a model. What there is to say joins `messages`. Exact work needs a `time_limit`."""
    if request.by == PLASTIC_METHOD:
        return _work_plastic_mechanism(typed, request, messages)
    model = _linear(typed, messages)
    if request.view.clockwise and (model.dimension == 3 or model.members.is_bar.all()):
        raise ModelError(
            f"{request.source}: clockwise end moments are for beams and plane frames; leave out --end-moments"
        )
    if analyses.is_exact(model, request.exact):
        solved = _solve_exactly(model, request, messages)
    else:
        solved = _solve_in_numbers(model, request, messages)
    if isinstance(solved.outcome, MechanismError):
        return _work_mechanism(typed, solved.system, solved.outcome, request)
    working = Working(solved.system, list(request.members))
    method = METHODS[request.by]
    try:
        refuse_unless_suited(method, working, request.source)
    except ModelError as refusal:
        return _work_until_it_fails(typed, working, solved.outcome, refusal, request)
    clockwise = request.view.clockwise and method.turns_signs
    question = Question(
        working, solved.outcome, request.cases, solved.target, request.method, clockwise, request.cut, solved.redundants
    )
    worked = method.work(question)
    steps = method.steps(worked, Labels(working), request.view)
    is_short = method.is_short(worked, request.view)
    blocks = worked_solution(typed, working, solved.outcome, request.cases, steps, is_short, clockwise)
    return Explanation(drawn_sagging_up(blocks) if request.view.sagging_up else blocks, None)


def matrices(typed: Model, cases: Sequence[int], messages: Messages) -> tuple[System, dict[str, Iterator[str]]]:
    """The linear version of a model of any size, assembled; and its Matrix Market files, by name."""
    from trussfe.output.explain.formats.matrix_market import matrix_files

    model = _linear(typed, messages)
    stage("assembling")
    with np.errstate(all="ignore"):  # overflow is looked for, and reported in words
        system = System(model)
        return system, matrix_files(system, cases)


def _linear(typed: Model, messages: Messages) -> Model:
    model = linear_version(typed)
    messages.extend(linear_only_warnings(typed))
    return model


def _solve_in_numbers(model: Model, request: WorkingRequest, messages: Messages) -> _SolveOutcome:
    name = None
    if request.of is not None:
        name = result_name(model, request.of, "--of")
        _require_movement(name)
    redundants = [result_name(model, text, "--redundant") for text in request.redundants]
    try:
        results = analyses.solve(model, request.method)
    except MechanismError as error:
        return _SolveOutcome(error.diagnosis.system, error)
    messages.extend(results.messages)
    target = None if name is None else _target(results, name, request.cases[0], name.at)
    return _SolveOutcome(results.system, results, target, [(redundant, redundant.at) for redundant in redundants])


def _solve_exactly(model: Model, request: WorkingRequest, messages: Messages) -> _SolveOutcome:
    from trussfe.studies.exact import exact_messages, exact_name, exact_problem, respond, values_left_out

    problem = exact_problem(model, request.exact)
    name = None
    at = None
    if request.of is not None:
        name, at = exact_name(problem, request.of, "--of")
        _require_movement(name)
    redundants = [exact_name(problem, text, "--redundant") for text in request.redundants]
    try:
        response = respond(problem.system, request.method)
    except MechanismError as error:
        return _SolveOutcome(problem.system, error)
    in_numbers = None if model.unvalued else analyses.solve(model, request.method)
    messages.extend(exact_messages(response, in_numbers))
    messages.extend(values_left_out(model, response.field.symbols))
    target = None if name is None else _target(response.floats, name, request.cases[0], at)
    return _SolveOutcome(problem.system, response, target, redundants)


def _work_plastic_mechanism(model: Model, request: WorkingRequest, messages: Messages) -> Explanation:
    from trussfe.output.explain.short.work_equation import work_equations

    model.require_values()
    if request.exact:
        raise ModelError(f"{request.source}: plastic collapse cannot be found in exact arithmetic; leave out --exact")
    cases = model.cases.typed(request.cases) or request.cases
    found = analyses.collapse(model, [model.cases[case].name for case in cases])
    messages.extend(found.messages)
    return Explanation(work_equations(found), None)


def _work_mechanism(typed: Model, system: System, error: MechanismError, request: WorkingRequest) -> Explanation:
    diagnosis: Stability = error.diagnosis
    working = Working(system, list(request.members))
    if request.by != "stiffness":
        return _work_until_it_fails(typed, working, diagnosis, error, request)
    worked = up_to_singular_matrix(working, diagnosis, request.cases, request.method)
    steps = stiffness_method(worked, Labels(working), request.view)
    return Explanation(worked_solution(typed, working, diagnosis, request.cases, steps), error)


def _work_until_it_fails(
    typed: Model,
    working: Working,
    outcome: "FloatOrExactResults | Stability",
    failure: MechanismError | ModelError,
    request: WorkingRequest,
) -> Explanation:
    """The method of joints shows people the equations that it cannot solve. In any other case, this raises."""
    if request.by != "joints" or not request.shows_failure or not is_pin_jointed(working):
        raise failure
    mechanism = outcome if isinstance(outcome, Stability) else None
    equations = joint_equations(working, list(request.cases), mechanism)
    steps = failing_joints(equations, Labels(working), is_mechanism=mechanism is not None)
    return Explanation(unfinished_solution(typed, working, request.cases, steps), failure)


def _require_movement(name: ResultName) -> None:
    if name.result not in MOVEMENTS.get(name.subject, ()) or name.side:
        raise ModelError(
            f"{name.text}: the working finds one displacement or rotation; name that of a node, as in B.uy or B.rz, "
            "or a bending member's deflection at one point, as in AB.dy@2.5"
        )


def _target(results: Results, name: ResultName, case: int, at: Value) -> WantedMovement:
    name.value(results, case)  # raises if the movement has no value
    return WantedMovement(name.item, DOFS.index(MOVEMENTS[name.subject][name.result]), at)
