"""What only exact values need: the decimal beside a formula, and the factor in front of matrices."""

from collections import Counter
from collections.abc import Sequence

from trussfe.model import Floats
from trussfe.numerics.exact import polynomials
from trussfe.numerics.exact.number import Exact
from trussfe.output.document.numerals import UNKNOWN, Value, number, quantity
from trussfe.output.document.prose import say
from trussfe.results.exact.extremes import Unwritten

MOST_TRIED = 12
FRACTION_COST = 6  # characters: a fraction is harder to read than its length says
WORTHWHILE = 0.8  # a factor must leave less than this share of the text


def with_decimal(value: Value) -> str:
    """An exact result for people, with its decimal beside it if it has no symbol. Text is left as it is."""
    if isinstance(value, str):
        return value
    if isinstance(value, Unwritten):
        return value.why if value.about is None else f"about {quantity(value.about)}"
    if not isinstance(value, Exact):
        return UNKNOWN
    is_whole = value.field.written(value).python.lstrip("-").isdigit()
    if is_whole or value.has_symbols:
        return number(value)
    return say("{} = {}", value, quantity(value.sample))


def shared_factor(matrices: Sequence[Floats]) -> Exact | None:
    """The factor, such as EA/L, that leaves the least to read; none unless it saves a good part."""
    entries = Counter(value for values in matrices for value in values.flat if isinstance(value, Exact) and value)

    def length_left(factor: Exact | int) -> int:
        return sum(count * _reading_length(value / factor) for value, count in entries.items())

    in_all = _generators_in_all(matrices)
    with_symbols = []
    numbers = []
    for value, _ in entries.most_common(MOST_TRIED):
        term = value.factored()[0]
        with_symbols.append(_letters(term, value.bottom, in_all))
        if not term.has_symbols:
            numbers.append(term if term > 0 else -term)
    # Numbers come out only where no symbol can, as a textbook leaves 12 and 6 L inside.
    for choices in (with_symbols, numbers):
        best = min(dict.fromkeys(choices), key=length_left, default=None)
        if best is not None and length_left(best) < WORTHWHILE * length_left(1):
            return best
    return None


def _reading_length(value: Exact) -> int:
    text = value.field.written(value).text
    return len(text) + FRACTION_COST if "/" in text else len(text)


def _generators_in_all(matrices: Sequence[Floats]) -> set[int]:
    """Those that every matrix has, of the matrices that have any."""
    of_each = []
    for values in matrices:
        generators = {generator for value in values.flat if isinstance(value, Exact) for generator in value.generators}
        if generators:
            of_each.append(generators)
    return set.intersection(*of_each) if of_each else set()


def _letters(term: Exact, bottom: dict[int, int], kept: set[int]) -> Exact:
    """Without its number, and with only the generators `kept`: a beam's matrix must not show a column's height."""
    field = term.field
    powers = polynomials.powers(max(term.top)[0])
    monomial = sum(polynomials.monomial(generator, power) for generator, power in powers.items() if generator in kept)
    divisors = {
        divisor: power for divisor, power in bottom.items() if polynomials.generators(field.divisors[divisor]) <= kept
    }
    return Exact(field, {(monomial, 1): 1}, 1, divisors)
