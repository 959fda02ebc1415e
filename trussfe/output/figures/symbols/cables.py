"""Cables in their hanging shapes."""

import numpy as np

from trussfe.elements.cable.shape import HangingCables
from trussfe.model import Floats
from trussfe.numerics.arrays import concatenated, take_rows
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.moved import MOST_POINTS, Curves


def with_hanging_cables(scene: Scene, hanging: HangingCables, moves: Floats, others: Curves | None) -> Curves:
    """The `others`, and each cable at its true distance from the line between its ends, which the `moves` magnify."""
    members = scene.model.members.cables
    count = others.x.shape[1] if others else int(np.clip(MOST_POINTS // len(members), 5, 49))
    pieces = -(-48 // (count - 1)) if others and len(members) < 200 else 1
    shares = (np.arange(pieces)[:, None] + np.linspace(0, 1, count)) / pieces
    shares = np.tile(shares, (len(members), 1))
    cable = np.arange(len(members)).repeat(pieces)
    points = hanging.points(cable.repeat(count), shares.ravel()).reshape(*shares.shape, 3)
    off_chord = points - shares[:, :, None] * hanging.chords[cable, None]

    ends = scene.geometry.end_movements(moves[:, scene.model.dofs], members[cable])[:, :, :3]
    of_chord = np.stack([1 - shares, shares], axis=2) @ ends
    x = shares * scene.geometry.flexible_lengths[members[cable], None]
    curves = Curves(members[cable], x, of_chord + off_chord)
    if others is None:
        return curves
    joined = concatenated(others, curves)
    return take_rows(joined, np.argsort(joined.member, kind="stable"))
