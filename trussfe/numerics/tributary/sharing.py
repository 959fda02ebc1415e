"""What a rule for sharing out an area gives, in terms of the carriers."""

from typing import NamedTuple, Protocol

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.model.net_loads import added_up
from trussfe.numerics.arrays import ratio
from trussfe.numerics.grouping import snapped
from trussfe.numerics.tributary.network import SAME_PLACE, cross

# Of the span behind it. Cantilevers are seldom longer, so beyond this it is more likely that a carrier is missing.
LONGEST_OVERHANG = 0.5
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
GAUSS_TO_ENDS = 0.5 + np.sqrt(3) / 2 * np.array([[1, -1], [-1, 1]])  # from a line's values there to those at 0 and 1


class NoCarrierError(Exception):
    """Some of the area cannot reach a carrier."""

    def __init__(self, patches: Floats) -> None:
        """`patches` are (n, 4, 2)."""
        areas, centroids = areas_and_centroids(patches)
        self.area = float(areas.sum())
        self.point: Floats = centroids[areas.argmax()]


class Widths(NamedTuple):
    """Area that is spread along stretches of carriers, and varies linearly over each."""

    carrier: Ints
    span: Floats  # (rows, 2): shares of the way along the carrier
    width: Floats  # (rows, 2): area per share, at the two ends of the span


class Contacts(NamedTuple):
    """Amounts at single points of carriers."""

    source: Ints  # which of the given points it comes from
    carrier: Ints
    at: Floats  # the share of the way along the carrier
    amount: Floats


class Sharing(Protocol):
    """A rule, applied to the covered area of a network. It keeps the area and its first moments."""

    patches: Floats  # (patches, 4, 2): convex and anticlockwise. In each, the same carriers take the load
    area: float  # that is covered
    overhang: float  # the area that is carried as a cantilever

    def spread(self) -> tuple[Widths, Contacts]:
        """The whole area, on the carriers. The widths may overlap."""

    def contacts(self, patches: Ints, points: Floats) -> Contacts:
        """Where a unit load goes from each point, in its patch. The points of one patch get the same rows."""

    def tributaries(self) -> tuple[Floats, Ints]:
        """For a picture: patches, and the carrier that takes most from each; `NO_CARRIER` if a corner does."""


def areas_and_centroids(polygons: Floats) -> tuple[Floats, Floats]:
    """Of (polygons, corners, 2)."""
    corners = polygons - polygons[:, :1]
    following = np.roll(corners, -1, axis=1)
    triangles = cross(corners, following) / 2
    areas = triangles.sum(axis=1)
    moments = np.einsum("pc,pci->pi", triangles, corners + following) / 3
    return areas, polygons[:, 0] + ratio(moments, areas[:, None])


def fewest_widths(widths: Widths) -> Widths:
    """The same, added up and in order along each carrier, with as few rows as can be. A span may run backwards."""
    is_backwards = (widths.span[:, 0] > widths.span[:, 1])[:, None]
    span = np.where(is_backwards, widths.span[:, ::-1], widths.span).clip(0, 1)
    width = np.where(is_backwards, widths.width[:, ::-1], widths.width)
    span = snapped(span.ravel(), SAME_PLACE / 100).reshape(-1, 2)
    span = np.where(span > 1 - SAME_PLACE, 1.0, np.where(span < SAME_PLACE, 0.0, span))
    rows = np.flatnonzero(span[:, 0] < span[:, 1])
    row, span, width = added_up(widths.carrier[rows], span[rows], width[rows])
    carrier = widths.carrier[rows[row]]

    round_off = SAME_PLACE * np.abs(width).max(initial=0)
    width[np.abs(width) <= round_off] = 0
    rows = np.flatnonzero(width.any(axis=1))
    return _joined(Widths(carrier[rows], span[rows], width[rows]), round_off)


def _joined(widths: Widths, round_off: float) -> Widths:
    """Makes one row of those that carry on in a straight line."""
    carrier, span, width = widths
    if not len(carrier):
        return widths
    follows = (carrier[1:] == carrier[:-1]) & (span[1:, 0] == span[:-1, 1])
    share = ratio(span[:-1, 1] - span[:-1, 0], span[1:, 1] - span[:-1, 0])
    on_chord = width[:-1, 0] * (1 - share) + width[1:, 1] * share
    step = np.abs(width[:-1, 1] - width[1:, 0])
    goes_on = follows & (step <= round_off) & (np.abs(width[1:, 0] - on_chord) <= round_off / 100)
    first = np.flatnonzero(np.append(True, ~goes_on))
    last = np.flatnonzero(np.append(~goes_on, True))
    return Widths(
        carrier[first],
        np.column_stack([span[first, 0], span[last, 1]]),
        np.column_stack([width[first, 0], width[last, 1]]),
    )
