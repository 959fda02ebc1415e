"""Sparse polynomials whose coefficients are whole numbers times square roots of whole numbers.

SymPy's own are fixed to one set of variables and one number field, while here both grow as a model is worked on.
A monomial is one integer that packs the power of each generator, so that to multiply two is to add them.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, lcm

Term = tuple[int, int]  # a monomial, whose powers may be negative, and the number under its square root
Polynomial = dict[Term, int]  # never changed once it is made

UNIT: Term = (0, 1)
ONE: Polynomial = {UNIT: 1}
MOST_PRODUCTS = 2_000_000
MOST_ROOTS = 5
_BITS = 32
_HALF = 1 << (_BITS - 1)


class TooHard(Exception):
    """There is no exact answer of a useful size, or none in the time allowed. Says why, as part of a sentence."""


def monomial(generator: int, power: int = 1) -> int:
    return power << (_BITS * generator)


@lru_cache(maxsize=1 << 16)
def powers(packed: int) -> dict[int, int]:
    """The power of each generator that has one."""
    found = {}
    generator = 0
    while packed:
        power = (packed + _HALF) % (2 * _HALF) - _HALF  # the lowest bits, as a signed number
        if power:
            found[generator] = power
        packed = (packed - power) >> _BITS
        generator += 1
    return found


def only_term(polynomial: Polynomial) -> tuple[int, int, int]:
    """The monomial, the number under the root and the coefficient, of a polynomial that has one term."""
    [((packed, root), coefficient)] = polynomial.items()
    return packed, root, coefficient


def largest_coefficient(polynomial: Polynomial) -> int:
    return max(map(abs, polynomial.values()), default=0)


def radicands(polynomial: Polynomial) -> list[int]:
    """The numbers under its square roots."""
    return sorted({root for _, root in polynomial} - {1})


def generators(polynomial: Polynomial) -> set[int]:
    return {generator for packed, _ in polynomial for generator in powers(packed)}


def is_constant(polynomial: Polynomial) -> bool:
    return not any(packed for packed, _ in polynomial)


def plus(left: Polynomial, right: Polynomial) -> Polynomial:
    total = dict(left)
    for term, coefficient in right.items():
        value = total.get(term, 0) + coefficient
        if value:
            total[term] = value
        else:
            del total[term]
    return total


def scaled(polynomial: Polynomial, factor: int, packed: int = 0) -> Polynomial:
    """Times a whole number, which is not 0, and a monomial."""
    return {(own + packed, root): coefficient * factor for (own, root), coefficient in polynomial.items()}


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MOST_PRODUCTS:
        raise TooHard("its formulas grow to thousands of terms")
    total: Polynomial = {}
    for (first, first_root), a in left.items():
        for (second, second_root), b in right.items():
            shared = gcd(first_root, second_root)
            term = first + second, first_root * second_root // (shared * shared)
            total[term] = total.get(term, 0) + a * b * shared
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def product(factors: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    total = ONE
    for factor, power in factors:
        for _ in range(power):
            total = times(total, factor)
    return total


def lowest(polynomial: Polynomial) -> int:
    """The monomial that has the least power of each generator."""
    each = [powers(packed) for packed, _ in polynomial]
    return sum(monomial(one, min(own.get(one, 0) for own in each)) for one in generators(polynomial))


def primitive(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The one term that all its terms share, and the rest, whose leading coefficient is positive."""
    packed = lowest(polynomial)
    root = gcd(*(under for _, under in polynomial))
    rest = {(own - packed, under // root): coefficient for (own, under), coefficient in polynomial.items()}
    content = gcd(*rest.values())
    if rest[max(rest)] < 0:
        content = -content
    return {(packed, root): content}, {term: coefficient // content for term, coefficient in rest.items()}


def quotient(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, int] | None:
    """top / bottom, as a polynomial over a whole number; None if there is a remainder.

    `bottom` is primitive, and has no root in the coefficient of its leading monomial.
    """
    if len(top) < 2:
        return None
    shift = lowest(top)
    leading, _ = max(bottom)
    rest: dict[Term, int | Fraction] = {(packed - shift, root): value for (packed, root), value in top.items()}
    first = bottom[leading, 1]
    found = {}
    while rest:
        term = max(rest)
        packed, root = term
        packed -= leading
        if min(powers(packed).values(), default=0) < 0:
            return None
        share = Fraction(rest[term], first) if rest[term] % first else rest[term] // first  # whole numbers are faster
        found[packed + shift, root] = share
        for (own, own_root), coefficient in bottom.items():
            shared = gcd(root, own_root)
            term = packed + own, root * own_root // (shared * shared)
            value = rest.get(term, 0) - share * coefficient * shared
            if value:
                rest[term] = value
            else:
                del rest[term]
    scale = lcm(*(share.denominator for share in found.values()))
    return {term: int(share * scale) for term, share in found.items()}, scale


def primitive_quotient(top: Polynomial, bottom: Polynomial) -> Polynomial | None:
    """top / bottom, if that is a primitive polynomial."""
    divided = quotient(top, bottom)
    if divided is None:
        return None
    polynomial, scale = divided
    _, rest = primitive(polynomial)
    return polynomial if scale == 1 and rest == polynomial else None


def leading_coefficient(polynomial: Polynomial) -> Polynomial:
    """The constant, which may be a sum of roots, that multiplies its leading monomial."""
    leading, _ = max(polynomial)
    return {(0, root): coefficient for (packed, root), coefficient in polynomial.items() if packed == leading}


def rationaliser(polynomial: Polynomial) -> Polynomial:
    """The constant that clears the roots from the coefficient of the leading monomial: a product of conjugates."""
    total = ONE
    left = leading_coefficient(polynomial)
    for _ in range(MOST_ROOTS + 1):
        base = max(root for _, root in left)
        if base == 1:
            return total
        for _, root in left:  # ends as a number that each radicand either contains or has nothing in common with
            if gcd(base, root) > 1:
                base = gcd(base, root)
        conjugate = {(0, root): value if root % base else -value for (_, root), value in left.items()}
        total = times(total, conjugate)
        left = times(left, conjugate)
    raise TooHard(f"it mixes more than {MOST_ROOTS} different square roots, so its answer has no short form")


def by_power(polynomial: Polynomial, generator: int) -> dict[int, Polynomial]:
    """The coefficient of each power of one generator."""
    parts: dict[int, Polynomial] = {}
    for (packed, root), coefficient in polynomial.items():
        power = powers(packed).get(generator, 0)
        parts.setdefault(power, {})[packed - monomial(generator, power), root] = coefficient
    return parts


@lru_cache(maxsize=4096)
def square_part(number: int) -> tuple[int, int]:
    """a and b, where the positive `number` is a^2 b, and b has no square factor unless it is enormous."""
    outside = 1
    inside = 1
    prime = 2
    while prime**3 <= number and prime < 100_000:
        while number % (prime * prime) == 0:
            outside = outside * prime
            number = number // (prime * prime)
        if number % prime == 0:
            inside = inside * prime
            number = number // prime
        prime += 1 if prime == 2 else 2
    root = isqrt(number)
    if root * root == number:
        return outside * root, inside
    return outside, inside * number
