"""The direct stiffness method: each member's matrix, and their sum."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import DOFS, Floats, Ints
from trussfe.output.document.blocks import Block, Heading, Listing, Matrix
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.steps.formulas import sum_of, worked_lines
from trussfe.output.explain.steps.labels import Labels, local_labels, pick, prime, rigid_way
from trussfe.output.explain.steps.structure import releases
from trussfe.results.working.matrices import NO_MEMBER, Working
from trussfe.results.working.substitutions import stiffness_terms

LOCAL_AXES = (
    "A member has the matrix $k$ in its own axes. Its x runs from end 1, the start, to end 2, and u, v and w are "
    "displacements along x, y and z."
)


def member_matrices(working: Working, labels: Labels, all_labels: Labels | None) -> Iterator[Block]:
    """With `all_labels`, those of the whole structure, each matrix is also expanded to the size of K."""
    yield say(f"{LOCAL_AXES} $T$ turns global components into local ones, so its matrix in global axes is $T^T k T$.")
    if any(map(working.has_arms, working.members)):
        yield say(
            "The tip of an arm $r$ moves by $u + θ × r$, if its joint moves by $u$ and turns by $θ$. $T$ includes "
            "that, so it goes from the joints to the member's ends, and $T^T$ adds the moments $r × F$ of end forces."
        )
    if working.bars.any():
        yield say(
            "A bar only stretches. It lengthens by $b u$, where $u$ is the displacements of its ends, and the row $b$ "
            "is its direction cosines, negative at its start. So $T^T k T$ is also $(EA/L) b^T b$."
        )
        if working.system.geometry.arms:
            yield say("For a bar on an arm, $b$ also has $r × c$ under the joint's rotation, with the same sign.")
    if all_labels:
        yield say(
            "The mapping matrix $A$ picks a member's displacements from those of the whole structure. With it, the "
            "member's matrix is expanded to the size of $K$."
        )
    for member in working.members:
        yield from member_opening(working, labels, member)
        if _is_rigid(working, member):
            continue
        yield from _in_local_axes(working, labels, member)
        yield from _in_global_axes(working, labels, member)
        if all_labels:
            yield from _expanded(working, labels, member, all_labels)


def _is_rigid(working: Working, member: int) -> bool:
    rows = working.matrices[member].rows
    return len(rows) > 0 and bool(working.rigid[rows].all())


def member_opening(working: Working, labels: Labels, member: int) -> Iterator[Block]:
    """The heading, and the terms of the member's local matrix."""
    start, end = labels.ends(member)
    yield Heading(f"Member {labels.members[member]}, from {start} to {end}", 3)
    if _is_rigid(working, member):
        yield say("It is rigid, so it has no matrix.")
        return
    rows = working.matrices[member].rows
    rigid_ways = dict.fromkeys(rigid_way(working, row) for row in rows[working.rigid[rows]].tolist())
    if rigid_ways:
        yield say(f"It does not {' or '.join(rigid_ways)}, so $k$ has no terms for that.")
    released = releases(working, labels, member)
    if released and not working.model.members.is_bar[member]:
        yield say("Its releases are condensed out of $k$: {}.", released)
    yield from _terms(working, member)
    if working.has_bed(member):
        yield say("Its foundation adds this to $k$. It comes from the exact shape of the member on its bed:")
        local = local_labels(working.matrices[member].dofs)
        yield Matrix(labels.of("F", member), working.bed_matrix(member), local, local, scaled=True)


def _terms(working: Working, member: int) -> Iterator[Block]:
    lines: list[Prose] = []
    has_flexibilities = False
    for plane, terms in stiffness_terms(working, member):
        about = f"about {plane.axis}: " if plane and working.model.dimension == 3 else ""
        lines += [say(about + "{}", line) for line in worked_lines(terms)]
        if any(term.name.startswith("f_") for term in terms):
            has_flexibilities = True
    if has_flexibilities:
        yield say(
            "The flexibilities $f$ are the rotations of its joints, from the chord, under unit end moments. Their "
            "inverse gives the moment terms of $k$. The shear terms then follow, as the end moments' sum over $L$."
        )
    if lines:
        yield Listing(lines)


