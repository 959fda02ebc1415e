"""Splits polynomials into their factors. SymPy is imported only for those that are not plainly irreducible."""

from functools import lru_cache
from math import lcm
from typing import Any

from trussfe.numerics.exact.polynomials import (
    ONE,
    Polynomial,
    Term,
    by_power,
    generators,
    is_constant,
    monomial,
    powers,
    primitive,
    radicands,
    times,
)

# A longer polynomial is left whole, as it would take too long.
MOST_TERMS = 60
MOST_LINEAR_TERMS = 600


def irreducible_factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Of a primitive polynomial. They are primitive too, and each comes with its power."""
    return [] if polynomial == ONE else _factors(frozenset(polynomial.items()))


@lru_cache(maxsize=4096)
def _factors(terms: frozenset[tuple[Term, int]]) -> list[tuple[Polynomial, int]]:
    polynomial = dict(terms)
    used = sorted(generators(polynomial))
    in_powers = [by_power(polynomial, generator) for generator in used]
    linear = [parts for parts in in_powers if max(parts) == 1]  # each is A x + B, as {1: A, 0: B}
    is_plain = is_constant(polynomial) or any(len(part) == 1 for parts in linear for part in parts.values())
    most_terms = MOST_LINEAR_TERMS if linear else MOST_TERMS
    if is_plain or len(polynomial) > most_terms:
        return [(polynomial, 1)]
    ring = _Ring(used, radicands(polynomial))
    whole = ring.theirs(polynomial)
    if not linear:
        _, factors = whole.factor_list()
        return [(ring.ours(factor), power) for factor, power in factors]
    # Only what A and B share can be a factor: far quicker than a search.
    parts = linear[0]
    shared = ring.theirs(parts[0]).gcd(ring.theirs(parts[1]))
    return [*irreducible_factors(ring.ours(shared)), (ring.ours(whole.exquo(shared)), 1)]


def factors_with_root(polynomial: Polynomial) -> list[Polynomial]:
    """Its factors, each up to a constant, that show only if its one square root is used as the number that it is."""
    return _factors_with_root(frozenset(polynomial.items()))


@lru_cache(maxsize=256)
def _factors_with_root(terms: frozenset[tuple[Term, int]]) -> list[Polynomial]:
    polynomial = dict(terms)
    used = sorted(generators(polynomial))
    roots = radicands(polynomial)
    if len(roots) != 1 or not 0 < len(used) <= 3:
        return []
    if any(max(by_power(polynomial, generator)) == 1 for generator in used):
        return []
    ring = _Ring(used, roots)
    # The product with its conjugate has whole coefficients, so it is quick to factor, and splits if this does.
    conjugate = {(packed, root): value if root == 1 else -value for (packed, root), value in polynomial.items()}
    _, factors = ring.theirs(times(polynomial, conjugate)).factor_list()
    if len(factors) < 2:
        return []
    return [ring.common_factor(ring.theirs(polynomial), factor) for factor, _ in factors]


class _Ring:
    """SymPy's polynomials, with a variable for each generator and for each square root."""

    def __init__(self, used: list[int], roots: list[int]) -> None:
        from sympy import ZZ
        from sympy.polys.rings import PolyRing

        self.used = used
        self.roots = roots
        self.ring = PolyRing(f"x:{len(used) + len(roots)}", ZZ)

    def theirs(self, polynomial: Polynomial) -> Any:
        terms = {}
        for (packed, root), value in polynomial.items():
            of_generators = [powers(packed).get(generator, 0) for generator in self.used]
            of_roots = [1 if own == root else 0 for own in self.roots]
            terms[(*of_generators, *of_roots)] = value
        return self.ring(terms)

    def ours(self, polynomial: Any) -> Polynomial:
        """Its primitive part."""
        terms = {}
        for exponents, value in polynomial.items():
            packed = sum(map(monomial, self.used, exponents))
            of_roots = exponents[len(self.used) :]
            roots = [root for root, exponent in zip(self.roots, of_roots, strict=True) if exponent]
            terms[packed, max(roots, default=1)] = int(value)
        _, rest = primitive(terms)
        return rest

    def common_factor(self, first: Any, second: Any) -> Polynomial:
        """In a ring with one square root, which counts as a number here."""
        from sympy import QQ, sqrt
        from sympy.polys.rings import PolyRing

        numbers = QQ.algebraic_field(sqrt(self.roots[0]))
        ring = PolyRing(self.ring.symbols[:-1], numbers)

        def with_root_as_number(polynomial: Any) -> Any:
            terms = []
            for (*exponents, has_root), value in polynomial.items():
                coefficient = numbers([value, 0] if has_root else [value])  # by falling powers of the root
                terms.append(ring({tuple(exponents): coefficient}))
            return ring.add(*terms)

        shared = with_root_as_number(first).gcd(with_root_as_number(second)).monic()
        fractions = {}
        for exponents, coefficient in shared.items():
            for power_of_root, value in enumerate(reversed(coefficient.to_list())):
                if value:
                    fractions[(*exponents, power_of_root)] = value
        scale = lcm(*(value.denominator for value in fractions.values()))
        return self.ours({term: (value * scale).numerator for term, value in fractions.items()})
