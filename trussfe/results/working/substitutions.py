"""The formulas of course notes, each with the numbers that go into it. The tests compare them with the solver's."""

import ast
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE, Action, Plane
from trussfe.results.working.arithmetic import Arithmetic, Value
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working

_OPERATIONS: dict[type, Callable[[Value, Value], Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


class Substitution(NamedTuple):
    name: str  # of the result; empty if the formula is its own name
    formula: str  # in Python's syntax, and always our own text
    values: Mapping[str, Value]
    result: Value


def substituted(working: Working, formulas: str, **given: Value) -> list[Substitution]:
    """`formulas` reads as `a = L/2; w*a`. Each may use the results before it."""
    found = []
    for statement in formulas.split("; "):
        name, _, formula = statement.rpartition(" = ")
        result = _value_of(ast.parse(formula, mode="eval").body, given, working.arithmetic)
        found.append(Substitution(name, formula, given, result))
        given = {**given, name: result}
    return found


def _value_of(node: ast.expr, given: Mapping[str, Value], arithmetic: Arithmetic) -> Value:
    """With 0 for a sum whose terms cancel."""
    if isinstance(node, ast.Name):
        return given[node.id]
    if isinstance(node, ast.UnaryOp):
        return -_value_of(node.operand, given, arithmetic)
    if not isinstance(node, ast.BinOp):
        return ast.literal_eval(node)
    left = _value_of(node.left, given, arithmetic)
    right = _value_of(node.right, given, arithmetic)
    if isinstance(node.op, ast.Add) and arithmetic.agree(left, -right):
        return 0 * left
    if isinstance(node.op, ast.Sub) and arithmetic.agree(left, right):
        return 0 * left
    return _OPERATIONS[type(node.op)](left, right)


class Bending(NamedTuple):
    """How a member bends in one plane."""

    axis: str  # the local axis that it bends about
    across: str  # and the one that it deflects along
    pinned: tuple[bool, bool]
    slides: bool
    finite: dict[str, Value]  # those of EI, GA and the end springs k_1 and k_2 that give way
    factors: dict[str, Value]  # see `bending_factors`; empty for a prismatic member

    @property
    def is_plain(self) -> bool:
        """As in every table of stiffnesses and fixed-end forces."""
        return list(self.finite) == ["EI"] and not self.slides and not self.factors


def bending_planes(working: Working, member: int) -> dict[int, Bending]:
    """By the local translation of each plane that the member bends in. A bar has none."""
    members = working.model.members
    planes = {}
    for plane in PLANES:
        if plane.rotation not in working.matrices[member].dofs:
            continue
        start_spring, end_spring = members.end_springs[member, :, plane.spring_column]
        stiffnesses = {
            "EI": working.rigidity(plane.moment, member),
            "GA": working.rigidity(plane.shear, member),
            "k_1": start_spring,
            "k_2": end_spring,
        }
        start_is_pinned, end_is_pinned = members.releases[member, :, plane.rotation].tolist()
        planes[plane.translation] = Bending(
            axis=plane.about,
            across=plane.across,
            pinned=(start_is_pinned, end_is_pinned),
            slides=bool(members.releases[member, :, plane.translation].any()),
            finite={name: value for name, value in stiffnesses.items() if value != np.inf},
            factors=bending_factors(working, plane, member),
        )
    return planes


def bending_factors(working: Working, plane: Plane, member: int) -> dict[str, Value]:
    """A tapered member's flexibilities: c in units of L/EI, and s in units of 1/(GA L), both at its start."""
    if not working.model.members.is_tapered[member]:
        return {}
    element = working.system.element
    own = np.array([member])
    factors = {}
    EI = working.rigidity(plane.moment, member)
    if np.inf > EI:
        start, end = np.eye(2)
        for name, moments in {"c_11": (start, start), "c_12": (start, -end), "c_22": (end, end)}.items():
            factors[name] = element.bending_flexibility(plane, own, *moments)[0] * EI / working.length(member)
    if working.rigidity(plane.shear, member) < np.inf:
        factors["s"] = _mean_softness(working, plane.shear, member)
    return factors


def _mean_softness(working: Working, action: Action, member: int) -> Value:
    """The mean, along the member, of its rigidity at the start over that at each point."""
    flexibility = working.system.element.shear_flexibility(action, np.array([member]))[0]
    return flexibility * working.rigidity(action, member) * working.length(member)


def stiffness_terms(working: Working, member: int) -> Iterator[tuple[Bending | None, list[Substitution]]]:
    """The terms of a member's local matrix: those along its axis, and then those of each plane of bending."""
    L = working.length(member)
    actions = [action for action in (AXIAL_FORCE, TORQUE) if _resists(working, member, action)]
    if working.model.members.is_tapered[member]:
        for action in actions:
            given = {action.rigidity: working.rigidity(action, member), "s": _mean_softness(working, action, member)}
            yield None, substituted(working, f"{action.rigidity}/(s*L)", L=L, **given)
    elif actions:
        rigidities = {action.rigidity: working.rigidity(action, member) for action in actions}
        yield None, substituted(working, "; ".join(f"{name}/L" for name in rigidities), L=L, **rigidities)
    for plane in bending_planes(working, member).values():
        formulas = _bending_formulas(plane)
        if formulas:
            yield plane, substituted(working, formulas, L=L, **plane.finite, **plane.factors)


def _resists(working: Working, member: int, action: Action) -> bool:
    """Whether the member carries this axial force or torque, and deforms under it."""
    if action.dof not in working.matrices[member].dofs:
        return False
    if working.model.members.releases[member, :, action.dof].any():
        return False
    return bool(working.rigidity(action, member) != np.inf)


def _bending_formulas(plane: Bending) -> str:
    """Empty if the member has no finite stiffness in this plane."""
    fixed_ends = [end for end, is_pinned in zip("12", plane.pinned, strict=True) if not is_pinned]
    is_clamped = len(fixed_ends) == 2
    if not plane.finite or not fixed_ends:
        return ""
    if plane.slides:
        return _sliding_formula(plane) if is_clamped else ""
    if plane.is_plain:
        return "12*EI/L**3; 6*EI/L**2; 4*EI/L; 2*EI/L" if is_clamped else "3*EI/L**3; 3*EI/L**2; 3*EI/L"
    if is_clamped and list(plane.finite) == ["EI", "GA"] and not plane.factors:
        return (
            "φ = 12*EI/(GA*L**2); 12*EI/(L**3*(1 + φ)); 6*EI/(L**2*(1 + φ)); "
            "(4 + φ)*EI/(L*(1 + φ)); (2 - φ)*EI/(L*(1 + φ))"
        )
    return "; ".join(_by_flexibility(plane, fixed_ends))


def _flexibility(plane: Bending, terms: Mapping[str, str]) -> str:
    """The sum of those terms whose stiffness is finite."""
    return " + ".join(term for stiffness, term in terms.items() if stiffness in plane.finite)


def _sliding_formula(plane: Bending) -> str:
    """A member that carries no shear resists only a constant moment."""
    bending = "(c_11 + 2*c_12 + c_22)*L/EI" if plane.factors else "L/EI"
    turning = _flexibility(plane, {"EI": bending, "k_1": "1/k_1", "k_2": "1/k_2"})
    if turning == "L/EI":
        return "EI/L"
    return f"1/({turning})" if turning else ""


def _by_flexibility(plane: Bending, fixed_ends: list[str]) -> list[str]:
    """The flexibility matrix of the ends' rotations, and its inverse if it has one."""
    shear = "s/(GA*L)" if plane.factors else "1/(GA*L)"
    diagonal = {}
    for end in fixed_ends:
        bending = f"c_{end}{end}*L/EI" if plane.factors else "L/(3*EI)"
        terms = _flexibility(plane, {"EI": bending, "GA": shear, f"k_{end}": f"1/k_{end}"})
        if terms:
            diagonal[end + end] = terms
    formulas = [f"f_{index} = {terms}" for index, terms in diagonal.items()]

    coupling = _flexibility(plane, {"EI": "-c_12*L/EI" if plane.factors else "-L/(6*EI)", "GA": shear})
    if len(fixed_ends) == 1 or not coupling:
        return formulas + [f"k_{index} = 1/f_{index}" for index in diagonal]
    formulas.append(f"f_12 = {coupling}")
    if "EI" in plane.finite:
        formulas += ["D = f_11*f_22 - f_12**2", "k_11 = f_22/D", "k_12 = -f_12/D", "k_22 = f_11/D"]
    return formulas


class Strain(NamedTuple):
    """One cause of self-strain in one member."""

    member: int
    cause: str  # heat, misfit, or the local axis along which the temperature varies
    lines: list[Substitution]


def strain_terms(loading: WorkedLoading) -> Iterator[Strain]:
    """The free deformation under each cause, and the force that holds it back where a table has that."""
    strains = loading.working.model.loads.strains
    for row in loading.acting(strains.case, strains.member).tolist():
        yield from _terms_of_row(loading.working, row, loading.weights[strains.case[row]])


def _terms_of_row(working: Working, row: int, factor: Value) -> Iterator[Strain]:
    strains = working.model.loads.strains
    member = int(strains.member[row])
    given = {"α": strains.alpha[row], "L": working.length(member), "EA": working.rigidity(AXIAL_FORCE, member)}
    resists = _resists(working, member, AXIAL_FORCE)
    over_softness = ""
    if resists and working.model.members.is_tapered[member]:
        given["s"] = _mean_softness(working, AXIAL_FORCE, member)
        over_softness = "/s"
    heat, *gradients = strains.heating[row] * factor
    misfit = strains.misfit[row] * factor

    if heat != 0 and AXIAL_FORCE.dof in working.model.dofs:
        formulas = "e_0 = α*ΔT*L"
        if resists:
            formulas += f"; N_0 = -EA*α*ΔT{over_softness}"
        yield Strain(member, "heat", substituted(working, formulas, ΔT=heat, **given))
    if misfit != 0 and resists:
        yield Strain(member, "misfit", substituted(working, f"N_0 = -EA*e_0/L{over_softness}", e_0=misfit, **given))
    planes = bending_planes(working, member)
    for plane, gradient in zip(PLANES, gradients, strict=True):
        if gradient == 0 or plane.translation not in planes:
            continue
        bending = planes[plane.translation]
        formulas = "κ_0 = -α*g"
        if bending.is_plain and not any(bending.pinned):
            formulas += "; M_0 = EI*α*g"
        yield Strain(member, plane.across, substituted(working, formulas, g=gradient, **given, **bending.finite))
