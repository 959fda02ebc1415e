"""The other classical view: v = B u, Bt q = f and K = Bt k B."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Listing, Matrix
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.steps.formulas import sum_of
from trussfe.output.explain.steps.labels import Labels, deformation_name, pick
from trussfe.output.explain.steps.rigid import constraint_matrix
from trussfe.output.explain.steps.tables import table
from trussfe.results.working.matrices import Working


class _Meaning(NamedTuple):
    """Of one way of deforming. The end moments are those that the joints put on the member."""

    v: str
    q: str
    k: str


_MEANINGS = {
    "stretch": _Meaning("the elongation", "the axial force", "EA/L"),
    "twist": _Meaning("the end's twist less the start's", "the torque", "GJ/L"),
    "bend": _Meaning("the end's rotation less the start's", "half of the end's moment less the start's", "EI/L"),
    "shear": _Meaning("the sum of both ends' rotations from the chord", "half of the sum of both end moments", "3EI/L"),
    "start": _Meaning("the start's rotation from the chord, if the end is pinned", "the moment at the start", "3EI/L"),
    "end": _Meaning("the end's rotation from the chord, if the start is pinned", "the moment at the end", "3EI/L"),
}


def compatibility(working: Working, labels: Labels) -> Iterator[Block]:
    yield say("The compatibility matrix $B$ gives the deformations from the displacements: $v = B u$.")
    if working.model.members.is_bar[working.members].any():
        yield say("A bar has one row, its elongation: its direction cosines, negative at its start.")
    yield from _bending_rows(working, labels)
    if working.beds.any():
        yield say(
            "What a foundation adds to a member's matrix is split as $L D L^T$. Each column of $L$ is a row of $B$: "
            "the end movement that names it, plus shares of the others. Its $k$ is the entry of $D$."
        )
    if working.springs.any():
        yield say("A support spring has one row, the displacement of its node. Its $q$ is minus its reaction.")
    if working.connectors.any():
        yield say(
            "A spring between nodes has a row for each stiffness: the movement of its end less that of its start."
        )
    if working.ties.any():
        yield say(
            "A diaphragm has a row for each movement that it ties: how far a node moves away from where the rigid "
            "floor would take it. That must be 0, and its $q$ is the force that the floor needs to keep it so."
        )
    if not len(working.rows):
        return
    yield Matrix(say("$B$"), working.B, labels.rows, labels.dofs)
    if working.whole:
        yield from _equilibrium(working, labels)


def _bending_rows(working: Working, labels: Labels) -> Iterator[Block]:
    rows = working.rows[working.deformations & ~working.bars]
    if not len(rows):
        return
    yield say(
        "A bending member has a row for each way in which it can deform, with the force $q$ that does work on it. "
        "Moments are those that the joints put on the member, less their fixed-end values under span loads."
    )
    lines = []
    for kind in np.unique(working.system.deformations.kind[rows]).tolist():
        name = deformation_name(working.system, kind)
        meaning = _MEANINGS[name.split("-")[0]]
        lines.append(say(f"{name}: $v$ is {meaning.v}; $q$ is {meaning.q}; $k = {meaning.k}$."))
    yield Listing(lines)
    yield from _softened(working, labels)


def _equilibrium(working: Working, labels: Labels) -> Iterator[Block]:
    loads = "the loads at the joints"
    if not np.array_equal(working.system.f, working.system.node_loads):
        loads += ", with the equivalents of span loads,"
    yield say(
        f"By virtual work, its transpose is the equilibrium matrix: $B^T {labels.forces} = P + R$, where $P$ is "
        f"{loads} and $R$ is the reactions. Each column of $B$ is one equation:"
    )
    yield Listing([_equation(labels, column, terms) for column, terms in enumerate(working.B.T)])


def stiffness(working: Working, labels: Labels) -> Iterator[Block]:
    elastic = ~working.rigid
    yield say(
        "Each force is its stiffness times its deformation, less any deformation $v_0$ from heat or lack of fit: "
        f"${labels.forces} = k (v - v_0)$, with $k$ diagonal. Putting this and $v = B u$ into equilibrium gives "
        "$K = B^T k B$."
    )
    if elastic.any():
        yield table("The diagonal of $k$", {"row": pick(labels.rows, elastic), "$k$": working.k[elastic]})
    if labels.rigid:
        yield say("A rigid row has no $k$, so that row of $B$ is left out of the product.")
    if not working.whole:
        yield say("These rows alone give their share of $K$:")
    name = say("$K = B^T k B$" if working.whole else "$B^T k B$")
    yield Matrix(name, working.K, labels.numbered, labels.dofs, scaled=True)
    yield from constraint_matrix(working, labels)


def _softened(working: Working, labels: Labels) -> Iterator[Block]:
    deformations = working.system.deformations
    soft = np.isin(working.rows, deformations.softened_rows)
    if soft.any():
        yield say(
            "Shear deformation and end springs make these rows softer than that. Each is $a$ times the start's "
            "rotation from the chord plus $b$ times the end's, and its $q$ gives the end moments $a q$ and $b q$. Its "
            "flexibility is $1/k = (a^2 - a b + b^2) L/(3EI) + (a + b)^2/(GA L) + a^2/k_1 + b^2/k_2$. Where the two "
            "springs differ, the member has both a start and an end row, with $a$ and $b$ chosen so that neither does "
            "work on the other."
        )
        a, b = deformations.end_weights(working.rows[soft]).T
        yield table("Softened rows", {"row": pick(labels.rows, soft), "$a$": a, "$b$": b})


def _equation(labels: Labels, column: int, coefficients: Floats) -> Prose:
    forces = [say(f"{labels.forces}_{{}}", row) for row in labels.rows]
    number = column + 1
    right = f"P_{number} + R_{number}" if labels.states[column] == "held" else f"P_{number}"
    return say(f"{{}}: ${{}} = {right}$", labels.dofs[column], sum_of(zip(coefficients, forces, strict=True)))
