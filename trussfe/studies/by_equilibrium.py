"""Statics, the method of sections and the force method, each checked against the solver."""

from typing import NamedTuple

from trussfe.errors import ModelError
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.force_method import ForceCase, ForceMethod, Redundant
from trussfe.results.working.free_bodies import IN_PLANE, FreeBodies, UnknownForce
from trussfe.results.working.plane_loads import PlaneLoads
from trussfe.results.working.sections import TrussCut, chosen_section, section_through
from trussfe.results.working.statics import EquationGroup, StaticsCase, statics_case, statics_plan
from trussfe.studies.result_names import ResultName
from trussfe.studies.working import Question

_REDUNDANT_FORMS = "name a reaction, as in B.fy, a bar's force, as in AB.N, or an action at a point, as in AB.Mz@L"


class ByStatics(NamedTuple):
    bodies: FreeBodies
    cases: list[StaticsCase]


class BySections(NamedTuple):
    bodies: FreeBodies
    section: TrussCut
    cases: list[StaticsCase]


class ByForceMethod(NamedTuple):
    method: ForceMethod
    cases: list[ForceCase]


def by_statics(question: Question) -> ByStatics:
    bodies = FreeBodies(question.working)
    return ByStatics(bodies, _cases(question, bodies, statics_plan(bodies), "statics"))


def by_sections(question: Question) -> BySections:
    bodies = FreeBodies(question.working)
    section = section_through(bodies, list(question.cut)) if question.cut else chosen_section(bodies)
    return BySections(bodies, section, _cases(question, bodies, section.plan, "the method of sections"))


def by_force_method(question: Question) -> ByForceMethod:
    bodies = FreeBodies(question.working)
    wanted = [Redundant(_quantity(bodies, name, at), name.text) for name, at in question.redundants]
    method = ForceMethod(bodies, wanted)
    return ByForceMethod(method, [method.worked(PlaneLoads(bodies, solved)) for solved in question.responses()])


def _cases(question: Question, bodies: FreeBodies, plan: list[EquationGroup], method: str) -> list[StaticsCase]:
    return [statics_case(PlaneLoads(bodies, solved), plan, method) for solved in question.responses()]


def _quantity(bodies: FreeBodies, name: ResultName, at: Value) -> UnknownForce:
    """`at` is the name's distance along its member, in the working's kind of number."""
    working = bodies.working
    model = working.model
    actions = [action.name for action in IN_PLANE]
    if name.subject == "node" and name.result in model.force_names:
        column = int(working.nodes.searchsorted(name.item)) * len(model.dofs) + model.force_names.index(name.result)
        for reaction in bodies.unknowns[: bodies.reactions]:
            if reaction.item == column:
                return reaction
        raise ModelError(f"{name.text}: the support has no reaction in this direction; name one that it holds")
    if name.subject == "node" or name.result not in actions or name.side:
        raise ModelError(f"{name.text}: this cannot be a redundant; {_REDUNDANT_FORMS}")
    if model.members.is_bar[name.item]:
        return UnknownForce("bar", name.item)
    return UnknownForce(
        "section", name.item, actions.index(name.result), 0 * working.length(name.item) if at is None else at
    )
