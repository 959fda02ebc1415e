"""The load vector, and the fixed-end and self-strain terms that go into it."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.element import Spread
from trussfe.model import FORCES, Floats
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.explain.steps.formulas import given, sum_of, worked_lines
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.tables import Cells, if_any, table
from trussfe.results.working.fixed_ends import TURNING_LOADS, FixedEnds, fixed_end_terms
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.substitutions import strain_terms

_KINDS = {
    "uniform": "a uniform load",
    "linear": "a load that varies linearly",
    "part uniform": "a uniform load over the length $c$",
    "part linear": "a load that varies linearly over the length $c$",
    "central": "a force at mid-span",
    "point": "a force",
    "couple": "a couple",
    "uniform moment": "a uniform moment per length",
    "spread moment": "a moment per length over the length $c$",
}
_STRAIN_CAUSES = {"heat": "heat", "misfit": "lack of fit"}  # any other cause is the axis of a temperature gradient
_SIGNS_IN_SPACE = (
    "In these formulas, a load across a member is positive against its local axis, y or z. $V$ is along that "
    "axis, and $M$ and a couple turn local x towards it: for loads along z, $M$ is minus my."
)
_SIGNS_IN_A_PLANE = (
    "In these formulas, a load across a member is positive if it points against local y, as a weight on a "
    "beam does. $V$ is along local y, and moments are anticlockwise."
)


def factors(loading: WorkedLoading) -> Iterator[Block]:
    """What a combination is made of. Nothing for a load case."""
    model = loading.working.model
    case = model.cases[loading.case]
    if case.combines:
        terms = sum_of(zip(loading.working.arithmetic.cleared(loading.weights, 0), model.loads.cases, strict=True))
        yield say("Combination {} = {}. The factors are applied to every load below.", case.name, terms)


def on_bars(loading: WorkedLoading, labels: Labels, by_statics: bool) -> Iterator[Block]:
    """What every method says first about a case."""
    yield from factors(loading)
    has_imposed_movements = (loading.v0 != 0).any() or (loading.settlements != 0).any()
    if by_statics and has_imposed_movements:
        yield say("Heat, lack of fit and settlement cause no force in a determinate structure, and are left out.")
    bars = [bar for bar, shares in loading.shares.items() if (shares != 0).any()]
    if bars:
        yield say("A bar hands its weight, and any other load along it, to its two joints by the lever rule.")
        forces = _by_end(loading.working.matrices[bars[0]].dofs, [loading.shares[bar] for bar in bars])
        yield table("Loads handed to the joints, in global axes", {**labels.by_end(bars), **forces}, grouped=True)


def loads(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    working = loading.working
    yield from on_bars(loading, labels, working.by_statics)
    yield from _distributed_loads(loading, labels)
    moments = loading.spread_moments()
    if moments is not None and len(moments.member):
        yield table("Moments per length, in the member's axes", _spread_columns(moments, "wm", labels))
    yield from _point_loads(loading, labels)
    yield from _fixed_end_formulas(loading, labels)
    if any(working.has_bed(member) and forces.any() for member, forces in loading.span_forces.items()):
        yield say("A foundation pushes on a member whose ends are held. The next table includes that push.")
    yield from _fixed_ends(loading, labels, "span loads", loading.span_forces)
    if not working.by_statics:
        yield from _self_strain(loading, labels)
    yield from _fixed_ends(loading, labels, "self-strain", loading.strain_forces)
    if working.whole:
        yield from _load_vector(loading, labels)


def _load_vector(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    columns: dict[str, Cells | None] = {"direction": labels.numbered}
    if (loading.span_loads != 0).any() or (loading.strain_loads != 0).any():
        yield say(
            "When the joints are let go, the forces that kept them still act on the structure, reversed. So $f$ is the "
            "joint loads plus these equivalent loads, summed over the members at each joint."
        )
        columns["joint loads"] = loading.joint_loads
        columns["span loads"] = if_any(loading.span_loads)
        columns["self-strain"] = if_any(loading.strain_loads)
    if labels.inclined.any():
        yield say("At an inclined support, $Q$ has turned the loads into the support's directions.")
    columns["$f$"] = loading.f
    yield table("Load vector", columns)


def _by_end(dofs: list[int], forces: list[Floats], prefix: str = "") -> dict[str, Cells]:
    """Columns with a row for each end, from each member's forces on both its ends."""
    rows = np.reshape(forces, (-1, len(dofs)))
    return {prefix + FORCES[dof]: rows[:, place] for place, dof in enumerate(dofs)}


def _spread_columns(spread: Spread, letters: str, labels: Labels) -> dict[str, Cells | None]:
    starts, ends = spread.span.T
    columns: dict[str, Cells | None] = {"member": pick(labels.members, spread.member), "from": starts, "to": ends}
    for axis, (at_start, at_end) in zip("xyz", spread.intensity.T, strict=True):
        if np.array_equal(at_start, at_end):
            columns[letters + axis] = if_any(at_start)
        else:
            columns[letters + axis] = at_start
            columns[f"{letters}{axis}_end"] = at_end
    return columns


