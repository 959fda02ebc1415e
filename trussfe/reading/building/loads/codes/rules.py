"""What the tables of the codes are written in."""

from collections.abc import Mapping
from typing import NamedTuple


class LoadCase(NamedTuple):
    """A case as the table `cases` describes it."""

    name: str
    kind: str  # one of `LOAD_KINDS`
    exclusive: str  # cases with the same word never act together; empty if it excludes none
    is_reversible: bool
    psi: Mapping[str, float]  # those of psi0, psi1 and psi2 that replace the code's


class CodeAction(NamedTuple):
    """Some cases in a rule, each of which may be absent."""

    factors: Mapping[str, float]  # by the name of the case
    leads: bool = False  # without at least one of these cases, the rule does not apply


class CodeRule(NamedTuple):
    """One line of a code's table, such as 1.2 D + 1.6 L + 0.3 S. No case is in two of its actions."""

    limit_state: str  # ULS or SLS
    dead: float  # the factor on all the dead cases
    actions: list[CodeAction]
