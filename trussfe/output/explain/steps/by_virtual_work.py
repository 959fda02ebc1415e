"""The unit load method, as the tables of course notes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import DOFS, Floats
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.numerals import Value, is_exact
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.steps.formulas import polynomial
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.structure import or_rigid
from trussfe.output.explain.steps.tables import Cells, table
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.virtual_work import Integral, Product, VirtualWork, WantedMovement

MOST_CANCELLING = 10  # a part that is more times the total than this has no percentage that would not mislead


class _Notation(NamedTuple):
    """Of one internal action."""

    title: str
    real: str  # its symbol under the real loads
    virtual: str  # and under the unit load
    rigidity: str


_NOTATIONS = {
    "M": _Notation("Bending", "M", "m", "EI"),
    "T": _Notation("Twisting", "T", "t", "GJ"),
    "N": _Notation("Stretching", "N", "n", "EA"),
    "V": _Notation("Shear deformation", "V", "v", "GA"),
}


def unit_load(unit: WorkedResponse, labels: Labels, target: WantedMovement) -> Iterator[Block]:
    working = unit.working
    yield say(
        "Take all the loads away, and put a unit {}. Small letters, such as $n$ and $r$, are the forces and reactions "
        "that it causes. Capital letters are those that the real loads cause. The work of the unit load on the real "
        "movement equals the work of its forces on the real deformations, so that sum is the movement. A positive "
        "answer is in the direction of the unit load.",
        _load_in_words(labels, target),
    )
    redundant = len(working.rows) - int(working.free.sum())
    if redundant:
        yield say(
            f"The structure is statically indeterminate, to degree {redundant}, so the forces below come from the "
            "stiffness method. By hand you may put the unit load on any stable structure that is left when the "
            "redundants are cut. The terms then differ, but their total is the same."
        )


def unit_reactions(unit: WorkedResponse, labels: Labels) -> Block:
    working = unit.working
    supported = working.held | np.isin(np.arange(len(working.held)), working.sprung)
    return table(
        "Reactions to the unit load", {"direction": pick(labels.dofs, supported), "$r$": unit.reactions[supported]}
    )


def _load_in_words(labels: Labels, target: WantedMovement) -> Prose:
    dof = DOFS[target.dof]
    axis = dof[-1]
    if target.at is not None:
        member = labels.members[target.item]
        return say(f"force on member {{}}, at ${{}}$ from its start, along local {axis}", member, target.at)
    if dof.startswith("r"):
        return say(f"moment on node {{}}, about {axis}", labels.nodes[target.item])
    return say(f"force on node {{}}, along {axis}", labels.nodes[target.item])


def terms(work: VirtualWork, labels: Labels) -> Iterator[Block]:
    if work.bars:
        yield from _bars(work, labels)
    if work.integrals:
        yield from _bending_members(work, labels)
    yield from _strains(work, labels)
    yield from _springs_and_settlements(work, labels)
    if work.working.rigid.any():
        yield say("What is rigid does not deform under force, so it adds no term for that.")


def _bars(work: VirtualWork, labels: Labels) -> Iterator[Block]:
    yield say("A bar lengthens by $N L/EA$, so it adds $N n L/EA$.")
    columns: dict[str, Cells] = {
        "member": _members(work.bars, labels),
        **_columns(work.bars, "$N$", "$n$"),
        "$L$": work.working.system.geometry.flexible_lengths[[bar.item for bar in work.bars]],
        "$EA$": or_rigid(_of(work.bars, "stiffness")),
        "$N n L/EA$": _of(work.bars, "share"),
    }
    yield table("Bars", columns)


def _bending_members(work: VirtualWork, labels: Labels) -> Iterator[Block]:
    yield say(
        "A bending member adds an integral for each way in which it deforms, such as $∫ M m dx/EI$. The member is "
        "cut wherever a load begins or ends, and $x$ runs from the start of each stretch."
    )
    for action in dict.fromkeys(integral.part for integral in work.integrals):
        rows = [integral for integral in work.integrals if integral.part == action]
        yield from _integrals(action, rows, labels, in_space=work.working.model.dimension == 3)


def _springs_and_settlements(work: VirtualWork, labels: Labels) -> Iterator[Block]:
    if work.end_springs:
        yield say("A semi-rigid end turns by $M/k$ against its joint, so it adds $M m/k$.")
        where = {"member": _members(work.end_springs, labels), "at node": [each.part for each in work.end_springs]}
        yield table("End springs", where | _springs(work.end_springs, "M", "m"))
    if work.springs:
        yield say("A support spring gives way by $R/k$, so it adds $R r/k$.")
        yield table("Support springs", {"direction": _dofs(work.springs, labels), **_springs(work.springs, "R", "r")})
    if work.connectors:
        yield say("A spring between two nodes gives way by $F/k$, so it adds $F f/k$.")
        rows = [labels.rows[each.item] for each in work.connectors]
        yield table("Springs between nodes", {"spring": rows, **_springs(work.connectors, "F", "f")})
    if work.settlements:
        yield say("The reaction $r$ does work on a settlement $s$. That is external work, so it adds $-r s$.")
        columns = _columns(work.settlements, "$s$", "$r$") | {"$-r s$": _of(work.settlements, "share")}
        yield table("Settlements", {"direction": _dofs(work.settlements, labels), **columns})


def total(work: VirtualWork, labels: Labels, target: WantedMovement) -> Iterator[Block]:
    sources = [f"member {name}" for name in labels.members]
    sources += [f"spring at {name}" for name in _dofs(work.springs, labels)]
    sources += [f"spring {labels.rows[each.item]}" for each in work.connectors]
    sources += [f"settlement of {name}" for name in _dofs(work.settlements, labels)]
    of_supports = [each.share for each in [*work.springs, *work.connectors, *work.settlements]]
    shares = np.array([*work.of_members, *of_supports, work.total])
    percent = _percentages(shares, work.total)
    yield table("What each part adds", {"from": [*sources, "total"], "adds": shares, "percent": percent})

    result = DOFS[target.dof]
    if target.at is None:
        subject = say(f"{result} of node {{}}", labels.nodes[target.item])
    else:
        subject = say(f"{result.replace('u', 'd')} of member {{}} at ${{}}$", labels.members[target.item], target.at)
    units = work.working.model.units
    answer = say("${}$", work.total / units.size(result))
    if units.label(result):
        answer = say("{} {}", answer, units.label(result))
    yield say("So {} is {}. The stiffness method gives the same value.", subject, answer)


def _percentages(parts: Floats, whole: Value) -> Floats | None:
    """None where they depend on symbols, or the parts almost cancel."""
    if is_exact(whole):
        if not whole or any(share.has_symbols for share in parts / whole):
            return None
        parts = np.array([share.sample for share in parts / whole])
        whole = 1
    if np.abs(parts).max() >= MOST_CANCELLING * abs(whole):
        return None
    return np.round(100 * parts / whole, 1)


def _of(rows: Sequence[Product | Integral], field: str) -> Floats:
    return np.array([getattr(row, field) for row in rows])


def _members(rows: Sequence[Product | Integral], labels: Labels) -> Cells:
    return [labels.members[row.item] for row in rows]


def _dofs(rows: Sequence[Product], labels: Labels) -> list[str]:
    return [labels.dofs[row.item] for row in rows]


def _columns(rows: Sequence[Product], real: str, virtual: str) -> dict[str, Cells]:
    return {real: _of(rows, "real"), virtual: _of(rows, "virtual")}


def _springs(rows: Sequence[Product], real: str, virtual: str) -> dict[str, Cells]:
    columns = {"$k$": _of(rows, "stiffness"), f"${real} {virtual}/k$": _of(rows, "share")}
    return _columns(rows, f"${real}$", f"${virtual}$") | columns


def _integrals(action: str, rows: list[Integral], labels: Labels, in_space: bool) -> Iterator[Block]:
    """`action` is a letter and perhaps an axis, such as Mz."""
    title, real, virtual, rigidity = _NOTATIONS[action[0]]
    axis = action[1:]
    if in_space and axis:
        title += f" about local {axis}" if real == "M" else f" along local {axis}"
    yield say(f"{title}:")
    lines = []
    for row in rows:
        stretch = say("{}, from ${}$ to ${}$", labels.members[row.item], row.start, row.end)
        template = f"{{}}: ${real} = {{}}$ and ${virtual} = {{}}$"
        lines.append(say(template, stretch, polynomial(row.real), polynomial(row.virtual)))
    yield Listing(lines)
    integral = f"∫ {real} {virtual} dx"
    columns: dict[str, Cells] = {
        "member": _members(rows, labels),
        "from": _of(rows, "start"),
        "to": _of(rows, "end"),
        f"${integral}$": _of(rows, "integral"),
        f"${rigidity}$": _of(rows, "rigidity"),
        f"${integral}/{rigidity}$": _of(rows, "share"),
    }
    yield table(title, columns)


def _strains(work: VirtualWork, labels: Labels) -> Iterator[Block]:
    bars = [each for each in work.strains if each.part == "bar"]
    beams = [each for each in work.strains if each.part != "bar"]
    if bars:
        yield say("Heat or lack of fit lengthens a bar by $e_0$, which is $α ΔT L$ for heat. That adds $n e_0$.")
        columns = _columns(bars, "$e_0$", "$n$") | {"$n e_0$": _of(bars, "share")}
        yield table("Heat and lack of fit in bars", {"member": _members(bars, labels), **columns})
    if beams:
        yield say(
            "Heat or lack of fit gives a bending member a free strain, such as $α ΔT$, which is multiplied by "
            "$∫ n dx$. A temperature that rises by $g$ per length across it gives the free curvature $-α g$, "
            "which is multiplied by $∫ m dx$."
        )
        kinds = ["strain" if each.part == "N" else f"curvature about {each.part[1]}" for each in beams]
        columns = _columns(beams, "free value", "integral") | {"product": _of(beams, "share")}
        yield table(
            "Heat and lack of fit in bending members", {"member": _members(beams, labels), "of": kinds, **columns}
        )
