"""The methods of `trussfe explain`. A new one is an entry of `METHODS`.

Its arithmetic goes in `results/working`, any further analysis in `studies`, and its steps in `output/explain`.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from trussfe.errors import ModelError, listed
from trussfe.output.explain import order
from trussfe.output.explain.outline import Step, WorkingView
from trussfe.output.explain.short.force_method import force_method_steps
from trussfe.output.explain.short.moment_distribution import moment_distribution_steps
from trussfe.output.explain.short.sections import sections_steps
from trussfe.output.explain.short.slope_deflection import slope_deflection_steps
from trussfe.output.explain.short.statics import statics_steps
from trussfe.output.explain.short.stiffness import has_short_form
from trussfe.output.explain.steps.labels import Labels
from trussfe.results.working.bending_frame import objection_to_end_moments
from trussfe.results.working.force_method import objection_to_force_method
from trussfe.results.working.joints import objection_to_joints
from trussfe.results.working.matrices import Objection, Working, objection_to_tapers
from trussfe.results.working.sections import objection_to_sections
from trussfe.results.working.statics import objection_to_statics
from trussfe.studies.by_equilibrium import by_force_method, by_sections, by_statics
from trussfe.studies.end_moments import by_moment_distribution, by_slope_deflection
from trussfe.studies.working import Question, by_joints, by_stiffness, by_virtual_work

Worked = Any  # what a method's `work` gives to its `steps`


def _suits_any(working: Working) -> None:
    return None


def _objection_to_virtual_work(working: Working) -> Objection | None:
    return objection_to_tapers(working, "virtual work")


def _always(worked: Worked, view: WorkingView) -> bool:
    return True


def _never(worked: Worked, view: WorkingView) -> bool:
    return False


def _is_short_stiffness(worked: Worked, view: WorkingView) -> bool:
    return not view.is_full and has_short_form(worked)


class Method(NamedTuple):
    name: str  # as --by calls it
    title: str  # as a sentence calls it
    work: Callable[[Question], Worked]  # raises `AccuracyError` if its answer is not the solver's
    steps: Callable[[Worked, Labels, WorkingView], Iterable[Step]]
    objection: Callable[[Working], Objection | None] = _suits_any  # it is asked only about a stable structure
    options: tuple[str, ...] = ()  # of those that only some methods take, by their names in Python
    is_short: Callable[[Worked, WorkingView], bool] = _always  # it has the short opening, and tight headings
    turns_signs: bool = False  # clockwise end moments run through all its steps


METHODS = {
    method.name: method
    for method in (
        Method(
            "stiffness",
            "the stiffness method",
            by_stiffness,
            order.stiffness_method,
            options=("of", "end_moments", "members", "method", "expanded", "compatibility"),
            is_short=_is_short_stiffness,
        ),
        Method(
            "joints", "the method of joints", by_joints, order.method_of_joints, objection_to_joints, is_short=_never
        ),
        Method(
            "virtual-work",
            "virtual work",
            by_virtual_work,
            order.virtual_work,
            _objection_to_virtual_work,
            options=("of",),
            is_short=_never,
        ),
        Method("statics", "statics", by_statics, statics_steps, objection_to_statics),
        Method(
            "sections", "the method of sections", by_sections, sections_steps, objection_to_sections, options=("cut",)
        ),
        Method(
            "force",
            "the force method",
            by_force_method,
            force_method_steps,
            objection_to_force_method,
            options=("redundants",),
        ),
        Method(
            "slope-deflection",
            "slope-deflection",
            by_slope_deflection,
            slope_deflection_steps,
            partial(objection_to_end_moments, method="slope-deflection"),
            options=("end_moments",),
            turns_signs=True,
        ),
        Method(
            "moment-distribution",
            "moment distribution",
            by_moment_distribution,
            moment_distribution_steps,
            partial(objection_to_end_moments, method="moment distribution"),
            options=("end_moments",),
            turns_signs=True,
        ),
    )
}
PLASTIC_METHOD = "collapse"  # the work equation of a mechanism. It starts from no elastic solution, so it has no entry
METHOD_NAMES = [*METHODS, PLASTIC_METHOD]


def takes_option(method: str, option: str) -> bool:
    """For an option that only some methods take."""
    return method in METHODS and option in METHODS[method].options


def refuse_unless_suited(method: Method, working: Working, source: str) -> None:
    """The message says why the method does not suit the structure, and which would."""
    if working.beds.any() and method.name != "stiffness":
        place = working.model.members.places[working.owners[working.beds][0]]
        raise ModelError(f"{place}: {method.title} cannot work with elastic foundations; use --by stiffness")
    objection = method.objection(working)
    if objection is None:
        return
    place = source if objection.member is None else working.model.members.places[int(objection.member)]
    advice = f"leave out --by {method.name} to use the stiffness method"
    particular = [
        other for other in METHODS.values() if other.objection not in (_suits_any, _objection_to_virtual_work)
    ]
    suited = [f"--by {other.name}" for other in particular if other.objection(working) is None]
    if suited:
        advice = f"use {' or '.join(suited)}, or {advice}"
    raise ModelError(f"{place}: {objection.reason}; {advice}")


def misplaced_option(option: str, as_typed: str, method_as_typed: str) -> str:
    """What to say of an option that the chosen method does not take."""
    titles = [method.title for method in METHODS.values() if option in method.options]
    return f"{as_typed} is for {listed(titles)}, so it cannot go with {method_as_typed}; leave one out"
