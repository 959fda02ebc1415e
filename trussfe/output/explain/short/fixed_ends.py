"""The fixed-end forces of each load, a line or two for each."""

from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.short.lines import at_end, force_letter, packed
from trussfe.output.explain.steps.formulas import given, worked
from trussfe.output.explain.steps.labels import Labels
from trussfe.output.explain.steps.loads import strain_formulas
from trussfe.results.working.fixed_ends import FixedEnds, fixed_end_terms
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working


def fixed_end_lines(loading: WorkedLoading, labels: Labels) -> list[Prose]:
    """The formulas; and then the totals of each member whose formulas do not give them at once."""
    working = loading.working
    found = fixed_end_terms(loading)
    lines = load_signs(working, found)
    for ends in found:
        formulas = [say("${}$", worked(line)) for line in ends.lines]
        subject = load_subject(ends, labels, in_space=working.model.dimension == 3)
        lines += packed(formulas, subject, again=labels.members[ends.member])
        lines += packed([say("${}$", worked(line)) for line in ends.releasing], "with its pin")
    lines += strain_formulas(loading, labels)
    for member in working.members:
        own = [ends for ends in found if ends.member == member]
        is_strained = (loading.v0[working.matrices[member].rows] != 0).any()
        is_given = len(own) == 1 and own[0].is_final and not is_strained and working.model.dimension < 3
        if working.has_bed(member) and loading.restraint_of(member).any():
            lines.append(say("{}: the foundation takes a part of that, and leaves these:", labels.members[member]))
            is_given = False
        if not is_given:
            lines += _totals(loading, labels, member)
    return lines


def load_signs(working: Working, found: list[FixedEnds]) -> list[Prose]:
    """The signs in the formulas, unless every load is a force across a member that runs to the right."""
    lines = []
    is_plane = working.model.dimension < 3
    if is_plane and any(ends.axis and working.matrices[ends.member].axes[0, 0] != 1 for ends in found):
        lines.append(say("A load across a member is positive to your right, as you go from the start to the end."))
    if is_plane and any(ends.kind == "couple" for ends in found):
        lines.append(say("A couple $C$ is positive anticlockwise."))
    if is_plane and any(ends.kind.endswith("moment") for ends in found):
        lines.append(say("A moment per length $m$ is positive anticlockwise."))
    if any("c" in ends.given for ends in found):
        lines.append(say("A load over the length $c$ has its middle at $a$ from the start, and $b$ from the end."))
    return lines


def load_subject(ends: FixedEnds, labels: Labels, in_space: bool = False) -> Prose:
    """`AB, with P = 40, a = 2 and b = 4`."""
    direction = ""
    if not ends.axis:
        direction = " along its axis"
    elif in_space:
        direction = f" against local {'xyz'[ends.axis]}"
    return say(f"{{}}, with {{}}{direction}", labels.members[ends.member], in_words(given(ends.given)))


def _totals(loading: WorkedLoading, labels: Labels, member: int) -> list[Prose]:
    working = loading.working
    statements = []
    for end, forces in enumerate(loading.restraint_of(member).reshape(2, -1)):
        for dof, force in zip(working.matrices[member].dofs, forces, strict=True):
            if force != 0:
                statements.append(
                    say("${} = {}$", at_end(force_letter(working.model, dof), labels, member, end), force)
                )
    return packed(statements, say("{}, in all", labels.members[member]))
