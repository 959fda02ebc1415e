"""What the modelling warnings say alike."""

from trussfe.analysis.naming import named_rows
from trussfe.model import Ints
from trussfe.numerics.arrays import distinct_values


def others(noun: str, ids: list[str], rows: Ints) -> str:
    """The end of a warning about the first of `rows`, which names the rest."""
    rest = distinct_values(rows[rows != rows[0]]).tolist()
    if not rest:
        return ""
    return f"; look at {named_rows(noun, ids, rest, 6)} too"
