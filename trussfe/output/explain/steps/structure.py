"""The structure as it is given: its degrees of freedom, and its members' geometry and properties."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.deformations import RIGIDITIES
from trussfe.errors import listed, named
from trussfe.model import DOFS, Floats, Ints, Model
from trussfe.model.members import BED_COLUMNS
from trussfe.output.document.blocks import Block, Listing, Matrix, Sheet
from trussfe.output.document.numerals import is_exact, number, operand
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.explain.steps.formulas import equal
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.tables import Cells, table
from trussfe.results.working.matrices import Working


def degrees_of_freedom(working: Working, labels: Labels) -> Iterator[Block]:
    model = working.model
    tally = f" That makes {len(working.columns)}, with {working.free.sum()} free." if working.whole else ""
    yield say(
        f"Each node has {listed(model.dof_names)}, numbered node by node in the model's order.{tally} The label {{}} "
        f"means number {working.numbers[-1]}, the {model.dof_names[-1]} of node {{}}.",
        labels.numbered[-1],
        labels.nodes[working.nodes[-1]],
    )
    yield _numbering(working, labels)
    yield from _remarks_on_numbering(working, labels)
    yield from _inclined_supports(working, labels)


def _numbering(working: Working, labels: Labels) -> Sheet:
    model = working.model
    columns: dict[str, Cells] = {"node": pick(labels.nodes, working.nodes)}
    for axis in range(model.dimension):
        columns[f"${'xyz'[axis]}$"] = model.nodes.coordinates[working.nodes, axis]
    cells = [f"{dof} {state}" for dof, state in zip(working.numbers, labels.states, strict=True)]
    for place, name in enumerate(model.dof_names):
        columns[name] = cells[place :: len(model.dof_names)]
    return table("Numbering", columns)


def _remarks_on_numbering(working: Working, labels: Labels) -> Iterator[Block]:
    reached = np.asarray(working.system.exists.any(axis=1))
    if working.whole and not reached.all():
        yield say("No member reaches {}, so nothing is numbered there.", named("node", pick(labels.nodes, ~reached)))
    if "none" in labels.states:
        yield say("A node that no member reaches follows its floor. It has no movement in a direction marked none.")
    if "spring" in labels.states:
        yield say("A direction on a spring is free: the spring acts as one more member, between it and the ground.")
    if "hinge" in labels.states:
        yield say(
            "Nothing resists a rotation that is marked hinge, and no force depends on it, so it has no value. The "
            "working sets it to 0, which takes no moment."
        )
    undetermined = working.system.undetermined().ravel()[working.columns]
    if (undetermined & working.free).any():
        yield say(
            "Here a joint can turn about a skew axis, or spin with pin-ended members, without straining anything. One "
            "rotation is set to 0 for each such motion. Others that share in it are marked free, but their values "
            "depend on that choice."
        )


def _inclined_supports(working: Working, labels: Labels) -> Iterator[Block]:
    width = len(working.model.dofs)
    for place, node in enumerate(working.nodes.tolist()):
        columns = slice(place * width, (place + 1) * width)
        if labels.inclined[columns].any():
            yield say(
                "The support at {} is inclined, so that node's directions are the support's own, marked with a prime. "
                "$Q$ turns global components into them.",
                labels.nodes[node],
            )
            name = say("$Q_{}$", labels.nodes[node])
            yield Matrix(name, working.joint_turn(node), labels.dofs[columns], labels.in_global_axes[columns])


def geometry(working: Working, labels: Labels, with_stiffness: bool) -> Iterator[Block]:
    model = working.model
    members = working.members
    yield say("A member runs from its start to its end. Its direction cosines $c$ are its projections divided by $L$.")
    yield from _arms(working, labels)
    cosines = np.array([working.matrices[member].axes[0] for member in members])[:, : model.dimension]
    sloping = [member for member, own in zip(members, cosines, strict=True) if (own != 0).sum() > 1]
    if sloping:
        yield Listing([slope(working, labels, member) for member in sloping])

    starts, ends = model.members.ends[members].T
    columns: dict[str, Cells] = {
        "member": pick(labels.members, members),
        "start": pick(labels.nodes, starts),
        "end": pick(labels.nodes, ends),
        "$L$": working.system.geometry.flexible_lengths[members],
    }
    for axis, values in zip("xyz", cosines.T, strict=False):
        columns[f"$c_{axis}$"] = values
    if with_stiffness:
        columns |= _rigidities(working)
    has_bars_among_beams = model.type != "truss" and model.members.is_bar[members].any()
    if has_bars_among_beams or model.members.releases[members].any():
        columns["released"] = [releases(working, labels, member) for member in members]
    yield table("Geometry and stiffness" if with_stiffness else "Geometry", columns)
    if with_stiffness:
        yield from _tapers(working, labels)
        yield from _softenings(working, labels)


def _arms(working: Working, labels: Labels) -> Iterator[Block]:
    members = [member for member in working.members if working.has_arms(member)]
    if not members:
        return
    model = working.model
    assert model.members.offsets is not None
    yield say("A member with an offset ends at the tip of a rigid arm $r$ from its node. $L$ is between those tips.")
    columns: dict[str, Cells] = {**labels.by_end(members)}
    for axis, name in enumerate("xyz"[: model.dimension]):
        columns[f"$r_{name}$"] = model.members.offsets[members, :, axis].ravel()
    yield table("Arms, in global axes", columns, grouped=True)


def releases(working: Working, labels: Labels, member: int) -> str:
    """Such as `rz at B`; empty if it has none."""
    members = working.model.members
    if members.is_bar[member]:
        return "(a bar)"
    ends = []
    for node, is_released in zip(labels.ends(member), members.releases[member], strict=True):
        freed = [DOFS[dof] for dof in working.model.dofs if is_released[dof]]
        if freed:
            ends.append(f"{' '.join(freed)} at {node}")
    return ", ".join(ends)


def slope(working: Working, labels: Labels, member: int) -> Prose:
    """How the length and the direction cosines of a sloping member are found."""
    model = working.model
    start, end = working.system.geometry.end_points(np.array([member]))[0, :, : model.dimension]
    length = working.system.geometry.flexible_lengths[member]
    squares = []
    cosines = []
    for axis, projection, cosine in zip("xyz", end - start, working.matrices[member].axes[0], strict=False):
        if cosine != 0:
            squares.append(say("{}^2", operand(projection)))
            numerator = operand(projection) if is_exact(projection) else projection
            cosines.append(say(f"$c_{axis} = {{}}$", equal(say("{}/{}", numerator, operand(length)), cosine)))
    name = labels.members[member]
    return say("{}: $L = ⟨{}⟩ = {}$, {}", name, joined(" + ", squares), length, joined(", ", cosines))


def or_rigid(values: Floats) -> Cells:
    """A column of rigidities, with the word for any that is infinite."""
    if not (values == np.inf).any():
        return values
    return ["rigid" if value == np.inf else number(value) for value in values]


def _rigidities(working: Working) -> dict[str, Cells]:
    """Each rigidity that a member uses, and that rigidity over the member's length."""
    members = working.members
    lengths = working.system.geometry.flexible_lengths[members]
    kinds = working.system.deformations.kind
    own_rows = [working.rows[working.deformations & (working.owners == each)] for each in members]
    used_by_member = [{RIGIDITIES[kind] for kind in kinds[rows]} for rows in own_rows]
    columns: dict[str, Cells] = {}
    for name in dict.fromkeys(RIGIDITIES):
        values = getattr(working.model.members, name)[members]
        is_used = np.array([name in used for used in used_by_member])
        is_elastic = is_used & (values != np.inf)
        is_elastic &= ~working.model.members.is_tapered[members]
        symbol = _rigidity_symbol(name, working.model)
        if is_used.any():
            columns[f"${symbol}$"] = or_rigid(np.where(is_used, values, np.nan))
        if is_elastic.any():
            columns[f"${symbol}/L$"] = np.where(is_elastic, values / lengths, np.nan)
    for direction in working.model.members.bed_directions:
        columns[BED_COLUMNS[direction]] = working.model.members.bed_moduli(np.array(members), direction)
    return columns


