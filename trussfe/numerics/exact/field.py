"""The symbols of one problem, the functions of them that it has needed, and what has been assumed about them."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import mpmath  # type: ignore[import-untyped]
import numpy as np

from trussfe.numerics.arrays import noise
from trussfe.numerics.exact import angles, roots, writing
from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.factoring import irreducible_factors
from trussfe.numerics.exact.generators import Generator, Rule
from trussfe.numerics.exact.number import Exact, Factors
from trussfe.numerics.exact.polynomials import UNIT, Polynomial
from trussfe.numerics.exact.shortening import rewritten, rules_of, shortest_written

DIGITS = 120
ZERO = 1e-100  # a sum that cancels to this share of its terms, at the first sample, is 0
SAMPLES = 1200
MOST_CHARACTERS = 3000
_SPREADS = (0.1, 0.7, 2, 5, 12, 30)  # natural logarithms of how far a sample may be from the first one


class _TermValue(NamedTuple):
    precise: Any  # at the first sample
    samples: Any


class Field:
    """Each symbol has a value at each of many samples. The first is where the numeric path is run."""

    def __init__(self, symbols: Mapping[str, float], signed: Collection[str] = ()) -> None:
        """`symbols` has the first sample of each, in the order to write them. All but `signed` are positive."""
        self.context = mpmath.mp.clone()
        self.context.dps = DIGITS
        count = SAMPLES if symbols else 1
        self.allowed = np.ones(count, bool)  # the samples that meet the assumptions
        self.assumed: list[Exact] = []  # each is positive
        self.generators = [Generator("pi", +self.context.pi, np.full(count, math.pi), varies=False)]
        self.divisors: list[Polynomial] = []
        self.rules: list[Rule] = []
        self._values: dict[poly.Term, _TermValue] = {}
        self._written: dict[object, writing.Written] = {}
        self.zero: Any = Exact(self, {})
        self.one = Exact(self, poly.ONE)
        self.pi = self.generator(0)
        self.symbols = {name: self._new_symbol(name, value, name in signed) for name, value in symbols.items()}

    @cached_property
    def variable(self) -> Exact:
        """For polynomials whose roots are wanted."""
        return self._new_symbol("x", 0.577)

    def add_symbol(self, stem: str, value: float, taken: Collection[str]) -> Exact:
        """One more positive symbol, with a name that is not in use: J, or else J2, J3 and so on."""
        name = stem
        number = 1
        while name in self.symbols or name in taken:
            number += 1
            name = f"{stem}{number}"
        self.symbols = {**self.symbols, name: self._new_symbol(name, value)}
        return self.symbols[name]

    def _new_symbol(self, name: str, value: float, is_signed: bool = False) -> Exact:
        spread, signs = noise(2, len(self.allowed), seed=len(self.generators))
        samples = value * np.exp(spread * np.resize(_SPREADS, len(spread)))
        if is_signed:
            samples *= np.sign(signs)
        samples[0] = value
        # Digits beyond those of a float keep it clear of values, such as a = b, at which a formula is 0 by chance.
        precise = self.context.mpf(value) * (1 + self.context.sin(len(self.generators)) * 1e-25)
        self.generators.append(Generator("symbol", precise, samples, varies=True, name=name))
        return self.generator(len(self.generators) - 1)

    def generator(self, number: int) -> Exact:
        return Exact(self, {(poly.monomial(number), 1): 1})

    def number(self, value: Any) -> Any:
        """A float must be a plain fraction such as 0.5 or 1/3, as the constants in formulas are."""
        if isinstance(value, Exact):
            return value
        if isinstance(value, float):
            if not math.isfinite(value):
                return value
            fraction = int(value) if value.is_integer() else Fraction(value).limit_denominator(1000)
            if abs(fraction - value) > 1e-15 * abs(value):
                raise TypeError(f"{value} is not an exact number")
            value = fraction
        elif isinstance(value, np.integer | np.bool_):
            value = int(value)
        elif not isinstance(value, int | Fraction):
            return NotImplemented
        return Exact(self, {UNIT: value.numerator}, value.denominator) if value else self.zero

    def array(self, values: Any) -> Any:
        return np.vectorize(self.number, otypes=[object])(values)

    def zeros(self, *shape: int) -> Any:
        return np.full(shape, self.zero, dtype=object)

    def root(self, number: Exact, degree: int) -> Exact:
        return roots.root(number, degree)

    def cosine_and_sine(self, angle: Exact) -> tuple[Exact, Exact]:
        return angles.cosine_and_sine(angle)

    def function(self, kind: str, argument: Exact, degree: int = 1) -> Exact:
        """The generator that stands for a function of a number."""
        for number, known in enumerate(self.generators):
            if (known.kind, known.degree) == (kind, degree) and known.argument == argument:
                return self.generator(number)
        with np.errstate(all="ignore"):
            if kind == "root":
                precise = self.context.root(argument.precise, degree)
                samples = argument.samples ** (1 / degree)
            else:
                precise = getattr(self.context, kind)(argument.precise)
                samples = getattr(np, kind)(argument.samples)
        self.generators.append(Generator(kind, precise, samples, argument.has_symbols, "", argument, degree))
        made = self.generator(len(self.generators) - 1)
        if kind == "root":
            self._add_rules(made**degree, argument)
        elif kind == "sin":
            self._add_rules(made**2, 1 - self.function("cos", argument) ** 2)
        return made

    def _add_rules(self, power: Exact, value: Exact) -> None:
        """For a power of a generator, which equals this value. To subtract them as numbers would give a plain 0."""
        difference = poly.plus(poly.scaled(power.top, -value.scale), value.top)
        self.rules += rules_of(Exact(self, difference))

    def root_of(self, number: Exact) -> int | None:
        """The generator that is a root of this number, if there is one."""
        for place, known in enumerate(self.generators):
            if known.kind == "root" and known.argument == number:
                return place
        return None

    def assume_sign(self, number: Exact) -> None:
        """Keep to the values of the symbols at which a number has the sign that it has at the first sample."""
        if not number or number.sign() is not None:
            return
        term, sums = number.factored()
        packed, _, _ = poly.only_term(term.top)
        odd_factors = [self.generator(one) for one, power in poly.powers(packed).items() if power % 2]
        odd_factors += [Exact(self, factor) for factor, power in sums if power % 2]
        for factor in odd_factors:
            if factor.sign() is None:
                positive = factor if factor > 0 else -factor
                self.assumed.append(positive)
                self.allowed = self.allowed & (positive.samples > 0)

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """Forgets what is assumed inside it, for a formula that is compared with the samples afterwards."""
        allowed = self.allowed
        count = len(self.assumed)
        try:
            yield
        finally:
            self.allowed = allowed
            self.assumed = self.assumed[:count]

    def divisor_number(self, divisor: Polynomial) -> int:
        if divisor not in self.divisors:
            self.divisors.append(divisor)
        return self.divisors.index(divisor)

    def split(self, polynomial: Polynomial) -> Factors:
        """The factors of a primitive polynomial. Those that are already divisors are quick to find."""
        found = []
        for divisor in self.divisors:
            while rest := poly.primitive_quotient(polynomial, divisor):
                polynomial = rest
                found.append((divisor, 1))
        return found + irreducible_factors(polynomial)

    def tidied(self, number: Exact) -> Any:
        """A sum, made 0 if it is, and shortened where a rule does that at no risk of hiding a common factor."""
        if not self.rules and not any(generator.argument for generator in self.generators):
            return number
        used = poly.generators(number.top)
        if any(self.generators[one].argument for one in used):
            value, size = self.precise(number.top)
            if abs(value) <= ZERO * size:
                return self.zero
        if number.bottom or len(number.top) < 2:
            return number
        for rule in self.rules:
            if rule.generator in used:
                variant = rewritten(number.top, rule)
                if len(variant.top) < len(number.top):
                    number = variant / number.scale
        return number

    def written(self, number: Exact) -> writing.Written:
        key = frozenset(number.top.items()), number.scale, frozenset(number.bottom.items())
        if key not in self._written:
            self._written[key] = shortest_written(number)
        if len(self._written[key].python) > MOST_CHARACTERS:
            raise poly.TooHard(f"a formula in its answer has more than {MOST_CHARACTERS:,} characters")
        return self._written[key]

    def precise(self, polynomial: Polynomial) -> tuple[Any, Any]:
        """Its value at the first sample, and the sum of the sizes of its terms."""
        terms = [coefficient * self._value(term).precise for term, coefficient in polynomial.items()]
        return self.context.fsum(terms), self.context.fsum(terms, absolute=True)

    def sampled(self, polynomial: Polynomial) -> Any:
        """Its value at each sample, over its largest coefficient; NaN where few digits are left."""
        largest = poly.largest_coefficient(polynomial)
        terms = np.array([value / largest * self._value(term).samples for term, value in polynomial.items()])
        terms = terms.reshape(len(polynomial), len(self.allowed))
        total = terms.sum(axis=0)
        return np.where(np.abs(total) < 1e-6 * np.abs(terms).sum(axis=0), np.nan, total)

    def _value(self, term: poly.Term) -> _TermValue:
        if term not in self._values:
            packed, root = term
            precise = self.context.sqrt(root)
            samples = np.full(len(self.allowed), float(precise))
            with np.errstate(all="ignore"):
                for one, power in poly.powers(packed).items():
                    precise *= self.generators[one].precise ** power
                    samples = samples * self.generators[one].samples ** power
            self._values[term] = _TermValue(precise, samples)
        return self._values[term]
