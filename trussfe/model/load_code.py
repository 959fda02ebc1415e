"""The design code that made a model's combinations."""

from typing import NamedTuple


class LoadCode(NamedTuple):
    name: str  # EN 1990, ASCE 7 LRFD or ASCE 7 ASD
    method: str  # LRFD, ASD or `partial factors`: the strengths that its ULS combinations go with
    place: str
    combinations: frozenset[str] = frozenset()  # the names of those that it made
