"""Equations of equilibrium, written out: what statics, the method of sections and the force method share."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from trussfe.model import FORCES, Floats
from trussfe.output.document.blocks import Block, Listing
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.outline import WorkingView
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels, pick, prime
from trussfe.output.explain.steps.loads import factors
from trussfe.output.explain.steps.response import lost_digits
from trussfe.output.explain.steps.tables import table
from trussfe.results.working.free_bodies import ABOUT_Z, IN_PLANE, PLANE_DOFS, Balance, FreeBodies, UnknownForce
from trussfe.results.working.plane_loads import PlaneLoads, Resultant
from trussfe.results.working.statics import Equation, Solving, is_moment

LETTERS = "NVM"  # for `IN_PLANE`


def symbol(bodies: FreeBodies, labels: Labels, quantity: UnknownForce) -> Prose:
    """`R_y(A)`, `N_AB` or `M(AB@3)`, as mathematics without its dollar signs."""
    if quantity.kind == "bar":
        return say(labels.letter("N") + "_{}", labels.members[quantity.item])
    if quantity.kind == "section":
        letter = labels.letter(LETTERS[quantity.axis])
        return say(f"{letter}({{}}@{{}})", labels.members[quantity.item], operand(quantity.at))
    working = bodies.working
    node = labels.nodes[working.nodes[quantity.item // len(working.model.dofs)]]
    if quantity.axis == ABOUT_Z:
        return say(labels.letter("M") + "_z({})", node)
    letter = labels.letter("R") + prime(labels.inclined[quantity.item])
    return say(f"{letter}_{'xy'[quantity.axis]}({{}})", node)


def symbols(bodies: FreeBodies, labels: Labels, numbers: Iterable[int]) -> list[Prose]:
    return [symbol(bodies, labels, bodies.unknowns[number]) for number in numbers]


def listed_symbols(bodies: FreeBodies, labels: Labels, numbers: Iterable[int]) -> Prose:
    return in_words(say("${}$", name) for name in symbols(bodies, labels, numbers))


def conventions(bodies: FreeBodies, labels: Labels) -> str:
    """Sentences on the signs of the unknowns, each after a space."""
    sentences = " A reaction is positive along its axis."
    if labels.inclined.any():
        sentences += " A prime marks the axes of an inclined support."
    if bodies.bars:
        sentences += f" A bar's force ${labels.letter('N')}$ is taken as a tension."
    return sentences


def load_lines(loads: PlaneLoads, labels: Labels, is_determinate: bool) -> Iterator[Block]:
    """How loads along members become single forces."""
    loading = loads.solved.loading
    yield from factors(loading)
    is_strained = (loading.v0 != 0).any() or (loading.settlements != 0).any()
    if is_strained and is_determinate:
        yield say("Heat, lack of fit and settlement cause no force in a determinate structure, and are left out.")
    if any((shares != 0).any() for shares in loading.shares.values()):
        lead = "A bar hands any load along it to its two joints, by the lever rule. In all, the joints carry:"
        yield Listing(packed(_on_joints(loads, labels)), say(lead))
    if loads.resultants and is_determinate:
        lines = packed(_resultant(resultant, labels) for resultant in loads.resultants)
        yield Listing(lines, say("A spread load acts as one force $W$, at $x$ from its member's start:"))


def _on_joints(loads: PlaneLoads, labels: Labels) -> Iterator[Prose]:
    for push, size in zip(loads.pushes, loads.sizes, strict=True):
        if push.part < len(labels.nodes):
            axis = _axis_of(loads.bodies, push.direction)
            name = "C" if axis is None else f"P_{axis}"
            yield say(f"${name}({{}}) = {{}}$", labels.nodes[push.part], size)


def _resultant(resultant: Resultant, labels: Labels) -> Prose:
    area = say(
        "{} × {}/2" if resultant.is_triangle else "{} × {}", *map(operand, (resultant.intensity, resultant.length))
    )
    force = equal(say(f"W_{'xy'[resultant.axis]}"), area, resultant.force)
    return say("{}: ${}$ at $x = {}$", labels.members[resultant.member], force, resultant.at)


def equation_blocks(loads: PlaneLoads, labels: Labels, steps: list[Solving], values: Floats) -> Iterator[Block]:
    """Each equation with its numbers put in, and what it gives."""
    bodies = loads.bodies
    lines: list[str] = []
    for step in steps:
        found = step.stage.found
        names = symbols(bodies, labels, found)
        written = [_equation(loads, labels, equation, found.tolist(), values) for equation in step.stage.equations]
        if len(found) == 1:
            lines.append(say("{}, so ${} = {}$", written[0], names[0], values[found[0]]))
            continue
        for row, equation in enumerate(written):
            tidied = sum_of(zip(step.matrix[row], names, strict=True))
            line = say(f"({row + 1}) {{}}", equation)
            if step.right[row] != 0:
                line = say("{}, so ${} = {}$", line, tidied, step.right[row])
            lines.append(line)
        together = solving(bodies.working, step.matrix, step.right, names, values[found])
        if not together.lead:
            lines += together.lines
            continue
        yield Listing(lines)
        yield together
        lines = []
    if lines:
        yield Listing(lines)


def _equation(loads: PlaneLoads, labels: Labels, equation: Equation, found: list[int], values: Floats) -> Prose:
    bodies = loads.bodies
    is_known = ~np.isin(np.arange(len(values)), found)
    terms = [
        *zip(equation.row[found], symbols(bodies, labels, found), strict=True),
        *products(equation.row[is_known], values[is_known]),
        *products(loads.row(equation.balance), loads.sizes),
    ]
    return say("{} = {} = 0$", _sum_name(bodies, labels, equation.balance), sum_of(terms))


def _sum_name(bodies: FreeBodies, labels: Labels, balance: Balance) -> Prose:
    """The free body, and then the opening of the mathematics, as far as its first equals sign."""
    place = None
    if is_moment(balance) and balance.node is not None:
        name = say("ΣM_{}", labels.nodes[balance.node])
    elif is_moment(balance):
        name = say("ΣM")
        place = say("About the point $({}, {})$, where two cut bars would meet", *balance.point)
    elif (axis := _axis_of(bodies, balance.direction)) is not None:
        name = say(f"ΣF_{axis}")
    else:
        name = say("ΣF")
        place = say("Along $({}, {})$", *balance.direction[:ABOUT_Z])
    body = _body(bodies, labels, balance)
    if body and place:
        return say("{}. {}: ${}", body, place, name)
    return say("{}: ${}", body or place, name) if body or place else say("${}", name)


def _axis_of(bodies: FreeBodies, direction: Floats) -> str | None:
    return next((axis for axis, unit in zip("xy", bodies.units, strict=False) if (direction == unit).all()), None)


def _body(bodies: FreeBodies, labels: Labels, balance: Balance) -> Prose | None:
    """None for the whole structure, and for the side of a cut, which the text has named."""
    if balance.body in ("whole", "cut"):
        return None
    nodes = pick(labels.nodes, bodies.nodes_of(balance.parts))
    beams = [labels.members[beam] for beam in bodies.beams_of(balance.parts)]
    if beams:
        body = say("{} alone", in_words(beams))
    else:
        body = say("Joint {}" if len(nodes) == 1 else "The part with joints {}", in_words(nodes))
    if balance.body != "side" or balance.node is None:
        return body
    release = "hinge" if is_moment(balance) else "release"
    return say(f"{{}}, up to the {release} at {{}}", body, labels.nodes[balance.node])


def answer(
    loads: PlaneLoads, labels: Labels, values: Floats, found: Sequence[int], view: WorkingView
) -> Iterator[Block]:
    """These unknowns with their units, the largest moments, and the check. A full view has a table of them too."""
    bodies = loads.bodies
    model = bodies.working.model
    reactions = []
    bars = []
    for number in found:
        unknown = bodies.unknowns[number]
        name = symbol(bodies, labels, unknown)
        if unknown.kind == "reaction":
            shown = ending.with_unit(model, FORCES[PLANE_DOFS[unknown.axis]], values[number])
            reactions.append(say("${}$ = {}", name, shown))
        elif unknown.kind == "bar":
            statement = say("${}$ = {}", name, ending.with_unit(model, IN_PLANE[0].name, values[number]))
            sense = ending.in_brackets(values[number])
            bars.append(say("{} {}", statement, sense) if sense else statement)
    yield Listing([*packed(reactions), *packed(bars), *ending.largest_moments(loads.solved, labels)])
    if view.is_full:
        names = [str(name) for name in symbols(bodies, labels, found)]
        yield table("Forces, in the units of the working", {"force": names, "value": values[list(found)]})
    yield say("Check: the stiffness method gives the same forces.")
    yield from lost_digits(loads.solved)
