"""The small vibration of a hanging cable, as a chain of panels.

In each panel the change of tension is a polynomial, and the movement is the integral of the strain that this gives.
A constant change is the exact static shape. So the stiffness of the joints is exact, and a cable that hardly stretches
does not lock.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.elements.cable.catenary import LEAST_TENSION
from trussfe.elements.cable.pieces import outer
from trussfe.elements.cable.shape import HangingCables
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.interpolation import gauss_rule, legendre_values, through_gauss_points
from trussfe.numerics.piecewise import Pieces

TERMS = 4
POINTS = 6


class PanelShapes(NamedTuple):
    """The unknowns of a panel are the movements of its start, those of its end, and its internal amplitudes."""

    stiffness: Floats  # (panels, unknowns, unknowns)
    movements: Floats  # (panels, points, directions, unknowns), at the Gauss points


def panel_shapes(hanging: HangingCables, panels: Pieces, directions: int) -> PanelShapes:
    """`panels` cut the cables by shares of their lengths, at least wherever their pieces end."""
    places, weights = gauss_rule(POINTS)
    compliance = _compliance(hanging, panels, places)[:, :, :directions, :directions]
    terms = legendre_values(places, TERMS)
    size = TERMS * directions
    strains = np.einsum("npij,pt->npitj", compliance, terms).reshape(-1, POINTS, directions, size)
    energy = np.einsum("p,pt,npia->ntia", weights, terms, strains).reshape(-1, size, size)
    movements = np.einsum("qp,npia->nqia", _integration(), strains)

    constant = slice(directions)
    higher = slice(directions, None)
    of_ends = np.linalg.inv(energy[:, constant, constant])
    of_ends = (of_ends + of_ends.mT) / 2
    coupling = of_ends @ energy[:, constant, higher]  # takes back what the higher terms would move the end by
    follows_end = movements[..., constant] @ of_ends[:, None]
    internal = movements[..., higher] - movements[..., constant] @ coupling[:, None]

    stiffness = np.zeros((len(energy), size + directions, size + directions))
    stiffness[:, : 2 * directions, : 2 * directions] = np.block([[of_ends, -of_ends], [-of_ends, of_ends]])
    stiffness[:, 2 * directions :, 2 * directions :] = (
        energy[:, higher, higher] - energy[:, higher, constant] @ coupling
    )
    return PanelShapes(stiffness, np.concatenate([np.eye(directions) - follows_end, follows_end, internal], axis=3))


def _compliance(hanging: HangingCables, panels: Pieces, places: Floats) -> Floats:
    """(panels, points, 3, 3): the change of the panel's chord for a unit change of tension, if all were as there."""
    cables = hanging.cables
    cable: Ints = panels.member.repeat(len(places))
    shares = (panels.start[:, None] + panels.length[:, None] * places).ravel()
    tension = hanging.tensions(cable, shares)
    sizes = np.hypot(norms(tension), LEAST_TENSION * cables.load_size[cable])
    along = tension / sizes[:, None]
    turning = (np.eye(3) - outer(along, along)) * ((1 + cables.free_strain[cable]) / sizes)[:, None, None]
    per_length = turning + np.eye(3) / cables.EA[cable, None, None]
    lengths = cables.length[panels.member] * panels.length
    return per_length.reshape(-1, len(places), 3, 3) * lengths[:, None, None, None]


@cache
def _integration() -> Floats:
    """(points, points): the weights of the values in the integral from 0 to each point."""
    places, _ = gauss_rule(POINTS)
    powers = np.arange(1, POINTS + 1)
    return (places[:, None] ** powers / powers) @ through_gauss_points(np.eye(POINTS))
