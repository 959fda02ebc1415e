"""Chains of states, each of which follows linearly from the one before, with conditions at both ends of each chain.

To step along a chain would let its growing solutions drown the dying ones. So neighbouring links are joined in pairs,
by orthogonal transformations, until each chain is one link. Nothing grows then, however long the chain is.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints


class _ChainLinks(NamedTuple):
    """Each has n equations between the states at its two sides."""

    equations: Floats  # (links, n, 2n + 1): the weights of the left state and of the right one, and their sum
    chain: Ints
    left: Ints  # the numbers of those states
    right: Ints


class _Inner(NamedTuple):
    """The states that were taken out when pairs of links were joined."""

    number: Ints
    left: Ints  # the numbers of the states that each follows from
    right: Ints
    weights: Floats  # (states, n, n): on itself
    equations: Floats  # as in `_ChainLinks`


def solve_chains(chain: Ints, transfers: Floats, steps: Floats, conditions: Floats) -> Floats:
    """(links, n): the state at the start of each link. The next state is `transfers` times it, plus `steps`.

    `chain` numbers the chain of each link, and ascends. `conditions` is (chains, n, 2n + 1): the weights of a chain's
    first state and of its last, and their sum. The parts of a state should be of like size.
    """
    count, size = steps.shape
    identity = np.broadcast_to(np.eye(size), transfers.shape)
    starts = np.arange(count) + chain
    links = _ChainLinks(np.dstack([-transfers, identity, steps]), chain, starts, starts + 1)
    rounds = []
    while len(links.chain) > len(conditions):
        links, inner = _joined_in_pairs(links)
        rounds.append(inner)

    states = np.zeros((count + len(conditions), size))
    whole = np.concatenate([links.equations, conditions], axis=1)
    at_ends = np.linalg.solve(whole[:, :, :-1], whole[:, :, -1:])[:, :, 0]
    states[links.left] = at_ends[:, :size]
    states[links.right] = at_ends[:, size:]
    for inner in reversed(rounds):
        sides = np.hstack([states[inner.left], states[inner.right]])
        rest = inner.equations[:, :, -1:] - inner.equations[:, :, :-1] @ sides[:, :, None]
        states[inner.number] = np.linalg.solve(inner.weights, rest)[:, :, 0]
    return states[starts]


def _joined_in_pairs(links: _ChainLinks) -> tuple[_ChainLinks, _Inner]:
    size = links.equations.shape[1]
    rank = np.arange(len(links.chain)) - links.chain.searchsorted(links.chain)
    second = np.flatnonzero(rank % 2 == 1)
    first = second - 1
    of_left = slice(size)
    of_right = slice(size, 2 * size)

    of_inner = np.concatenate([links.equations[first, :, of_right], links.equations[second, :, of_left]], axis=1)
    of_sides = np.concatenate([links.equations[first], links.equations[second]], axis=1)
    of_sides[:, :size, of_right] = 0
    of_sides[:, size:, of_left] = 0
    turn, triangle = np.linalg.qr(of_inner, mode="complete")
    turned = turn.mT @ of_sides
    inner = _Inner(links.right[first], links.left[first], links.right[second], triangle[:, :size], turned[:, :size])

    equations = links.equations.copy()
    equations[first] = turned[:, size:]
    right = links.right.copy()
    right[first] = links.right[second]
    is_kept = rank % 2 == 0
    return _ChainLinks(equations[is_kept], links.chain[is_kept], links.left[is_kept], right[is_kept]), inner
