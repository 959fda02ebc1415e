"""Roots of exact numbers, with everything that can come out taken out."""

import math
from fractions import Fraction
from typing import Any

from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.shortening import rewritten


def root(number: Exact, degree: int) -> Any:
    """Where the sign of a factor depends on the symbols, the field assumes the one at the first sample."""
    field = number.field
    if not number:
        return number
    if number < 0:
        raise ValueError("a negative number has no real root")
    term, sums = _multiplied_out(number).factored()
    packed, under, content = poly.only_term(term.top)
    factors = [(field.generator(one), power) for one, power in poly.powers(packed).items()]
    factors += [(Exact(field, factor), power) for factor, power in sums]
    total = field.one
    constant = Exact(field, {(0, under): abs(content)}, term.scale)
    for factor, power in factors:
        if not factor.generators:
            constant *= abs(factor) ** power
        elif power % degree:
            total *= field.function("root", abs(factor), degree) ** power
        else:
            outside = power // degree
            base = abs(factor) if outside % 2 else factor
            total *= base**outside
    return total * _of_constant(constant, degree)


def _multiplied_out(number: Exact) -> Exact:
    """With the squares of roots put in, if that is shorter: h^2 + (sqrt(L - h) sqrt(L + h))^2 is L^2."""
    field = number.field
    top = Exact(number.field, number.top)
    for rule in reversed(field.rules):
        if top and field.generators[rule.generator].kind == "root" and rule.generator in top.generators:
            top = rewritten(top.top, rule) / top.scale
    if len(top.top) < len(number.top):
        return top * Exact(field, poly.ONE, number.scale, number.bottom)
    return number


def _of_constant(number: Exact, degree: int) -> Any:
    field = number.field
    if number.fraction is not None:
        return _of_fraction(number, number.fraction, degree)
    if degree != 2:
        return field.function("root", number, degree)
    unnested = _unnested(number)
    if unnested is not None:
        return unnested
    outside, _ = poly.square_part(math.gcd(*number.top.values()) * number.scale)
    size = Fraction(outside, number.scale)
    return field.function("root", number / size**2, 2) * size


def _of_fraction(number: Exact, fraction: Fraction, degree: int) -> Any:
    field = number.field
    if degree == 2:
        outside, inside = poly.square_part(fraction.numerator * fraction.denominator)
        return Exact(field, {(0, inside): outside}, fraction.denominator)
    top = field.context.nint(field.context.root(fraction.numerator, degree))
    bottom = field.context.nint(field.context.root(fraction.denominator, degree))
    nearest = Fraction(int(top), int(bottom))
    if nearest**degree == fraction:
        return field.number(nearest)
    return field.function("root", number, degree)


def _unnested(number: Exact) -> Any:
    """Its square root as a sum of two simple roots, as in sqrt(3 + 2 sqrt(2)) = sqrt(2) + 1. None if it is none."""
    rational = number.top.get(poly.UNIT, 0)
    if len(number.top) != 2 or rational <= 0:
        return None
    (_, under), share = max(number.top.items())
    square = rational**2 - share**2 * under
    gap = math.isqrt(max(square, 0))
    if gap**2 != square:
        return None
    larger = number.field.number(Fraction(rational + gap, 2 * number.scale)).sqrt()
    smaller = number.field.number(Fraction(rational - gap, 2 * number.scale)).sqrt()
    return larger + smaller if share > 0 else larger - smaller
