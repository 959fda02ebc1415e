"""Cosines, sines and angles of exact numbers."""

from fractions import Fraction
from typing import Any

from trussfe.numerics.exact.number import Exact

MOST_MULTIPLE = 6  # up to which cos(n x) is written with cos(x) and sin(x), so that it can cancel against them
# Four times the cosines of 0, 15, 30 ... 90 degrees, as the multiple of the square root of each number.
_COSINES = [{1: 4}, {6: 1, 2: 1}, {3: 2}, {2: 2}, {1: 2}, {6: 1, 2: -1}, {}]
Pair = tuple[Exact, Exact]  # a cosine and a sine


def cosine_and_sine(angle: Exact) -> Pair:
    """By the addition formulas, from those of its terms."""
    field = angle.field
    if angle.bottom:
        return _kept(angle)
    total = field.one, field.zero
    for (packed, root), coefficient in angle.top.items():
        base = Exact(field, {(packed, root): 1})
        total = _added(total, _of_term(base, Fraction(coefficient, angle.scale)))
    return total


def arctangent(rise: Exact, run: Exact) -> Any:
    """The angle of a direction whose `run` is not negative."""
    field = rise.field
    if not run:
        return field.pi * Fraction(1 if rise > 0 else -1, 2)
    slope = rise / run
    twelfths = field.context.nint(12 * field.context.atan(slope.precise) / field.context.pi)
    share = Fraction(int(twelfths), 12)  # of pi: the nearest multiple of 15 degrees
    cosine, sine = _of_turn(field.pi, share)
    return field.pi * share if sine == slope * cosine else field.function("atan", slope)


def _added(first: Pair, second: Pair) -> Pair:
    cos_a, sin_a = first
    cos_b, sin_b = second
    return cos_a * cos_b - sin_a * sin_b, sin_a * cos_b + cos_a * sin_b


def _kept(angle: Exact) -> Pair:
    """As functions that have no simpler form."""
    return angle.field.function("cos", angle), angle.field.function("sin", angle)


def _of_term(base: Exact, share: Fraction) -> Pair:
    field = base.field
    if base == field.pi:
        return _of_turn(base, share)
    if share < 0:
        cosine, sine = _of_term(base, -share)
        return cosine, -sine
    if field.pi.generators <= base.generators and (180 * share).denominator == 1:  # a symbol in degrees
        base = base / 180
        share = 180 * share
    if share.denominator > 1 or share > MOST_MULTIPLE:
        return _kept(base * share)
    once = _of_base(base)
    total = (field.one, field.zero)
    for _ in range(share.numerator):
        total = _added(total, once)
    return total


def _of_base(angle: Exact) -> Pair:
    for number in angle.generators:
        generator = angle.field.generators[number]
        if generator.kind == "atan" and generator.argument and angle == angle.field.generator(number):
            cosine = 1 / (1 + generator.argument**2).sqrt()
            return cosine, generator.argument * cosine
    return _kept(angle)


def _tabled_cosine(pi: Exact, degrees: int) -> Exact:
    multiples = _COSINES[degrees // 15]
    return Exact(pi.field, {(0, root): multiple for root, multiple in multiples.items()}, 4)


def _of_turn(pi: Exact, share: Fraction) -> Pair:
    """Of `share` times pi, from an angle of at most 45 degrees."""
    quarters, rest = divmod(share, Fraction(1, 2))
    if (12 * rest).denominator == 1:
        degrees = int(180 * rest)
        cosine = _tabled_cosine(pi, degrees)
        sine = _tabled_cosine(pi, 90 - degrees)
    elif 4 * rest < 1:
        cosine, sine = _kept(pi * rest)
    else:
        sine, cosine = _kept(pi * (Fraction(1, 2) - rest))
    for _ in range(quarters % 4):
        cosine, sine = -sine, cosine
    return cosine, sine