def _rigidity_symbol(name: str, model: Model) -> str:
    """`EIz` is `EI_z` in space, and `EI` in a plane."""
    symbol = name.rstrip("yz")
    axis = name.removeprefix(symbol)
    return f"{symbol}_{axis}" if axis and model.dimension == 3 else symbol


def _tapers(working: Working, labels: Labels) -> Iterator[Block]:
    tapered = [member for member in working.members if working.model.members.is_tapered[member]]
    if tapered:
        yield say(
            "The section of {} tapers, and the table has its rigidities at the start. Its flexibility is integrated "
            "numerically, in $t = x/L$. With $r$ for the rigidity at the start over that at $t$, the factor $s$ is the "
            "mean of $r$, and $c_11$, $c_12$ and $c_22$ are the means of $(1 - t)^2 r$, $t (1 - t) r$ and $t^2 r$. "
            "Without a taper they would be 1, 1/3, 1/6 and 1/3. Wherever $EA/L$ or another stiffness is used below, "
            "it includes these factors.",
            in_words(pick(labels.members, np.array(tapered))),
        )


def _softenings(working: Working, labels: Labels) -> Iterator[Block]:
    members = np.array(working.members)
    beams = members[~working.model.members.is_bar[members]]
    stiffnesses = _shear_and_end_stiffnesses(working.model, beams)
    is_soft = (np.array(list(stiffnesses.values())) != np.inf).any(axis=0)
    if not is_soft.any():
        return
    yield say(
        "$GA$ is $G$ times the shear area. $k_1$ and $k_2$ are springs between the member and its joints, at its "
        "start and its end, in moment per radian."
    )
    columns: dict[str, Cells] = {"member": pick(labels.members, beams[is_soft])}
    for header, values in stiffnesses.items():
        is_given = values != np.inf
        if is_given.any():
            columns[header] = np.where(is_given, values, np.nan)[is_soft]
    yield table("Shear deformation and semi-rigid ends", columns)


def _shear_and_end_stiffnesses(model: Model, beams: Ints) -> dict[str, Floats]:
    """By the header of their column. One that is not given is infinite."""
    members = model.members
    about_y, about_z = members.end_springs[beams].T
    if model.dimension < 3:
        return {"$GA$": members.GAy[beams], "$k_1$": about_z[0], "$k_2$": about_z[1]}
    return {
        "$GA_y$": members.GAy[beams],
        "$k_1$ about z": about_z[0],
        "$k_2$ about z": about_z[1],
        "$GA_z$": members.GAz[beams],
        "$k_1$ about y": about_y[0],
        "$k_2$ about y": about_y[1],
    }
