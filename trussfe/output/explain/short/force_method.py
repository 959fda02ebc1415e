"""The steps of the force method."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE
from trussfe.output.document.blocks import Block, Listing, Matrix, MatrixEquation
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.balances import LETTERS, answer, conventions, load_lines, symbol, symbols
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.formulas import Term, equal, polynomial, products, sum_of
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.tables import Cells, table
from trussfe.results.working.force_method import ForceCase, ForceMethod, MovementAtRelease, ReleasedState, deforms
from trussfe.results.working.free_bodies import IN_PLANE
from trussfe.studies.by_equilibrium import ByForceMethod

# By the source of a share. `{}` is for the number of the redundant, and a letter for the force that it works with.
_FORMULAS = {
    "Mz": "Σ ∫ m_{} {M} dx/EI",
    "N": "Σ ∫ n_{} {N} dx/EA",
    "Vy": "Σ ∫ v_{} {V} dx/GA_s",
    "bar": "Σ n_{} {N} L/EA",
    "spring": "Σ r_{} {R}/k",
    "strain": "Σ n_{} e",
    "curvature": "Σ ∫ m_{} κ dx",
    "settlement": "Σ (-r_{} s)",
}
_MEANINGS = {
    "spring": "$k$ is a spring's stiffness, and $r$ or $R$ the force in it",
    "strain": "$e$ is a member's free elongation",
    "curvature": "$κ$ is a member's free curvature",
    "settlement": "$s$ is a support's settlement, and $r$ its reaction",
}


def force_method_steps(worked: ByForceMethod, labels: Labels, view: WorkingView) -> Iterator[Step]:
    method = worked.method
    yield Step("Redundants", [_redundants(method, labels)])
    yield Step("Flexibility", _flexibility(method, labels))
    for case in worked.cases:
        loads = case.loads
        steps = [
            Step("The released structure under the loads", _under_loads(method, case, labels)),
            Step("Compatibility", _compatibility(method, case, view)),
            Step("Superposition", [_superposition(method, case, labels)]),
            Step("Shear and moment", ending.diagrams(loads.solved, labels)),
            Step("Answer", answer(loads, labels, case.values, range(len(case.values)), view)),
        ]
        yield from in_case(loads.solved.loading, steps)


def _names(method: ForceMethod) -> list[Prose]:
    return [say(f"X_{number + 1}") for number in range(len(method.redundants))]


def _pair(method: ForceMethod, first: int, second: int) -> str:
    """A double subscript."""
    return f"{first}{second}" if len(method.redundants) < 10 else f"{first}x{second}"


def _redundants(method: ForceMethod, labels: Labels) -> Prose:
    bodies = method.bodies
    chosen = [
        say("${} = {}$", name, symbol(bodies, labels, quantity))
        for name, quantity in zip(_names(method), method.redundants, strict=True)
    ]
    sentences = conventions(bodies, labels)
    if any(quantity.kind == "section" for quantity in method.redundants):
        sentences += " After an @ comes a distance from the member's start."
    return say(
        f"The structure is statically indeterminate to degree {len(chosen)}. Release {{}}. What is left, the released "
        f"structure, is stable and determinate.{sentences}",
        in_words(chosen),
    )


def _flexibility(method: ForceMethod, labels: Labels) -> Iterator[Block]:
    lines = []
    for name, unit in zip(_names(method), method.units, strict=True):
        lines += _reactions(method, labels, unit, say("${} = 1$", name))
    letters = [[f"{letter.lower()}_{number + 1}" for letter in LETTERS] for number in range(len(method.units))]
    lines += _along_beams(method, labels, method.units, letters)
    lead = "Put a unit of each redundant on the released structure, and find its forces by statics."
    if method.bodies.beams:
        lead += " $x$ runs from a member's start, and the signs are those of the shear and moment diagrams."
    yield Listing(lines, say(lead)) if lines else say(lead)
    if method.bodies.bars:
        yield _bar_table(method, labels)
    coefficients = [
        _virtual_work(say(f"f_{_pair(method, row + 1, column + 1)}"), movement)
        for (row, column), movement in method.coefficients.items()
    ]
    formula = _formula(list(method.coefficients.values()), "f_ij", M="m_j", N="n_j", V="v_j", R="r_j")
    yield Listing(packed(coefficients), say("A unit of $X_j$ moves the structure along $X_i$ by {}", formula))


def _bar_table(method: ForceMethod, labels: Labels) -> Block:
    working = method.working
    bars = method.bodies.bars
    rigidities = [working.rigidity(AXIAL_FORCE, bar) for bar in bars]
    columns: dict[str, Cells] = {
        "bar": pick(labels.members, bars),
        "$L$": np.array([working.length(bar) for bar in bars]),
        "$EA$": np.array(rigidities),
    }
    for number, unit in enumerate(method.units):
        columns[f"$n_{number + 1}$"] = unit.values[method.bodies.reactions :][: len(bars)]
    return table("Bars", columns)


def _reactions(method: ForceMethod, labels: Labels, state: ReleasedState, subject: str) -> list[Prose]:
    bodies = method.bodies
    numbers = [
        number
        for number in range(bodies.reactions)
        if state.values[number] != 0 and bodies.unknowns[number] not in method.redundants
    ]
    values = zip(symbols(bodies, labels, numbers), state.values[numbers], strict=True)
    return packed([say("${} = {}$", name, value) for name, value in values], subject)


def _along_beams(
    method: ForceMethod, labels: Labels, states: Sequence[ReleasedState], letters: Sequence[Sequence[str]]
) -> list[Prose]:
    """Of the actions that do work. The states have the same reaches; each has its letters for N, V and M."""
    lines = []
    for beam in method.bodies.beams:
        shown = [axis for axis in reversed(range(len(IN_PLANE))) if _does_work(method, beam, axis)]
        for reaches in zip(*(state.reaches[beam] for state in states), strict=True):
            formulas = [
                say(f"${own[axis]} = {{}}$", polynomial(reach.polynomials[IN_PLANE[axis].name]))
                for axis in shown
                for reach, own in zip(reaches, letters, strict=True)
            ]
            lines += packed(formulas, say("{}, ${} ≤ x ≤ {}$", labels.members[beam], reaches[0].start, reaches[0].end))
    return lines


def _does_work(method: ForceMethod, beam: int, axis: int) -> bool:
    action = IN_PLANE[axis]
    is_strained = any((unit.reaches[beam][0].polynomials[action.name] != 0).any() for unit in method.units)
    takes_strain = LETTERS[axis] != "V" and beam in method.working.model.loads.strains.member
    return is_strained and (deforms(method.working.rigidity(action, beam)) or takes_strain)


def _formula(movements: list[MovementAtRelease], name: str, **others: str) -> Prose:
    """With only the kinds of term that these sums have. It ends a sentence."""
    present = {share.source for movement in movements for share in movement.shares}
    sources = [source for source in _FORMULAS if source in present]
    terms = " + ".join(_FORMULAS[source].format("i", **others) for source in sources) or "0"
    meanings = [say(_MEANINGS[source]) for source in sources if source in _MEANINGS]
    formula = say(f"${name} = {terms}$")
    return say("{}, where {}:", formula, joined("; ", meanings)) if meanings else say("{}:", formula)


def _virtual_work(name: Prose, movement: MovementAtRelease) -> Prose:
    """`f_11 = (11.52 + 7.68)/20000 = 0.00096`."""
    terms: list[Term] = []
    for (_, stiffness), group in groupby(movement.shares, key=lambda share: (share.source, share.stiffness)):
        if stiffness is None:
            terms += [(share.size, operand(share.imposed)) for share in group]
        else:
            sizes = [share.size for share in group]
            top = operand(sizes[0]) if len(sizes) == 1 else say("({})", sum_of((size, None) for size in sizes))
            terms.append((1, say("{}/{}", top, operand(stiffness))))
    return say("${}$", equal(name, sum_of(terms), movement.total))


def _under_loads(method: ForceMethod, case: ForceCase, labels: Labels) -> Iterator[Block]:
    bodies = method.bodies
    yield from load_lines(case.loads, labels, is_determinate=False)
    lines = _reactions(method, labels, case.released, "Reactions")
    lines += _along_beams(method, labels, [case.released], [[f"{letter}_0" for letter in LETTERS]])
    forces = zip(bodies.bars, case.released.values[bodies.reactions :], strict=False)
    lines += packed([say("$N_0({}) = {}$", labels.members[bar], force) for bar, force in forces], "Bars")
    if lines:
        yield Listing(lines, say("With every redundant at 0, statics gives:"))
    gaps = [_virtual_work(say(f"Δ_{number + 1}"), gap) for number, gap in enumerate(case.gaps)]
    formula = _formula(case.gaps, "Δ_i", M="M_0", N="N_0", V="V_0", R="R_0")
    yield Listing(packed(gaps), say("It moves along $X_i$ by {}", formula))


def _compatibility(method: ForceMethod, case: ForceCase, view: WorkingView) -> Iterator[Block]:
    names = _names(method)
    if view.is_full:
        unknowns = [str(name) for name in names]
        yield MatrixEquation(Matrix("Flexibility", method.flexibility, unknowns, unknowns), case.right)
    lines = [
        say(f"({number + 1}) ${{}} = {{}}$", sum_of([(gap.total, None), *zip(row, names, strict=True)]), settlement)
        for number, (gap, row, settlement) in enumerate(
            zip(case.gaps, method.flexibility, case.settlements, strict=True)
        )
    ]
    lead = "The real structure has no gap at a release, so $Δ_i + Σ f_ij X_j = 0$"
    if (case.settlements != 0).any():
        lead += ", or the settlement of the support there"
    lead += ". By Maxwell's theorem, $f_ji = f_ij$." if len(names) > 1 else "."
    together = solving(method.working, method.flexibility, case.right, names, case.redundants)
    if together.lead:
        yield Listing(lines, say(lead))
        yield together
    else:
        yield Listing([*lines, *together.lines], say(lead))


def _superposition(method: ForceMethod, case: ForceCase, labels: Labels) -> Block:
    bodies = method.bodies
    statements = []
    for number, unknown in enumerate(bodies.unknowns):
        of_units = np.array([unit.values[number] for unit in method.units])
        terms = sum_of([(case.released.values[number], None), *products(of_units, case.redundants)])
        statements.append(say("${}$", equal(symbol(bodies, labels, unknown), terms, case.values[number])))
    lead = "Each force is that of the released structure, plus its value for a unit of each redundant, times $X$:"
    return Listing(packed(statements), say(lead))
