"""What the solve gives: displacements, member forces, reactions, and the check on each joint."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import FORCES, Floats, Ints
from trussfe.output.document.blocks import Block, Columns, Listing, Sheet
from trussfe.output.document.numerals import operand, summand
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels, local_labels, pick
from trussfe.output.explain.steps.tables import Cells, if_any, table
from trussfe.output.pages.sheets import case_sheets, sense
from trussfe.results.tables import Names
from trussfe.results.working.response import JointBalance, WorkedResponse

ERROR_WORTH_TELLING = 1e-6  # it reaches the six figures that are shown


def displacements(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    source = "Solving gives" if solved.working.whole else "Solving the whole structure gives"
    yield say(f"{source} the free displacements. The restrained ones are known.")
    yield table("Displacements", {"direction": labels.numbered, "$u$": solved.u, "": labels.states})


def member_forces(solved: WorkedResponse, labels: Labels, through_b: bool) -> Iterator[Block]:
    working = solved.working
    rows = np.arange(len(working.rows)) if through_b else np.flatnonzero(working.bars)
    if len(rows):
        yield from _basic_forces(solved, labels, rows, through_b)
    beams = [member for member in working.members if not working.model.members.is_bar[member]]
    if beams:
        yield _about_end_forces(solved, labels, beams, through_b)
    for beam in beams:
        yield _end_forces(solved, labels, beam, through_b)


def _basic_forces(solved: WorkedResponse, labels: Labels, rows: Ints, through_b: bool) -> Iterator[Block]:
    """The forces that go with these rows of B."""
    working = solved.working
    are_bars = working.bars[rows].all()
    force = labels.forces if through_b else "N"
    columns: dict[str, Cells] = {"member" if are_bars else "row": pick(labels.rows, rows)}
    if working.by_statics:
        yield say("Solving the equations of statics gives the forces.")
    else:
        yield _force_law(solved, rows, force, through_b)
        elastic_rows = rows[~working.rigid[rows]].tolist()
        if elastic_rows and not through_b:
            yield Listing([_bar_force(solved, labels, row) for row in elastic_rows])
        columns |= _force_terms(solved, rows, force, through_b)
    columns[f"${force}$"] = solved.q[rows]
    if are_bars:
        columns[""] = [sense(value) for value in solved.q[rows]]
    yield table("Bar forces" if are_bars else "Member forces", columns)


def _released_force(through_b: bool) -> str:
    return "k v" if through_b else "(EA/L) e"


def _force_law(solved: WorkedResponse, rows: Ints, force: str, through_b: bool) -> Prose:
    released = _released_force(through_b)
    if through_b:
        sentences = ["The deformations are $v = B u$."]
    else:
        sentences = ["A bar lengthens by $e = b u$, with $u$ in global axes."]
    if (solved.loading.restrained_forces[rows] != 0).any():
        sentences.append(
            f"The force is ${force}_0$ from the restrained stage plus ${released}$ from the released stage."
        )
    else:
        sentences.append(f"The force is ${force} = {released}$.")
    if solved.working.rigid[rows].any():
        sentences.append("A rigid member's force comes from equilibrium.")
    return say(" ".join(sentences))


def _force_terms(solved: WorkedResponse, rows: Ints, force: str, through_b: bool) -> dict[str, Cells]:
    """The columns from which the forces follow."""

    def unless_rigid(values: Floats) -> Floats:
        return np.where(solved.working.rigid, np.nan, values)[rows]

    columns: dict[str, Cells] = {
        "$v$" if through_b else "$e$": solved.v[rows],
        "$k$" if through_b else "$EA/L$": unless_rigid(solved.working.k),
    }
    if (solved.loading.restrained_forces[rows] != 0).any():
        columns[f"restrained ${force}_0$"] = unless_rigid(solved.loading.restrained_forces)
        columns[f"released ${_released_force(through_b)}$"] = unless_rigid(solved.released_forces)
    return columns


def _bar_force(solved: WorkedResponse, labels: Labels, row: int) -> Prose:
    working = solved.working
    bar = int(working.owners[row])
    terms = products(working.matrices[bar].global_rows[0], solved.end_movements(bar))
    elongation = equal(sum_of(terms), solved.v[row])
    force = say("{} × {}", summand(working.k[row]), operand(solved.v[row]))
    restrained = solved.loading.restrained_forces[row]
    if restrained != 0:
        force = say("{} + {}", restrained, force)
    return say("{}: $e = {}$, so $N = {} = {}$", labels.rows[row], elongation, force, solved.q[row])


def _about_end_forces(solved: WorkedResponse, labels: Labels, beams: list[int], through_b: bool) -> Prose:
    members = solved.working.model.members
    sentences = []
    if not through_b:
        sentences.append("A bending member's ends move by $d = T u$ in its own axes, with $u$ in global axes.")
    released = "what balances the change in its $q$" if through_b else "$k d$"
    sentences.append(
        "The end forces $p$, which the joints put on a member in its own axes, are any fixed-end forces of the "
        f"restrained stage, plus {released} in the released stage."
    )
    if labels.rigid:
        sentences.append(f"The forces ${labels.rigid_forces}$ that keep it rigid are added to them.")
    has_loose_ends = members.releases[beams].any() or (members.end_springs[beams] != np.inf).any()
    if has_loose_ends and not through_b:
        sentences.append(
            "At a release or an end spring, $d$ is the movement of the joint, which the member's end need not follow."
        )
    return say(" ".join(sentences))


def _end_forces(solved: WorkedResponse, labels: Labels, beam: int, through_b: bool) -> Sheet:
    dofs = solved.working.model.dofs
    ends = solved.end_forces(beam)
    columns: dict[str, Cells | None] = {
        "local": local_labels(dofs),
        "at node": [node for node in labels.ends(beam) for _ in dofs],
    }
    if not through_b:
        columns["$d$"] = ends.movements
    if (ends.restrained != 0).any() or (ends.constraint != 0).any():
        columns["restrained"] = if_any(ends.restrained)
        columns["released" if through_b else "released $k d$"] = ends.released
        columns[f"from ${labels.rigid_forces}$"] = if_any(ends.constraint)
    columns["$p$"] = ends.total
    columns[""] = [FORCES[dof] for dof in dofs + dofs]
    return table("End forces of member {}", columns, labels.members[beam])


def reactions(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    if solved.working.held.any():
        yield from _held_reactions(solved, labels)
    if len(solved.working.sprung):
        yield from _spring_reactions(solved, labels)


def _held_reactions(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    held = solved.working.held
    inner_forces = {f"B^T {labels.forces}" if solved.working.by_statics else "K u": solved.elastic_forces}
    if labels.rigid:
        inner_forces[f"C^T {labels.rigid_forces}"] = solved.constraint_forces
    yield say(f"The rows of the restrained directions give $R = {' + '.join(inner_forces)} - f$.")
    columns: dict[str, Cells] = {"direction": pick(labels.numbered, held)}
    for symbol, forces in inner_forces.items():
        columns[f"${symbol}$"] = forces[held]
    columns["$f$"] = solved.loading.f[held]
    columns["$R$"] = solved.reactions[held]
    yield table("Reactions", columns)


def _spring_reactions(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    working = solved.working
    columns: dict[str, Cells] = {"direction": pick(labels.numbered, working.sprung)}
    if working.by_statics:
        yield say("A spring pushes back with $R = -q$.")
    else:
        yield say("A spring pushes back with $R = -k u$.")
        columns["$k$"] = working.k[working.springs]
        columns["$u$"] = solved.u[working.sprung]
    columns["$R$"] = solved.reactions[working.sprung]
    yield table("Springs", columns)


def joint_equilibrium(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    model = solved.working.model
    sentences = []
    if model.members.is_bar.any():
        sentences.append("A bar in tension pulls each of its joints towards the other.")
    if not model.members.is_bar.all():
        sentences.append("A bending member puts its end forces on its joints reversed, and turned to global axes.")
    if solved.working.system.geometry.arms:
        sentences.append("Through an arm $r$, a force $F$ also puts the moment $r × F$ on the joint.")
    sentences.append("With the loads and reactions, the forces on each joint must sum to zero.")
    yield say(" ".join(sentences))

    nodes = []
    sources = []
    rows = []
    for node, joint in solved.joints().items():
        for source, forces in _forces_on(joint, labels).items():
            nodes.append(labels.nodes[node])
            sources.append(source)
            rows.append(forces)
    columns: dict[str, Cells] = {"node": nodes, "from": sources}
    columns.update(zip(model.force_names, np.array(rows).T, strict=True))
    yield table("Forces on each joint, in global axes", columns, grouped=True)


def _forces_on(joint: JointBalance, labels: Labels) -> dict[str, Floats]:
    """By where they come from, and last their sum."""
    outer = {
        "load": joint.load,
        "loads along bars": joint.shares,
        "reaction": joint.reaction,
        "diaphragm": joint.diaphragm,
        "springs": joint.springs,
    }
    found = {source: forces for source, forces in outer.items() if (forces != 0).any()}
    for member, forces in joint.members.items():
        found[f"member {labels.members[member]}"] = forces
    found["sum"] = joint.total
    return found


def lost_digits(solved: WorkedResponse) -> Iterator[Block]:
    error = solved.results.solution.error[solved.loading.case]
    if error > ERROR_WORTH_TELLING:
        yield say(f"Here and above, only about {int(-np.log10(error))} digits of the largest results are right.")


def summary(solved: WorkedResponse, labels: Labels, with_displacements: bool = True) -> Iterator[Block]:
    """The very tables of `trussfe solve`."""
    working = solved.working
    case = solved.loading.case
    units = ", in the units that the model asks for" if working.model.units.labels else ""
    vectors = "Displacements and reactions" if with_displacements else "Reactions"
    yield say(f"These are the final results{units}. {vectors} are in global axes.")
    yield from lost_digits(solved)

    tables = []
    if with_displacements:
        tables.append("displacements")
    if working.whole:
        tables.append("reactions")
    shown = {"node": set(pick(labels.nodes, working.nodes)), "member": set(pick(labels.members, working.members))}
    for name in [*tables, "forces", "end_forces", *(["springs"] if working.whole else [])]:
        for sheet in case_sheets(solved.results, name, case):
            columns = sheet.columns if working.whole else _only_rows_of(sheet.columns, shown)
            headed: Columns = [(say("{}", header), column) for header, column in columns]
            narrowed = Sheet(sheet.title, headed, "working", grouped=name == "end_forces")
            if narrowed.rows:
                yield narrowed


def _only_rows_of(columns: Columns, shown: dict[str, set[str]]) -> Columns:
    """`shown` has the ids to keep, under the header of the first column."""
    subject, ids = columns[0]
    assert isinstance(ids, Names)
    is_kept = np.array([name in shown[subject] for name in ids.choices])[ids.picks]
    kept: Columns = []
    for header, column in columns:
        if isinstance(column, Names):
            kept.append((header, Names(column.choices, column.picks[is_kept])))
        else:
            kept.append((header, column[is_kept]))
    return kept
