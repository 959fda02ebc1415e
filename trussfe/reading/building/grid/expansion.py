"""The steps from a grid to ordinary tables."""

from trussfe.model import GridLines
from trussfe.reading.building.grid.crossings import read_crossings
from trussfe.reading.building.grid.members import expanded_members
from trussfe.reading.building.grid.nodes import expanded_nodes
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.values.numbers import Values


def expand_grid(tables: dict[str, InputTable], defaults: InputTable, values: Values) -> GridLines:
    """Replaces the members and the nodes among the `tables`, and gives the grid's lines."""
    crossings = read_crossings(tables["grid"], values)
    tables["members"] = expanded_members(tables["members"], defaults, crossings, values)
    tables["nodes"] = expanded_nodes(tables, defaults, crossings, values)
    return crossings.lines
