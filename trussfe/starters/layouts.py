"""The nodes and members of the standard structures. Coordinates are arithmetic in the templates' parameters."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

Ends = tuple[str, str]


class NodeRow(NamedTuple):
    id: str
    coordinates: list[str]
    group: str


class MemberRow(NamedTuple):
    id: str
    start: str
    end: str
    section: str
    group: str


class StarterLayout(NamedTuple):
    nodes: list[NodeRow]
    members: list[MemberRow]


def pratt(bays: int) -> StarterLayout:
    return _posts_and_diagonals(bays, outer="U", inner="L")


def howe(bays: int) -> StarterLayout:
    return _posts_and_diagonals(bays, outer="L", inner="U")


def _posts_and_diagonals(bays: int, outer: str, inner: str) -> StarterLayout:
    """A diagonal meets the chord `outer` on the side of the nearer support, and `inner` on the side of mid-span."""
    lower = _lower_nodes(bays)
    upper = [NodeRow(f"U{i}", [multiple_of("span", i, bays), "depth"], "upper") for i in range(1, bays)]
    diagonals = []
    for i in range(1, bays - 1):
        if 2 * i < bays:
            diagonals.append((f"{outer}{i}", f"{inner}{i + 1}"))
        else:
            diagonals.append((f"{inner}{i}", f"{outer}{i + 1}"))
    members = [
        *_members(_chain(lower), "chord", "bottom"),
        *_members(_chain(upper), "chord", "top"),
        *_members([("L0", "U1"), (f"U{bays - 1}", f"L{bays}")], "chord", "ends"),
        *_members([(f"L{i}", f"U{i}") for i in range(1, bays)], "web", "posts"),
        *_members(diagonals, "web", "diagonals"),
    ]
    return StarterLayout(lower + upper, members)


def warren(bays: int) -> StarterLayout:
    lower = _lower_nodes(bays)
    upper = [NodeRow(f"U{i}", [multiple_of("span", 2 * i - 1, 2 * bays), "depth"], "upper") for i in range(1, bays + 1)]
    members = [
        *_members(_chain(lower), "chord", "bottom"),
        *_members(_chain(upper), "chord", "top"),
        *_members(_zigzag(lower, upper), "web", "diagonals"),
    ]
    return StarterLayout(lower + upper, members)


def fink(bays: int) -> StarterLayout:
    """The rafters have `bays` panels, and the tie has one fewer."""
    lower = _lower_nodes(bays - 1)
    upper = []
    for i in range(1, bays):
        from_eaves = min(i, bays - i)
        upper.append(
            NodeRow(f"U{i}", [multiple_of("span", i, bays), multiple_of("rise", 2 * from_eaves, bays)], "upper")
        )
    members = [
        *_members(_chain(lower), "chord", "bottom"),
        *_members(_chain([lower[0], *upper, lower[-1]]), "chord", "rafters"),
        *_members(_zigzag(upper, lower[1:-1]), "web", "diagonals"),
    ]
    return StarterLayout(lower + upper, members)


def space_grid(bays: int) -> StarterLayout:
    """Square on square: each lower node lies below the middle of an upper square."""
    nodes = []
    for i, j in product(range(bays + 1), repeat=2):
        coordinates = [multiple_of("span", i, bays), multiple_of("span", j, bays), "depth"]
        nodes.append(NodeRow(f"U{i}_{j}", coordinates, _place_in_grid(i, j, bays)))
    diagonals = []
    for i, j in product(range(bays), repeat=2):
        coordinates = [multiple_of("span", 2 * i + 1, 2 * bays), multiple_of("span", 2 * j + 1, 2 * bays), "0"]
        nodes.append(NodeRow(f"L{i}_{j}", coordinates, "lower"))
        for upper_i, upper_j in product((i, i + 1), (j, j + 1)):
            diagonals.append((f"L{i}_{j}", f"U{upper_i}_{upper_j}"))
    members = [
        *_members(_grid("U", bays + 1), "chord", "top", joint="-"),
        *_members(_grid("L", bays), "chord", "bottom", joint="-"),
        *_members(diagonals, "web", "diagonals", joint="-"),
    ]
    return StarterLayout(nodes, members)


def _place_in_grid(i: int, j: int, bays: int) -> str:
    edges = (0, bays)
    if i in edges and j in edges:
        return "corners"
    if i in edges or j in edges:
        return "edge"
    return "inner"


def _lower_nodes(bays: int) -> list[NodeRow]:
    ends = {0: "left", bays: "right"}
    return [NodeRow(f"L{i}", [multiple_of("span", i, bays), "0"], ends.get(i, "lower")) for i in range(bays + 1)]


def multiple_of(name: str, top: int, bottom: int = 1) -> str:
    """Such as `3*span/8`."""
    share = Fraction(top, bottom)
    if share == 0:
        return "0"
    text = name
    if share.numerator > 1:
        text = f"{share.numerator}*{text}"
    if share.denominator > 1:
        text = f"{text}/{share.denominator}"
    return text


def _chain(nodes: Sequence[NodeRow]) -> Iterable[Ends]:
    return pairwise(node.id for node in nodes)


def _zigzag(longer: Sequence[NodeRow], shorter: Sequence[NodeRow]) -> Iterable[Ends]:
    """To and fro between two rows of nodes, of which the longer has one more."""
    path = [longer[0]]
    for across, back in zip(shorter, longer[1:], strict=True):
        path += [across, back]
    return _chain(path)


def _grid(layer: str, size: int) -> Iterable[Ends]:
    """The sides of the squares between `size` by `size` nodes."""
    for i, j in product(range(size - 1), range(size)):
        yield f"{layer}{i}_{j}", f"{layer}{i + 1}_{j}"
        yield f"{layer}{j}_{i}", f"{layer}{j}_{i + 1}"


def _members(ends: Iterable[Ends], section: str, group: str, joint: str = "") -> list[MemberRow]:
    """Each is named after its two nodes, with `joint` between them."""
    return [MemberRow(f"{start}{joint}{end}", start, end, section, group) for start, end in ends]