def _distributed_loads(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    spread = loading.spread_loads()
    if not len(spread.member):
        return
    columns = _spread_columns(spread, "w", labels)
    title = "Distributed loads, per length of member and in its axes"
    if (loading.working.model.loads.self_weight * loading.weights != 0).any():
        title += ", self-weight included"
    yield table(title, columns)


def _point_loads(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    points = loading.point_loads()
    if not len(points.member):
        return
    columns: dict[str, Cells | None] = {"member": pick(labels.members, points.member), "at": points.at}
    for name, values in zip(FORCES, points.values.T, strict=True):
        columns[name] = if_any(values)
    yield table("Point loads, in the member's axes", columns)


def _fixed_end_formulas(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    found = fixed_end_terms(loading)
    if not found:
        return
    in_space = loading.working.model.dimension == 3
    sentences = ["Joints that do not move put these forces on the start, 1, and the end, 2."]
    if any(ends.axis for ends in found):
        sentences.append(_SIGNS_IN_SPACE if in_space else _SIGNS_IN_A_PLANE)
    if any("a" in ends.given for ends in found):
        sentences.append("$a$ and $b$ run from the start and from the end to the middle of the load.")
    yield say(" ".join(sentences))
    for ends in found:
        yield _load_in_words(ends, labels, in_space)
        yield Listing(worked_lines(ends.lines))
        if ends.releasing:
            yield say("Those are for clamped ends. Letting go of the moment at each pin changes them to:")
            yield Listing(worked_lines(ends.releasing))
    unfinished = dict.fromkeys(labels.members[ends.member] for ends in found if not ends.is_final)
    if unfinished:
        sentences = [
            "For {}, those are the values of a clamped member that only bends. The table below also allows for "
            "releases, end springs and shear deformation."
        ]
        if any(loading.working.model.members.is_tapered[ends.member] for ends in found):
            sentences.append("For a taper, it adds the end forces that close the gaps which those values leave.")
        yield say(" ".join(sentences), in_words(unfinished))


def _load_in_words(ends: FixedEnds, labels: Labels, in_space: bool) -> Prose:
    load = _KINDS[ends.kind]
    if not ends.axis:
        load += " about its axis" if ends.kind in TURNING_LOADS else " along its axis"
    elif in_space:
        load += f" in its x-{'xyz'[ends.axis]} plane"
    return say(f"On {{}}, {load}, with {{}}:", labels.members[ends.member], in_words(given(ends.given)))


def strain_formulas(loading: WorkedLoading, labels: Labels) -> Iterator[Prose]:
    for member, cause, lines in strain_terms(loading):
        gradient = f"a temperature that rises by $g$ per length along local {cause}, and so a curvature"
        words = _STRAIN_CAUSES.get(cause, gradient)
        yield say(f"{{}}, {words}: {{}}", labels.members[member], joined("; ", worked_lines(lines)))


def _self_strain(loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    working = loading.working
    strained = loading.v0 != 0
    if not strained.any():
        return
    if working.bars[strained].all():
        free = "e_0"
        force = "N_0"
        effect = "would lengthen a free bar by $e_0$"
    else:
        free = "v_0"
        force = "q_0"
        effect = (
            "would deform a free member by $v_0$. Here stretch is its elongation, and bend is the end's rotation less "
            "the start's. Start and end are rotations from the chord, which the option --compatibility defines"
        )
    yield say(
        f"Heat or lack of fit {effect}. Joints that do not move prevent that, with the force ${force} = -k {free}$."
    )
    if working.rigid[strained].any():
        yield say("A rigid member has no such force: its joints must move to fit it.")
    lines = list(strain_formulas(loading, labels))
    if lines:
        yield Listing(lines)
    columns: dict[str, Cells] = {
        "member": pick(labels.rows, strained),
        f"${free}$": loading.v0[strained],
        "$k$": np.where(working.rigid, np.nan, working.k)[strained],
        f"${force}$": np.where(working.rigid, np.nan, loading.restrained_forces)[strained],
    }
    yield table("Self-strain", columns)


def _fixed_ends(loading: WorkedLoading, labels: Labels, cause: str, forces: dict[int, Floats]) -> Iterator[Block]:
    working = loading.working
    dofs = working.model.dofs
    beams = [beam for beam in forces if (forces[beam] != 0).any()]
    if not beams:
        return
    local = [forces[beam] for beam in beams]
    turned = [working.arithmetic.product(forces[beam], working.matrices[beam].transformation) for beam in beams]
    if np.array_equal(local, turned):
        columns = _by_end(dofs, local)
    else:
        columns = _by_end(dofs, local, "local ") | _by_end(dofs, turned, "global ")
    title = f"Fixed-end forces from {cause}: what joints that are held still put on the member"
    if any(map(working.has_arms, beams)):
        yield say("The global fixed-end forces are at the joints, so they include the moments on the arms.")
    yield table(title, {**labels.by_end(beams), **columns}, grouped=True)
