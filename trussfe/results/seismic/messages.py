"""The notes and warnings of the seismic cases."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.eigen.mass_checks import centre_mass_warnings, mass_messages
from trussfe.analysis.naming import named_rows
from trussfe.analysis.seismic.cautions import mode_messages
from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.results.seismic.response import SeismicResponse

WRONG_WAY = 1e-3  # of the largest force of its kind: less is no force
HEAVY_LOAD = 3  # times the weight of the members: with such a load left out, the seismic forces are far too low

SLACK_IN_EARTHQUAKE = MessageKind(
    "slack-in-earthquake", "note", "The seismic cases are solved for each lean, without the bars that it slackens."
)
BOTH_WAYS_IN_EARTHQUAKE = MessageKind(
    "both-ways-in-earthquake", "warning", "A seismic case needs a bar or a support that has `only` to act both ways."
)
ONLY_OWN_MASS = MessageKind(
    "only-own-mass", "warning", "An earthquake shakes only the members' own mass, though they carry far heavier loads."
)
TRAFFIC_IN_EARTHQUAKE = MessageKind(
    "traffic-in-earthquake", "note", "Along a member, the peaks of traffic and of an earthquake are added up."
)


def seismic_messages(response: SeismicResponse) -> Iterator[Message]:
    model = response.model
    yield from mass_messages(response.masses, "the periods of the seismic cases may be too short, and their forces low")
    yield from _only_own_mass(response)
    for number, earthquake in enumerate(model.varying.earthquakes):
        yield from centre_mass_warnings(response.static.system, earthquake.axis, earthquake.place)
        rivals = [structure.modes[number] for structure in response.structures]
        yield from mode_messages(model, min(rivals, key=lambda modes: modes.captured))
    for structure in response.structures:
        for patterns in structure.patterns.values():
            yield from patterns.solution.messages.warnings
    if response.may_be_slack.any():
        bars = named_rows("bar", model.members.ids, np.flatnonzero(response.may_be_slack), 4)
        text = (
            f"{bars} can go slack in an earthquake, so each way of leaning is solved without the bars that it "
            "slackens, and each seismic result is the worst of these"
        )
        yield Message(SLACK_IN_EARTHQUAKE, text)
    yield from _acting_both_ways(response)
    mixed = [model.cases[case].name for case in model.cases.moving(model.cases.seismic())]
    if mixed and response.static.beam_ids:
        text = (
            f"in {named('combination', mixed, 4)}, the extremes along a member add the peak of the earthquake to that "
            "of the other loads, even where the two are at different places; that is on the safe side"
        )
        yield Message(TRAFFIC_IN_EARTHQUAKE, text)


def _only_own_mass(response: SeismicResponse) -> Iterator[Message]:
    model = response.model
    has_other_mass = model.loads.mass_factors.any() or model.nodes.mass.any() or model.members.mass_per_length.any()
    if has_other_mass:
        return
    system = response.static.system
    weight = response.masses.lumped().sum() * model.gravity
    downward = -system.by_node(system.f)[:, :, model.dofs.index(model.up)].sum(axis=1)
    heaviest = int(downward.argmax())
    if downward[heaviest] > HEAVY_LOAD * weight:
        case = model.loads.cases[heaviest]
        text = (
            f"the earthquake shakes only the members' own mass, but case {case} weighs "
            f"{downward[heaviest] / weight:.3g} times as much, so the seismic forces may be far too low; "
            f"give the share of each case that is mass, as in `masses: {{{case}: 1}}`"
        )
        yield Message(ONLY_OWN_MASS, text, model.varying.earthquakes[0].place)


def _acting_both_ways(response: SeismicResponse) -> Iterator[Message]:
    """Of the first case in which one does. An earthquake that is in a combination never acts without the weight."""
    model = response.model
    if not model.members.only.any() and not model.supports.pushes_only.any():
        return
    seismic = model.cases.seismic()
    combined = np.any([model.cases[case].varying_factors for case in model.cases.combinations(seismic)], axis=0)
    for case in seismic:
        if not model.cases[case].combines and (model.cases[case].varying_factors * combined).any():
            continue
        faults = [*_pushed_bars(response, case), *_lifted_supports(response, case)]
        if faults:
            text = (
                f"the results of case {model.cases[case].name} are those of a structure in which "
                f"{' and '.join(faults)}, against `only`; combine the earthquake with the weight that holds them, "
                "add a brace for the other way, or make them act both ways and remove `only`"
            )
            yield Message(BOTH_WAYS_IN_EARTHQUAKE, text, model.varying.earthquakes[0].place)
            return


def _pushed_bars(response: SeismicResponse, case: int) -> Iterator[str]:
    model = response.model
    bars = response.static.system.geometry.bars
    forces = response.table(case, "forces")["N",]
    signs = model.members.only[bars]
    size = np.abs([forces.min, forces.max]).max(initial=0)
    wrong = bars[np.minimum(signs * forces.min, signs * forces.max) < -WRONG_WAY * size]
    if len(wrong):
        yield f"{named_rows('bar', model.members.ids, wrong, 4)} can both push and pull"


def _lifted_supports(response: SeismicResponse, case: int) -> Iterator[str]:
    model = response.model
    supports = model.supports
    count = response.static.system.translations
    normals = supports.axes[:, model.up][:, model.dofs[:count]]
    least, greatest = response.bounds(case, lambda of, cases: (of.reactions[cases][..., :count] * normals).sum(axis=2))
    lifted = supports.node[supports.pushes_only & (least < -WRONG_WAY * np.nanmax(np.abs(greatest)))]
    if len(lifted):
        yield f"the support of {named_rows('node', model.nodes.ids, lifted, 4)} can pull"
