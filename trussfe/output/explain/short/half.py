"""The equations of one half of a symmetric structure."""

from collections.abc import Iterator

from trussfe.output.document.blocks import Block, Listing, Matrix, MatrixEquation
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.rigid import linear_sum
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.symmetry import Half


def half_equations(half: Half, solved: WorkedResponse, labels: Labels, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix of this half."""
    kept = half.mirror.reduction.kept
    names = pick(labels.dofs, kept)
    own = pick(names, half.own)
    movements = solved.u[kept]
    kind = "antisymmetric" if half.is_antisymmetric else "symmetric"
    relations = [say("${} = {}$", names[place], linear_sum(half.S[place], own)) for place in half.following]
    lead = say(
        f"The structure is symmetric about $x = {{}}$, and $f$ is {kind}. So the movements are {kind} too:",
        half.mirror.line,
    )
    yield Listing(packed(relations), lead)

    if first:
        yield _how_it_is_formed(half, names)
        numbers = [f"({row + 1})" for row in range(len(own))]
        yield MatrixEquation(Matrix(say("$K_half$"), half.K, numbers, own, scaled=True), half.right)
    else:
        sides = [say("{}: ${}$", name, value) for name, value in zip(own, half.right, strict=True)]
        yield Listing(packed(sides), say(f"The matrix is that of the {kind} case above. The right side is:"))
    yield solving(solved.working, half.K, half.right, own, movements[half.own])

    mirrored = [place for place in half.following if (half.S[place] != 0).any()]
    yield Listing(packed([say("${} = {}$", names[place], movements[place]) for place in mirrored], "By symmetry"))


def _how_it_is_formed(half: Half, names: list[str]) -> Prose:
    springs = (
        " and the springs"
        if (half.mirror.reduction.working.springs | half.mirror.reduction.working.connectors).any()
        else ""
    )
    adding = f"Solve only the half. Add the members' matrices{springs}"
    if not half.mirror.is_in_pairs:
        return say(
            f"{adding} to get $K$, and write these relations as $u = S u_half$. The half has the matrix "
            "$S^T K S/2$, and the right side $S^T f/2$:"
        )
    rows = "row" if len(half.own) == 1 else "rows"
    sentence = say(f"{adding} in the {rows} of {{}}, and put in these relations", in_words(pick(names, half.own)))
    if not len(half.shared):
        return say("{}:", sentence)
    halve = "its row" if len(half.shared) == 1 else "their rows"
    return say(
        f"{{}}. The two halves share {{}}, so halve {halve} and $f$:", sentence, in_words(pick(names, half.shared))
    )
