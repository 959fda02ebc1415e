"""The plastic collapse factors of a model's cases."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.reasons import refuse_or_note
from trussfe.analysis.plastic.forces import safe_state
from trussfe.analysis.plastic.limit_load import LimitLoad, limit_load
from trussfe.analysis.plastic.lines import GoverningLines
from trussfe.analysis.plastic.programme import CollapseProgramme, NotCarried
from trussfe.analysis.plastic.strengths import require_strengths, strengths_at_starts
from trussfe.analysis.statics.missing import refuse_moments_on_hinges, refuse_unknown_weights
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model, features
from trussfe.numerics.factor import Factoriser
from trussfe.progress import stage
from trussfe.results.plastic import PlasticCollapse
from trussfe.studies.plastic.cautions import Cautions
from trussfe.system.assembly import System

PLASTIC_ANALYSIS = features.Capability(
    "a plastic collapse analysis",
    supports=(*features.LINEAR_STATICS, features.ONE_SIDED_BARS, features.LIFTING_SUPPORTS, features.PRESTRESSED_BARS),
    leaves_out={
        features.SECOND_ORDER: "Equilibrium is on the shape at rest, and a note says so.",
        features.LARGE_DISPLACEMENT: "Equilibrium is on the shape at rest, and a note says so.",
        features.MOVING_LOADS: "A moving case is refused, so name the other cases with `--case`.",
        features.EARTHQUAKES: "A seismic case is refused, so name the other cases with `--case`.",
    },
)

NEVER_YIELDS = MessageKind("never-yields", "note", "A member is rigid, so plastic collapse takes it never to yield.")
NO_PLASTIC_MECHANISM = MessageKind(
    "no-plastic-mechanism", "note", "No factor on the loads of a case makes a plastic mechanism."
)
STRAINS_CHANGE_NOTHING = MessageKind(
    "strains-change-nothing", "note", "Heat, lack of fit, pretension and settlements do not change plastic collapse."
)
PLASTIC_FIRST_ORDER = MessageKind(
    "plastic-first-order", "note", "Plastic collapse is found on the shape at rest, whatever the model's analysis."
)

_NOT_CARRIED = (
    "it moves freely once its one-sided bars go slack or its supports lift; "
    "add a load that holds it down, or a bar or a support that acts both ways"
)


def plastic_system(model: Model) -> System:
    """Without the strains and settlements, which must not count in the check for buckling either."""
    PLASTIC_ANALYSIS.require(model)
    if model.dimension == 3 and not model.members.is_bar.all():
        place = model.members.places[int(model.members.is_bar.argmin())]
        raise ModelError(
            f"{place}: {PLASTIC_ANALYSIS.name} cannot be used with a space frame; "
            "model one of its frames in a plane, with x and y alone"
        )
    refuse_unknown_weights(model)
    loads = model.loads
    no_strains = {field.name: getattr(loads.strains, field.name)[:0] for field in fields(loads.strains)}
    settlements = replace(loads.settlements, values=np.zeros_like(loads.settlements.values))
    loads = replace(loads, strains=replace(loads.strains, **no_strains), settlements=settlements)
    members = replace(model.members, pretension=None, unstressed_length=None)
    return System(replace(model, members=members, loads=loads, large_displacement=False))


def plastic_collapse(typed: Model, system: System, cases: Sequence[int]) -> PlasticCollapse:
    """Of these standing cases. `system` is the `plastic_system` of the model as it was `typed`."""
    refuse_moments_on_hinges(system)
    solver = Solver(system, columns=len(typed.loads.cases))
    solver.factoriser = Factoriser()
    solver.require_stable()  # a mechanism is the first thing to say
    require_strengths(typed.members)

    cautions = Cautions(solver)
    factors: dict[str, float] = {}
    limit_loads: dict[str, LimitLoad] = {}
    failures: dict[int, str] = {}
    for number, case in enumerate(cases):
        stage("finding each case's mechanism", number, len(cases))
        name = typed.cases[case].name
        try:
            found = _of_case(system, case, cautions)
        except NotCarried:
            factors[name] = 0.0
            failures[case] = _NOT_CARRIED
        except AccuracyError as error:
            raise AccuracyError(f"in case {name}, {error}") from None
        else:
            factors[name] = found.kinematic_factor if found else np.inf
            if found:
                limit_loads[name] = found

    messages = Messages(solver.guarded.warnings)
    messages.extend(refuse_or_note(system, failures))
    messages.extend(_notes(typed, factors))
    messages.extend(cautions.messages())
    return PlasticCollapse(system, messages, factors, limit_loads)


def _of_case(system: System, case: int, cautions: Cautions) -> LimitLoad | None:
    """None if it never collapses."""
    programme = CollapseProgramme(GoverningLines(system, system.model.cases[case].factors.astype(float)))
    safe = safe_state(programme)
    if safe is None:
        cautions.examine_endless(case)
        return None
    found = limit_load(programme, safe)
    cautions.examine(case, programme, safe, found.mechanism)
    return found


def _notes(model: Model, factors: dict[str, float]) -> list[Message]:
    notes = []
    members = model.members
    unyielding = np.flatnonzero(np.isinf(strengths_at_starts(members))).tolist()
    if unyielding:
        text = (
            f"nothing yields in rigid {named_rows('member', members.ids, unyielding)}; "
            "to give one a strength, put Mp or Np in its own row"
        )
        notes.append(Message(NEVER_YIELDS, text, members.places[unyielding[0]]))
    endless = [name for name, factor in factors.items() if factor == np.inf]
    if endless:
        text = f"no factor makes a plastic mechanism in {named('case', endless)}"
        if model.type == "frame":
            text += "; a bending member does not yield by axial force here, but one of 'type: bar' does"
        notes.append(Message(NO_PLASTIC_MECHANISM, text))
    if {features.SELF_STRAINS, features.SETTLEMENTS, features.PRESTRESSED_BARS} & set(features.features_of(model)):
        text = "heat, lack of fit, pretension and settlements do not change the factor, since yielding relieves them"
        notes.append(Message(STRAINS_CHANGE_NOTHING, text))
    if model.second_order or model.large_displacement:
        text = "the collapse factor is for equilibrium on the shape at rest, though the model's analysis is not"
        notes.append(Message(PLASTIC_FIRST_ORDER, text))
    return notes
