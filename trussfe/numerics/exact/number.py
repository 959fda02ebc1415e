"""One exact number: a polynomial over a product of irreducible ones."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.factoring import irreducible_factors
from trussfe.numerics.exact.polynomials import ONE, UNIT, Polynomial, TooHard

MOST_POWER = 100
MOST_BITS = 10_000
Factors = list[tuple[Polynomial, int]]


class Exact:
    """top / (scale * bottom), where `bottom` has the power of each of the field's `divisors` that it uses.

    `==` is exact. `<` and `>` compare at the field's first sample, as the numeric path does; `sign` says what is true
    at all of them. NaN and infinity stay floats. There is no conversion to a float, so nothing is rounded unseen.
    """

    __slots__ = ("bottom", "field", "scale", "top")

    def __init__(self, field: Any, top: Polynomial, scale: int = 1, bottom: dict[int, int] | None = None) -> None:
        shared = math.gcd(scale, *top.values())
        self.field = field  # the `Field` that made it, whose module imports this one
        self.scale = scale // shared
        self.bottom = bottom if top and bottom else {}
        self.top: Polynomial = top if shared == 1 else {term: value // shared for term, value in top.items()}
        if self.scale.bit_length() > MOST_BITS or max(map(abs, self.top.values()), default=0).bit_length() > MOST_BITS:
            raise TooHard("its numbers grow to thousands of digits")

    @property
    def fraction(self) -> Fraction | None:
        """Its value, if that is rational."""
        is_rational = not self.bottom and self.top.keys() <= {UNIT}
        return Fraction(self.top.get(UNIT, 0), self.scale) if is_rational else None

    @property
    def divisors(self) -> Factors:
        return [(self.field.divisors[number], power) for number, power in self.bottom.items()]

    @property
    def generators(self) -> set[int]:
        return poly.generators(self.top).union(*(poly.generators(divisor) for divisor, _ in self.divisors))

    @property
    def has_symbols(self) -> bool:
        return any(self.field.generators[one].varies for one in self.generators)

    @property
    def precise(self) -> Any:
        """Its value at the first sample, to many digits."""
        value, _ = self.field.precise(self.top)
        value /= self.scale
        for divisor, power in self.divisors:
            of_divisor, _ = self.field.precise(divisor)
            value *= of_divisor**-power
        return value

    @property
    def sample(self) -> float:
        return float(self.precise)

    @property
    def samples(self) -> Any:
        """Its value at each of the field's samples; NaN where round-off hides it."""
        with np.errstate(all="ignore"):
            size = Fraction(poly.largest_coefficient(self.top), self.scale)
            values = self.field.sampled(self.top) * float(size)
            for divisor, power in self.divisors:
                values = values / (self.field.sampled(divisor) * float(poly.largest_coefficient(divisor))) ** power
        values[0] = self.sample
        return values

    def sign(self) -> int | None:
        """1, 0 or -1; None if it depends on the symbols."""
        values = self.samples[self.field.allowed]
        if (values > 0).any() and (values < 0).any():
            return None
        if self > 0:
            return 1
        return -1 if self < 0 else 0

    def factored(self) -> tuple[Exact, Factors]:
        """One term, and the sums that multiply it, each with its power, which is negative in the denominator."""
        term, rest = poly.primitive(self.top)
        sums = irreducible_factors(rest) + [(divisor, -power) for divisor, power in self.divisors]
        return Exact(self.field, term, self.scale), sums

    def __repr__(self) -> str:
        return self.field.written(self).python

    def __bool__(self) -> bool:
        return bool(self.top)

    def __hash__(self) -> int:
        return hash(float(f"{self.sample:.12g}"))

    def __eq__(self, other: Any) -> Any:
        difference = self.__sub__(other)
        if difference is NotImplemented:
            return NotImplemented
        return isinstance(difference, Exact) and not difference

    def _beside(self, other: Any) -> Any:
        """By how much it is greater than the other, at the first sample."""
        return self.sample - other if isinstance(other, float) else (self - other).precise

    def __lt__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else bool(self._beside(other) < 0)

    def __gt__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else bool(self._beside(other) > 0)

    def __le__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else bool(self._beside(other) <= 0)

    def __ge__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else bool(self._beside(other) >= 0)

    def __neg__(self) -> Exact:
        return Exact(self.field, poly.scaled(self.top, -1), self.scale, self.bottom) if self.top else self

    def __abs__(self) -> Exact:
        """Where its sign depends on the symbols, the field assumes the one at the first sample."""
        self.field.assume_sign(self)
        return -self if self < 0 else self

    def __add__(self, other: Any) -> Any:
        other = self.field.number(other)
        if not isinstance(other, Exact):
            return other
        if not self.top:
            return other
        if not other.top:
            return self
        bottom = {one: max(self.bottom.get(one, 0), other.bottom.get(one, 0)) for one in self.bottom | other.bottom}
        scale = math.lcm(self.scale, other.scale)
        total = poly.plus(self._over(bottom, scale), other._over(bottom, scale))
        shared = [one for one, power in self.bottom.items() if other.bottom.get(one) == power]
        return self.field.tidied(Exact(self.field, total, scale, bottom)._cancelled(shared))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        other = self.field.number(other)
        return other if other is NotImplemented else self + -other

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        other = self.field.number(other)
        if not isinstance(other, Exact):
            return other if other is NotImplemented else other * self.sample
        if not self.top or not other.top:
            return self.field.zero
        left = Exact(self.field, self.top, self.scale, other.bottom)._cancelled(list(other.bottom))
        right = Exact(self.field, other.top, other.scale, self.bottom)._cancelled(list(self.bottom))
        bottom = {one: left.bottom.get(one, 0) + right.bottom.get(one, 0) for one in left.bottom | right.bottom}
        return Exact(self.field, poly.times(left.top, right.top), left.scale * right.scale, bottom)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        other = self.field.number(other)
        if not isinstance(other, Exact):
            return other if other is NotImplemented or math.isnan(other) else self.field.zero
        return self * other.reciprocal()

    def __rtruediv__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else self.reciprocal() * other

    def __pow__(self, exponent: Any) -> Any:
        exponent = self.field.number(exponent)
        if not isinstance(exponent, Exact):
            return exponent
        power = exponent.fraction
        if power is None or max(abs(power.numerator), power.denominator) > MOST_POWER:
            raise TooHard(f"an exponent must be a fraction of whole numbers up to {MOST_POWER}")
        base = self if power.denominator == 1 else self.field.root(self, power.denominator)
        if power < 0:
            base = base.reciprocal()
        return math.prod([base] * abs(power.numerator), start=self.field.one)

    def reciprocal(self) -> Exact:
        """Without the square root of a number in its denominator, unless a symbol multiplies it."""
        if not self.top:
            raise ZeroDivisionError
        term, rest = poly.primitive(self.top)
        packed, root, content = poly.only_term(term)
        signed_scale = self.scale if content > 0 else -self.scale
        top = poly.times(poly.product(self.divisors), {(-packed, root): signed_scale})
        found = Exact(self.field, top, abs(content) * root)
        for factor, power in self.field.split(rest):
            found *= self._one_over(factor) ** power
        return found

    def _one_over(self, factor: Polynomial) -> Exact:
        """The reciprocal of an irreducible polynomial, which becomes one of the field's divisors."""
        conjugates = poly.rationaliser(factor)
        term, divisor = poly.primitive(poly.times(factor, conjugates))
        content = term[UNIT]
        bottom = {} if divisor == ONE else {self.field.divisor_number(divisor): 1}
        return Exact(self.field, poly.scaled(conjugates, 1 if content > 0 else -1), abs(content), bottom)

    # NumPy's functions of these names call the methods.
    def sqrt(self) -> Exact:
        return self.field.root(self, 2)

    def conjugate(self) -> Exact:
        return self

    def cos(self) -> Exact:
        return self.field.cosine_and_sine(self)[0]

    def sin(self) -> Exact:
        return self.field.cosine_and_sine(self)[1]

    def _over(self, bottom: dict[int, int], scale: int) -> Polynomial:
        """Its numerator over a multiple of its denominator."""
        lacking = [(self.field.divisors[one], power - self.bottom.get(one, 0)) for one, power in bottom.items()]
        return poly.times(self.top, poly.scaled(poly.product(lacking), scale // self.scale))

    def _cancelled(self, numbers: list[int]) -> Exact:
        """Without those of these divisors that its numerator has too."""
        if not numbers or not self.top:
            return self
        top = self.top
        scale = self.scale
        bottom = dict(self.bottom)
        for one in numbers:
            while bottom[one]:
                divided = poly.quotient(top, self.field.divisors[one])
                if divided is None:
                    break
                top, denominator = divided
                scale *= denominator
                bottom[one] -= 1
        return Exact(self.field, top, scale, {one: power for one, power in bottom.items() if power})