def _in_local_axes(working: Working, labels: Labels, member: int) -> Iterator[Block]:
    """k and T, unless T changes nothing."""
    matrices = working.matrices[member]
    all_local = local_labels(matrices.dofs)
    shown = np.arange(len(all_local))
    if working.model.members.is_bar[member]:
        shown = np.array([0, len(matrices.dofs)])  # only the axial direction at each end
    transformation = matrices.transformation[shown]
    if np.array_equal(transformation, working.arithmetic.identity(len(all_local))):
        name = labels.members[member]
        yield say("Its axes are the global ones, so $T = I$ and $K_{} = k_{}$.", name, name)
        return
    local = pick(all_local, shown)
    yield Matrix(labels.of("k", member), matrices.local[np.ix_(shown, shown)], local, local, scaled=True)
    if len(matrices.dofs) < len(DOFS) or len(shown) < len(all_local) or working.has_arms(member):
        yield Matrix(labels.of("T", member), transformation, local, pick(labels.in_global_axes, matrices.columns))
    else:
        yield say("$T$ has the direction cosines $c$ of the local axes four times along its diagonal.")
        yield Matrix(labels.of("c", member), matrices.axes, [f"local {axis}" for axis in "xyz"], list("xyz"))


def _in_global_axes(working: Working, labels: Labels, member: int) -> Iterator[Block]:
    """The rows of the matrix that is assembled carry their numbers."""
    matrices = working.matrices[member]
    directions = pick(labels.in_global_axes, matrices.columns)
    numbered = pick(labels.numbered, matrices.columns)
    if not labels.inclined[matrices.columns].any():
        yield Matrix(labels.of("K", member), matrices.in_global_axes, numbered, directions, scaled=True)
        return
    yield Matrix(labels.of("K", member), matrices.in_global_axes, directions, directions, scaled=True)
    yield say("At an inclined support, $Q$ turns its rows and $Q^T$ its columns. This is what is assembled:")
    turned = pick(labels.dofs, matrices.columns)
    yield Matrix(labels.of("K'", member), matrices.in_joint_axes, numbered, turned, scaled=True)


def _expanded(working: Working, labels: Labels, member: int, all_labels: Labels) -> Iterator[Block]:
    columns = working.matrices[member].columns
    name = labels.members[member]
    yield Matrix(labels.of("A", member), working.mapping(member), pick(labels.numbered, columns), all_labels.dofs)
    product = say(f"$A_{{}}^T K{prime(labels.inclined[columns].any())}_{{}} A_{{}}$", name, name, name)
    yield Matrix(product, working.expanded(member), all_labels.numbered, all_labels.dofs, scaled=True)


def assembly(working: Working, labels: Labels) -> Iterator[Block]:
    yield say("Each member's matrix is added into $K$, at the rows and columns that have the same labels.")
    for column, k in zip(working.sprung.tolist(), working.k[working.springs], strict=True):
        yield say("A support spring adds ${}$ to the diagonal at {}.", k, labels.numbered[column])
    yield from springs_between_nodes(working, labels)
    yield from sums(working, labels, "K", working.B, working.K, working.numbers)
    yield Matrix(say("$K$"), working.K, labels.numbered, labels.dofs, scaled=True)


def springs_between_nodes(working: Working, labels: Labels) -> Iterator[Block]:
    """The deformation of each that is not rigid, and its stiffness."""
    lines = []
    for row in np.flatnonzero(working.connectors & ~working.rigid).tolist():
        deformation = sum_of(zip(working.B[row, ::-1], labels.dofs[::-1], strict=True))
        lines.append(say("${} = {}$, on ${}$", labels.rows[row], working.k[row], deformation))
    if lines:
        yield Listing(lines, say("A spring between nodes deforms by $b u$, and adds $k b^T b$ to $K$:"))


def sums(working: Working, labels: Labels, name: str, B: Floats, K: Floats, numbers: Ints) -> Iterator[Block]:
    """The entries of K = Bt k B that have more than one term."""
    shares = working.shares(B)
    sources = [_source(working, labels, row) for row, _ in shares]
    terms = np.array([share for _, share in shares]).reshape(len(shares), *K.shape)
    is_sum = (terms != 0).sum(axis=0) > 1
    lines = []
    for row, column in np.argwhere(np.triu(is_sum)).tolist():
        used = terms[:, row, column] != 0
        added = sum_of((term, None) for term in terms[used, row, column])
        entry = f"{name}[{numbers[row]},{numbers[column]}]"
        lines.append(say(f"${entry} = {{}} = {{}}$, from {{}}", added, K[row, column], in_words(pick(sources, used))))
    if lines:
        yield say(
            "These entries, named by the numbers of their row and column, are sums. The matrix is symmetric, and "
            "every other entry has only one term, or none."
        )
        yield Listing(lines)


def _source(working: Working, labels: Labels, row: int) -> str:
    """The member, or else the spring, that a row belongs to."""
    owner = working.owners[row]
    return labels.rows[row] if owner == NO_MEMBER else labels.members[owner]
