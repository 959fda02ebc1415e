"""Finite rotations as unit quaternions, (..., 4) with the cosine first. A small one keeps all its digits."""

import numpy as np

from trussfe.model import Floats

NO_ROTATION = np.array([1.0, 0.0, 0.0, 0.0])
_NEXT = np.array([1, 2, 0])
_PREVIOUS = np.array([2, 0, 1])


def crossed(left: Floats, right: Floats) -> Floats:
    """As `np.cross`, which is several times slower on a few vectors."""
    forwards = left.take(_NEXT, -1) * right.take(_PREVIOUS, -1)
    backwards = left.take(_PREVIOUS, -1) * right.take(_NEXT, -1)
    return forwards - backwards


def cross_matrices(vectors: Floats) -> Floats:
    """(..., 3, 3): each, times a vector, is the cross product with that vector."""
    matrices = np.zeros((*vectors.shape, 3))
    matrices[..., _PREVIOUS, _NEXT] = vectors
    matrices[..., _NEXT, _PREVIOUS] = -vectors
    return matrices


def quaternions_of(vectors: Floats) -> Floats:
    """The rotations about these vectors, each by its length."""
    angles = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.concatenate([np.cos(angles / 2), vectors * np.sinc(angles / (2 * np.pi)) / 2], axis=-1)


def rotation_vectors(turns: Floats) -> Floats:
    """The inverse of `quaternions_of`, up to a whole turn."""
    sines = np.linalg.norm(turns[..., 1:], axis=-1, keepdims=True)
    angles = 2 * np.arctan2(sines, turns[..., :1])
    return turns[..., 1:] * angles / sines.clip(1e-300)


def unwound(turns: Floats, near: Floats) -> Floats:
    """As `rotation_vectors`, with as many whole turns added as bring each closest to the vector `near`."""
    vectors = rotation_vectors(turns * np.where(turns[..., :1] < 0, -1, 1))
    angles = np.linalg.norm(vectors, axis=-1, keepdims=True)
    wound = np.linalg.norm(near, axis=-1, keepdims=True)
    has_no_axis = (angles < 1e-7) & (wound > np.pi)  # a whole turn is the same about any axis
    axes = np.where(has_no_axis, near / wound.clip(1e-300), vectors / angles.clip(1e-300))
    whole_turns = np.round(((near - vectors) * axes).sum(axis=-1, keepdims=True) / (2 * np.pi))
    return vectors + 2 * np.pi * whole_turns * axes


def composed(second: Floats, first: Floats) -> Floats:
    """One rotation after the other, both about fixed axes."""
    cosine = second[..., :1] * first[..., :1] - (second[..., 1:] * first[..., 1:]).sum(axis=-1, keepdims=True)
    axis = (
        second[..., :1] * first[..., 1:] + first[..., :1] * second[..., 1:] + crossed(second[..., 1:], first[..., 1:])
    )
    return np.concatenate([cosine, axis], axis=-1)


def undone(turns: Floats) -> Floats:
    """The opposite rotations."""
    return turns * [1, -1, -1, -1]


def swing(turns: Floats, vectors: Floats) -> Floats:
    """What the rotations add to the vectors."""
    twice = 2 * crossed(turns[..., 1:], vectors)
    return turns[..., :1] * twice + crossed(turns[..., 1:], twice)


def rotation_matrices(turns: Floats) -> Floats:
    """(..., 3, 3): each, times a vector, turns it."""
    crossing = cross_matrices(turns[..., 1:])
    return np.eye(3) + 2 * (turns[..., :1, None] * crossing + crossing @ crossing)


def in_axes(turns: Floats, axes: Floats) -> Floats:
    """The same rotations, in components along the rows of `axes`, (..., 3, 3)."""
    return np.concatenate([turns[..., :1], (axes @ turns[..., 1:, None])[..., 0]], axis=-1)
