"""The ways in which the cases of a rule can be present, absent or reversed."""

import math
from collections.abc import Iterator
from itertools import combinations, product

from trussfe.reading.building.loads.codes.rules import CodeRule, LoadCase

Terms = dict[str, float]  # the factor on each case that acts, by its name
_Choice = tuple[str, float]  # a case, and its factor with a sign


def pattern_count(rule: CodeRule, cases: list[LoadCase]) -> int:
    """How many `patterns` there are, without listing them: all, less those that lack a leading action."""
    groups = _exclusive_groups(rule, cases)
    leading = [action.factors for action in rule.actions if action.leads]
    count = 0
    for size in range(len(leading) + 1):
        for lacking in combinations(leading, size):
            absent = {name for factors in lacking for name in factors}
            ways = math.prod(1 + sum(name not in absent for name, _ in choices) for choices in groups)
            count += (-1) ** size * ways
    return count


def patterns(rule: CodeRule, cases: list[LoadCase]) -> Iterator[Terms]:
    """The terms of each are the dead cases, and then the others in the order of `cases`."""
    if not pattern_count(rule, cases):
        return
    dead = {case.name: rule.dead for case in cases if case.kind == "dead"}
    leading = [action.factors for action in rule.actions if action.leads]
    options: list[list[_Choice | None]] = [[None, *choices] for choices in _exclusive_groups(rule, cases)]
    for picks in product(*reversed(options)):  # so that the first case changes fastest
        acting = dict(filter(None, picks))
        if all(not acting.keys().isdisjoint(factors) for factors in leading):
            yield dead | {case.name: acting[case.name] for case in cases if case.name in acting}


def _exclusive_groups(rule: CodeRule, cases: list[LoadCase]) -> list[list[_Choice]]:
    """At most one choice of each group acts. A case that excludes no other is a group by itself."""
    factors = {name: factor for action in rule.actions for name, factor in action.factors.items()}
    groups: dict[str | int, list[_Choice]] = {}
    for number, case in enumerate(cases):
        factor = factors.get(case.name)
        if not factor:
            continue
        choices = groups.setdefault(case.exclusive or number, [])
        choices.append((case.name, factor))
        if case.is_reversible:
            choices.append((case.name, -factor))
    return list(groups.values())
