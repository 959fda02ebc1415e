"""Cells that list places in order, as nodes or as coordinates: the corners of an outline, or a centre line."""

import re
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.listed import converted_items, listed_nodes
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values

_BETWEEN_POINTS = re.compile(r"\]\s*,?\s*\[|;")


class ListedPoints(NamedTuple):
    coordinates: Floats  # (points, 3)
    nodes: Ints  # empty if coordinates were given


def listed_points(
    table: InputTable, name: str, row: int, geometry: InputGeometry, nodes: Selector, values: Values
) -> ListedPoints | None:
    """None if the cell names nodes in no order, as a place does. The points of a `path` may be given on plan."""
    text = table.text(name, row)
    points = _points(text, geometry.dimension, nodes)
    if points is None:
        rows = listed_nodes(text, nodes)
        return None if rows is None or len(rows) < 2 else ListedPoints(geometry.coordinates[rows], rows)

    axes = list(range(geometry.dimension))
    if name == "path" and len(points[0]) == 2 and geometry.dimension == 3:
        axes.remove(geometry.up or 0)
    if any(len(point) != len(axes) for point in points):
        example = "[[0, 0, 4], [6, 0, 4], ...]" if geometry.dimension == 3 else "[[0, 0], [6, 0], ...]"
        raise Unreadable(f"each point needs {geometry.dimension} coordinates; write them as in '{example}'")
    items = [item for point in points for item in point]
    coordinates = np.zeros((len(points), 3))
    coordinates[:, axes] = converted_items(table, name, row, items, "length", values).reshape(len(points), -1)
    if np.isnan(coordinates).any():
        raise Unreadable("a coordinate cannot be read; correct it")
    return ListedPoints(coordinates, np.zeros(0, int))


def _points(text: str, dimension: int, nodes: Selector) -> list[list[str]] | None:
    """The values of each point, as in `0 0 4, 6 0 4`, `[0, 0, 4], [6, 0, 4]` or `0 0 4 6 0 4`; None for names."""
    if any(mark in text for mark in "=<>"):
        return None
    if _BETWEEN_POINTS.search(text):
        return [list_items(re.sub(r"[\[\],]", " ", point)) for point in _BETWEEN_POINTS.split(text)]
    parts = text.split(", ")
    if any(part in nodes.sets or part.encode(errors="replace") in nodes.ids.cells for part in parts):
        return None
    points = [list_items(part) for part in parts]
    if len(points) > 1 and len(points[0]) > 1:
        return points  # even where nodes are numbered, and so `0 1 0` could be three of them

    items = [item for point in points for item in point]
    has_origin_or_decimals = any(re.fullmatch(r"0|-?\d*\.\d+|-\d+", item) for item in items)
    if has_origin_or_decimals and len(items) % dimension == 0 and listed_nodes(text, nodes) is None:
        return [items[first : first + dimension] for first in range(0, len(items), dimension)]
    return None
