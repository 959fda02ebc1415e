"""The lines of a building's grid, which name its elevations and its storeys."""

from collections.abc import Mapping

# For x, y and z, as far as the model has them: the coordinate of each label, from the least. Empty without a grid.
GridLines = tuple[Mapping[str, float], ...]
