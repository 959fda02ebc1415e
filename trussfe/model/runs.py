"""The members that lead from one node to another, which loads and limits name by `between`."""

from typing import NamedTuple

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints

IN_LINE = 5e-3  # radians: the kink that rounded coordinates may put into a straight run
MOST_CURVED = 4 * IN_LINE  # radians: how far a member of a straight run may turn from it


class StraightLine(NamedTuple):
    """From one node to another."""

    length: float
    direction: Floats
    offsets: Floats  # of every node, from the first
    is_between: Bools  # by node: it is beyond neither end

    @classmethod
    def between(cls, coordinates: Floats, nodes: tuple[int, int]) -> "StraightLine":
        offsets = coordinates - coordinates[nodes[0]]
        length = float(np.linalg.norm(offsets[nodes[1]]))
        direction = offsets[nodes[1]] / length
        is_between = np.abs(offsets @ direction - length / 2) <= length * (0.5 + 1e-9)
        return cls(length, direction, offsets, is_between)

    def members_on(self, ends: Ints) -> Ints:
        """Of the members that have these `ends`, those that lie along the line."""
        distances = np.linalg.norm(np.cross(self.offsets, self.direction), axis=1)
        is_on_line = self.is_between & (distances <= IN_LINE * self.length)
        members = np.flatnonzero(is_on_line[ends].all(axis=1))
        chords = self.offsets[ends[members, 1]] - self.offsets[ends[members, 0]]
        across = np.linalg.norm(np.cross(chords, self.direction), axis=1)
        return members[across <= MOST_CURVED * np.linalg.norm(chords, axis=1)]


class ChainStep(NamedTuple):
    """Along one member of a chain."""

    member: int
    is_reversed: bool  # it goes from the member's end to its start
    leaves: int  # a node


def shortest_chain(ends: Ints, members: Ints, first: int, last: int) -> list[ChainStep] | None:
    """The fewest of these `members` that lead from one node to the other, in order. None if they do not."""
    steps_to = _steps_to(_steps_from(ends, members), first)
    if last not in steps_to:
        return None
    chain = []
    step = steps_to[last]
    while step:
        chain.append(step)
        step = steps_to[step.leaves]
    return chain[::-1]


def has_detour(ends: Ints, members: Ints, chain: list[ChainStep]) -> bool:
    """Whether the others of these `members` give a second way between any two nodes of the chain."""
    own = [step.member for step in chain]
    others = _steps_from(ends, np.setdiff1d(members, own))
    nodes = set(ends[own].ravel().tolist())
    return any(len(nodes.intersection(_steps_to(others, node))) > 1 for node in nodes)


def _steps_from(ends: Ints, members: Ints) -> dict[int, list[tuple[int, ChainStep]]]:
    """By node: each neighbour, with the step to it."""
    steps: dict[int, list[tuple[int, ChainStep]]] = {}
    for member, (start, end) in zip(members.tolist(), ends[members].tolist(), strict=True):
        steps.setdefault(start, []).append((end, ChainStep(member, is_reversed=False, leaves=start)))
        steps.setdefault(end, []).append((start, ChainStep(member, is_reversed=True, leaves=end)))
    return steps


def _steps_to(steps_from: dict[int, list[tuple[int, ChainStep]]], node: int) -> dict[int, ChainStep | None]:
    """Every node that can be reached from this one, with the last step of the shortest way there."""
    reached: dict[int, ChainStep | None] = {node: None}
    waiting = [node]
    for current in waiting:
        for neighbour, step in steps_from.get(current, ()):
            if neighbour not in reached:
                reached[neighbour] = step
                waiting.append(neighbour)
    return reached
