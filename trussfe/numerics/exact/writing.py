"""An exact number as a lecturer would write it: in Python's syntax, in plain text and in TeX."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.generators import Generator
from trussfe.numerics.exact.number import Exact

LONG_SUM = 70  # characters, from which its terms are gathered
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega"
_GREEK = {*_SMALL.split(), "Gamma", "Delta", "Theta", "Lambda", "Sigma", "Phi", "Psi", "Omega"}
_WORD = re.compile(r"[^\W\d_]+")


class Written(NamedTuple):
    python: str
    text: str
    tex: str

    def each(self, change: Callable[[str], str]) -> "Written":
        return Written(*map(change, self))

    def bracketed(self) -> "Written":
        return Written(f"({self.python})", f"({self.text})", rf"\left({self.tex}\right)")


class _Factor(NamedTuple):
    base: Written
    power: Fraction
    is_sum: bool = False  # or anything else that needs brackets
    function: str = ""  # that is applied to the base
    is_in_degrees: bool = False  # people read the base so; Python has it in radians

    def written(self) -> Written:
        """With the size of its power."""
        power = abs(self.power)
        return self._as_function(power) if self.function else self._as_power(power)

    def _as_function(self, power: Fraction) -> Written:
        base = self.base
        exponent = _exponent(power)
        tex_name = self.function.replace("atan", "arctan")
        text_argument = f" {base.text}" if self.is_in_degrees else f"({base.text})"
        tex_argument = base.bracketed().tex if self.is_sum and not self.is_in_degrees else f" {base.tex}"
        return Written(
            f"{self.function}({base.python}){exponent.python}",
            f"{self.function}{exponent.text}{text_argument}",
            f"\\{tex_name}{exponent.tex}{tex_argument}",
        )

    def _as_power(self, power: Fraction) -> Written:
        base = self.base
        safe = base.bracketed() if self.is_sum else base
        if power == Fraction(1, 2):
            return Written(f"sqrt({base.python})", f"√{safe.text}", rf"\sqrt{{{base.tex}}}")
        return _joined([safe, _exponent(power)], _alike(""))


def _exponent(power: Fraction) -> Written:
    if power == 1:
        return _alike("")
    if power.denominator > 1:
        return Written(f"**({power})", f"^({power})", f"^{{{power}}}")
    return Written(f"**{power}", str(power).translate(_RAISED), f"^{{{power}}}")


def written(number: Exact) -> Written:
    """Factored, and as it stands: `Field.written` looks for a shorter form first."""
    if not number:
        return _alike("0")
    term, sums, compound_angles = _neat_factors(number)
    is_one_sum = not compound_angles and [power for _, power in sums] == [1]
    if is_one_sum and term.fraction in (1, -1):
        return _sum(number)
    constants = []
    others = []
    for factor, power in sorted(sums, key=lambda pair: _order_of_sum(pair[0])):
        piece = _Factor(_sum(factor), Fraction(power), is_sum=True)
        if factor.has_symbols:
            others.append(piece)
        else:
            constants.append(piece)
    return _term(term, before=constants, after=others + compound_angles)


def _neat_factors(number: Exact) -> tuple[Exact, list[tuple[Exact, int]], list[_Factor]]:
    """One term; the sums that multiply it, each with its power; and those sums that are one sine or cosine."""
    field = number.field
    term, factors = number.factored()
    sums = []
    compound_angles = []
    for factor, power in sorted(factors, key=lambda pair: pair[1]):  # a divisor may leave a root for the others to take
        whole = Exact(field, factor)
        _, root = max(term.top)
        neat, ratio = _neatest(whole, may_scale=power < 0 or (root > 1 and whole.has_symbols))
        term *= ratio**power
        own_root = field.root_of(neat)
        if own_root is not None:  # it joins the powers of that root
            term *= field.generator(own_root) ** (power * field.generators[own_root].degree)
            continue
        function = _compound_angle(neat)
        if function is None:
            sums.append((neat, power))
        else:
            compound_angles.append(function._replace(power=Fraction(power)))
    return term, sums, compound_angles


def _order_of_sum(number: Exact) -> tuple[bool, int, list[tuple[poly.Term, int]]]:
    return number.has_symbols, len(number.top), sorted(number.top.items())


def inequality(positive: Exact) -> Written:
    """Such as `a < L`, from L - a."""
    smaller = {term: -coefficient for term, coefficient in positive.top.items() if coefficient < 0}
    larger = {term: coefficient for term, coefficient in positive.top.items() if coefficient > 0}
    return _joined([written(Exact(positive.field, side)) for side in (smaller, larger)], _alike(" < "))


def _neatest(factor: Exact, may_scale: bool) -> tuple[Exact, Exact]:
    """A multiple of a sum that is positive and has the smallest numbers, and the sum over that multiple."""
    field = factor.field
    choices = [factor]
    if may_scale:
        for root in poly.radicands(factor.top):
            _, scaled = poly.primitive(poly.times(factor.top, {(0, root): 1}))
            choices.append(Exact(field, scaled))
    best = min(choices, key=_sum_of_squares)
    if min(best.top.values()) < 0 and best < 0:
        best = -best
    ratio = Exact(field, poly.leading_coefficient(factor.top)) / Exact(field, poly.leading_coefficient(best.top))
    return best, ratio


def _sum_of_squares(number: Exact) -> int:
    return sum(coefficient**2 * root for (_, root), coefficient in number.top.items())


def _compound_angle(number: Exact) -> _Factor | None:
    """sin(a + b) for sin(a) cos(b) + cos(a) sin(b), and likewise for a difference and for the cosine."""
    field = number.field
    used = [field.generators[one] for one in sorted(number.generators)]
    angles = [generator.argument for generator in used if generator.kind == "cos" and generator.argument]
    if len(number.top) != 2 or len(used) != 4 or len(angles) != 2:
        return None
    first, second = angles
    ways = ((first, 1, second), (first, -1, second), (second, -1, first))
    for (one, sign, other), function in product(ways, ("sin", "cos")):
        angle = one + sign * other
        if abs(getattr(field.context, function)(angle.precise) - number.precise) < 1e-100:
            factor = _of_angle(function, angle, 1)._replace(is_sum=True)
            parts = [_of_angle(function, part, 1) for part in (one, other)]
            if parts[0].is_in_degrees == parts[1].is_in_degrees:
                return factor
            mixed = _joined([part.base for part in parts], _alike(" + " if sign > 0 else " - "))  # as in sin(φ + 40°)
            return factor._replace(base=mixed._replace(python=factor.base.python))
    return None


def _of_angle(function: str, angle: Exact, power: int) -> _Factor:
    """Such as cos 40°, or cos(t) for an angle that is simpler in radians."""
    base = written(angle)
    factor = _Factor(base, Fraction(power), is_sum=not base.python.isalnum(), function=function)
    degrees = _in_degrees(angle)
    if degrees is None:
        return factor
    return factor._replace(
        base=Written(base.python, f"{degrees.text}°", rf"{{{degrees.tex}}}^{{\circ}}"), is_in_degrees=True
    )


def _in_degrees(angle: Exact) -> Written | None:
    """If that is a number with at most three decimals, or a formula that is shorter than the one in radians."""
    degrees = angle * 180 / angle.field.pi
    if degrees.fraction is not None:
        has_few_decimals = 1000 % degrees.fraction.denominator == 0
        return _alike(f"{float(degrees.fraction):.12g}") if has_few_decimals else None
    found = written(degrees)
    if len(found.python) >= len(written(angle).python):
        return None
    return found if found.python.isidentifier() else found.bracketed()


def _sum(number: Exact) -> Written:
    """Positive terms first, and then by the order of the generators."""
    field = number.field
    used = sorted(number.generators)
    has_a_symbol = any(field.generators[one].kind == "symbol" for one in used)

    def rank(term: poly.Term) -> tuple[bool, bool, list[int], int]:
        packed, root = term
        leads = not packed and not has_a_symbol  # as the 1 in 1 + pi
        falling_degrees = [-poly.powers(packed).get(one, 0) for one in used]
        return number.top[term] < 0, not leads, falling_degrees, root

    terms = [Exact(field, {term: number.top[term]}, number.scale) for term in sorted(number.top, key=rank)]
    plain = added([_term(term) for term in terms])
    if len(plain.python) < LONG_SUM or not used:
        return plain
    # Gathered by the powers of a root, if it has one, or else of the first symbol, which is usually a load.
    roots = [one for one in used if field.generators[one].kind == "root"]
    by = roots[0] if roots else used[0]
    groups = [poly.scaled(part, 1, poly.monomial(by, power)) for power, part in poly.by_power(number.top, by).items()]
    if len(groups) < 2:
        return plain
    gathered = added([written(Exact(field, group, number.scale)) for group in sorted(groups, key=max)])
    return min(plain, gathered, key=lambda form: len(form.python))


def added(terms: list[Written]) -> Written:
    return _joined(terms, _alike(" + ")).each(lambda text: text.replace(" + -", " - "))


def _term(term: Exact, before: Sequence[_Factor] = (), after: Sequence[_Factor] = ()) -> Written:
    """One term, with further factors before and after its plain generators. Functions and roots of sums come last."""
    packed, root, coefficient = poly.only_term(term.top)
    own = _generators(term, packed)
    factors = list(before)
    factors += [factor for factor in own if not (factor.function or factor.is_sum)]
    factors += after
    factors += [factor for factor in own if factor.function or factor.is_sum]
    size = _quotient([*_numbers(abs(coefficient), term.scale, root, Fraction(1, 2)), *factors])
    if root > 1 and term.scale % root == 0:  # a book has 2/√29 for 2 √29/29
        root_below = _numbers(abs(coefficient), term.scale // root, root, Fraction(-1, 2))
        size = _quotient([*root_below, *factors])._replace(python=size.python)
    return size.each(lambda text: f"-{text}") if coefficient < 0 else size


def _numbers(top: int, bottom: int, radicand: int, its_power: Fraction) -> list[_Factor]:
    powers = [(top, Fraction(1)), (bottom, Fraction(-1)), (radicand, its_power)]
    return [_Factor(_alike(str(number)), power) for number, power in powers if number != 1]


def _quotient(factors: list[_Factor]) -> Written:
    above = [factor for factor in factors if factor.power > 0]
    below = [factor for factor in factors if factor.power < 0]
    top = _product(above)
    if not below:
        return top
    bottom = _product(below)
    safe = bottom.bracketed() if len(below) > 1 else bottom
    tex = rf"\frac{{{_side_of_fraction(above)}}}{{{_side_of_fraction(below)}}}"
    could_divide_the_angle = bool(above) and above[-1].is_in_degrees and not below[0].function  # as in cos 40°/2
    top_text = top.bracketed().text if could_divide_the_angle else top.text
    return Written(f"{top.python}/{safe.python}", f"{top_text}/{safe.text}", tex)


def _side_of_fraction(factors: list[_Factor]) -> str:
    """In TeX, where a sum that stands alone needs no brackets."""
    if len(factors) == 1 and abs(factors[0].power) == 1 and not factors[0].function:
        return factors[0].base.tex
    return _product(factors).tex


def _generators(term: Exact, packed: int) -> list[_Factor]:
    found: list[_Factor] = []
    for number, power in sorted(poly.powers(packed).items()):
        factor = _generator(term.field.generators[number], power)
        same = [other for other in found if other.base == factor.base and other.function == factor.function]
        if same:  # such as L and sqrt(L)
            found.remove(same[0])
            factor = factor._replace(power=factor.power + same[0].power)
        cosine = factor._replace(function="cos", power=-factor.power)
        if factor.function == "sin" and cosine in found:
            found.remove(cosine)
            factor = factor._replace(function="tan")
        if factor.power:
            found.append(factor)
    return found


def _generator(generator: Generator, power: int) -> _Factor:
    if generator.kind == "pi":
        return _Factor(Written("pi", "π", r"\pi"), Fraction(power))
    if generator.argument is None:
        return _Factor(_symbol(generator.name), Fraction(power))
    if generator.kind == "root":
        base = _sum(generator.argument)
        return _Factor(base, Fraction(power, generator.degree), is_sum=not base.python.isalnum())
    if generator.kind in ("cos", "sin"):
        return _of_angle(generator.kind, generator.argument, power)
    base = written(generator.argument)
    return _Factor(base, Fraction(power), is_sum=not base.python.isalnum(), function=generator.kind)


def _product(factors: list[_Factor]) -> Written:
    if not factors:
        return _alike("1")
    return _joined([factor.written() for factor in factors], Written("*", " ", r"\,"))


def _joined(parts: list[Written], separators: Written) -> Written:
    return Written(
        separators.python.join(part.python for part in parts),
        separators.text.join(part.text for part in parts),
        separators.tex.join(part.tex for part in parts),
    )


def _alike(text: str) -> Written:
    """What is written in the same way in all three."""
    return Written(text, text, text)


def _symbol(name: str) -> Written:
    """For people, `theta` is a Greek letter. In TeX, what follows an underscore or ends in digits is a subscript."""
    if "_" in name.strip("_"):
        stem, _, index = name.partition("_")
    else:
        stem = name.rstrip("0123456789")
        index = name[len(stem) :]
    tex = f"{{{_word(stem)}}}_{{{_word(index)}}}" if index else _word(stem)
    return Written(name, _WORD.sub(lambda word: _greek_letter(word[0]), name), tex)


def _greek_letter(word: str) -> str:
    """The word itself, if it names none."""
    if word not in _GREEK:
        return word
    size = "SMALL" if word.islower() else "CAPITAL"
    return unicodedata.lookup(f"GREEK {size} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")


def _word(word: str) -> str:
    return rf"\{word} " if word in _GREEK else "".join(map(_letter, word))


def _letter(letter: str) -> str:
    if letter.isascii():
        return letter.replace("_", r"\_")
    word = unicodedata.name(letter, "?").split()[-1].replace("LAMDA", "LAMBDA")
    word = word.title() if letter.isupper() else word.lower()
    return rf"\{word} " if word in _GREEK else rf"\text{{{letter}}}"
