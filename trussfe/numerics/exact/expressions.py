"""To and from SymPy's expressions. They are built from their parts: no text is ever parsed."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy

from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.angles import arctangent
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.shortening import shortest


def to_sympy(number: Exact) -> Any:
    """Its symbols are positive, or real for those that the field lets be negative."""
    if not number:
        return sympy.S.Zero
    term, sums = shortest(number).factored()
    factors = [_polynomial(number.field, factor) ** power for factor, power in [(term.top, 1), *sums]]
    return sympy.Mul(sympy.Rational(1, term.scale), *factors)


def from_sympy(field: Field, expression: Any) -> Exact:
    """Raises `TooHard` for a function that has no place in a field."""
    if expression.is_Rational:
        return field.zero + Fraction(expression.p, expression.q)
    if expression.is_Symbol:
        return field.symbols[expression.name]
    if expression == sympy.pi:
        return field.pi
    parts = [from_sympy(field, part) for part in expression.args]
    functions: dict[Any, Callable[[], Any]] = {
        sympy.Add: lambda: sum(parts),
        sympy.Mul: lambda: sympy.prod(parts),
        sympy.Pow: lambda: parts[0] ** parts[1],
        sympy.Abs: lambda: abs(parts[0]),
        sympy.cos: lambda: parts[0].cos(),
        sympy.sin: lambda: parts[0].sin(),
        sympy.tan: lambda: parts[0].sin() / parts[0].cos(),
        sympy.atan: lambda: arctangent(parts[0], field.one),
    }
    if expression.func not in functions:
        raise poly.TooHard(f"its answer needs {expression.func.__name__}")
    return functions[expression.func]()


def _polynomial(field: Field, polynomial: poly.Polynomial) -> Any:
    terms = []
    for (packed, root), coefficient in polynomial.items():
        factors = [_generator(field, number) ** power for number, power in poly.powers(packed).items()]
        terms.append(sympy.Mul(coefficient, sympy.sqrt(root), *factors))
    return sympy.Add(*terms)


def _generator(field: Field, number: int) -> Any:
    generator = field.generators[number]
    argument = generator.argument
    if generator.kind == "pi":
        return sympy.pi
    if argument is None:
        if generator.samples.min() > 0:
            return sympy.Symbol(generator.name, positive=True)
        return sympy.Symbol(generator.name, real=True)
    if generator.kind == "root":
        return sympy.root(_polynomial(field, argument.top) / argument.scale, generator.degree)
    return getattr(sympy, generator.kind)(to_sympy(argument))
