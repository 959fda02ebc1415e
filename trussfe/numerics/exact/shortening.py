"""Uses what ties the generators together, such as sin^2 + cos^2 = 1, to find a number's shortest form."""

import math
import re
from collections.abc import Iterator

from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.factoring import factors_with_root
from trussfe.numerics.exact.generators import Rule
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.polynomials import Polynomial
from trussfe.numerics.exact.writing import LONG_SUM, Written, added, written

MOST_TERMS = 200
MOST_RIVALS = 4
FEW_TERMS = 16  # of a denominator that is worth factoring anew


def rules_of(zero: Exact) -> Iterator[Rule]:
    """From a number that is 0: a rule for each generator that appears in just one power, times a number."""
    for generator in sorted(poly.generators(zero.top), reverse=True):
        parts = poly.by_power(zero.top, generator)
        power = max(parts)
        if power > 1 and parts.keys() == {0, power} and parts[power].keys() == {poly.UNIT}:
            yield Rule(generator, power, -Exact(zero.field, parts[0]) / parts[power][poly.UNIT])


def rewritten(polynomial: Polynomial, rule: Rule) -> Exact:
    """With the rule used as often as it can be, apart from the power of its generator that all the terms share."""
    field = rule.value.field
    parts = poly.by_power(polynomial, rule.generator)
    total: Polynomial = {}
    least = min(parts)
    most = (max(parts) - min(parts)) // rule.power
    for power, part in parts.items():
        uses, left = divmod(power - least, rule.power)
        part = poly.scaled(part, rule.value.scale ** (most - uses), poly.monomial(rule.generator, least + left))
        total = poly.plus(total, poly.times(part, poly.product([(rule.value.top, uses)])))
    return Exact(field, total, rule.value.scale**most)


def shortest(number: Exact) -> Exact:
    """The same number, in the form that is shortest to write of those that the rules lead to."""
    best = _in_lowest_terms(number)
    while True:
        # Factoring is slow, so only the variants with the fewest terms are written out.
        rivals = sorted(_variants(best), key=_terms)[:MOST_RIVALS]
        rivals = [rival for rival in rivals if _terms(rival) <= _terms(best) + 4]
        if not rivals:
            return best
        size = _terms if _terms(best) > 2 * FEW_TERMS else _letters
        found = min([best, *rivals], key=size)
        if found is best:
            return best
        best = found


def shortest_written(number: Exact) -> Written:
    """A long formula may be shorter as the sum of what each load gives, as each part then cancels by itself."""
    whole = written(shortest(number))
    if len(whole.python) <= LONG_SUM or not number.bottom:
        return whole
    field = number.field
    in_divisors = {generator for divisor, _ in number.divisors for generator in poly.generators(divisor)}
    for load in sorted(poly.generators(number.top) - in_divisors):
        parts = poly.by_power(number.top, load)
        if parts.keys() == {0, 1}:
            shares = [Exact(field, parts[1]) * field.generator(load), Exact(field, parts[0])]
            over = Exact(field, poly.ONE, number.scale, number.bottom)
            apart = added([field.written(share * over) for share in shares])
            return min(whole, apart, key=lambda form: len(form.python))
    return whole


def _in_lowest_terms(number: Exact) -> Exact:
    """A divisor with a square root in it may have a factor, such as L + sqrt(5) h, that the numerator has too."""
    field = number.field
    for one in number.bottom:
        divisor = field.divisors[one]
        if len(divisor) > FEW_TERMS:
            continue
        for factor in factors_with_root(divisor):
            top = Exact(field, number.top) / Exact(field, factor)
            rest = Exact(field, divisor) / Exact(field, factor)
            if not top.bottom and not rest.bottom:
                powers = number.bottom | {one: number.bottom[one] - 1}
                others = {other: power for other, power in powers.items() if power}
                return _in_lowest_terms(top / rest * Exact(field, poly.ONE, number.scale, others))
    return number


def _terms(number: Exact) -> int:
    return len(number.top) + sum(len(divisor) for divisor, _ in number.divisors)


def _letters(number: Exact) -> int:
    """With one for a root sign, for pi and for each digit of a power. How people see it must not choose the form."""
    python = written(number).python
    python = re.sub(r"sqrt\(([^\W_]+)\)", r"√\1", python).replace("sqrt(", "√(")
    python = re.sub(r"\*\*(?=\d)", "", python).replace("**", "^")
    return len(re.sub(r"\bpi\b", "π", python))


def _variants(number: Exact) -> Iterator[Exact]:
    """Other forms of the number, each by one rule."""
    field = number.field
    used = number.generators
    rules = [rule for rule in field.rules if rule.generator in used]
    if not rules or _terms(number) > MOST_TERMS:
        return
    for rule in rules:
        new_top = rewritten(number.top, rule) / number.scale
        if new_top.top != number.top and _terms(new_top) <= len(number.top) + 4:
            yield new_top * Exact(field, poly.ONE, 1, number.bottom)
        if _terms(number) <= MOST_TERMS / 2:
            for variant in _with_denominator(number, new_top, rule):
                if variant.top != number.top or variant.bottom != number.bottom:
                    yield variant


def _with_denominator(number: Exact, new_top: Exact, rule: Rule) -> Iterator[Exact]:
    """Forms in which the rule is used in the denominator too."""
    term, sums = number.factored()
    new_bottom = rewritten(poly.product(number.divisors), rule)
    yield math.prod((rewritten(factor, rule) ** power for factor, power in sums), start=term)
    if _terms(new_bottom) > FEW_TERMS:
        return
    yield new_top / new_bottom
    parts = poly.by_power(new_bottom.top, rule.generator)
    if rule.power == 2 and len(parts) == 2:  # a common factor may hide until the root leaves the denominator
        odd = poly.scaled(parts[max(parts)], -2, poly.monomial(rule.generator, max(parts)))
        conjugate = poly.plus(new_bottom.top, odd)
        above = rewritten(poly.times(new_top.top, conjugate), rule) / new_top.scale
        below = rewritten(poly.times(new_bottom.top, conjugate), rule) / new_bottom.scale
        if number.field.tidied(below) and _terms(below) <= FEW_TERMS:
            yield above / below
