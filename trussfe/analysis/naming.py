"""Naming rows of the model's tables in a message."""

from collections.abc import Iterable, Sequence

from trussfe.errors import named


def named_rows(noun: str, ids: Sequence[str], rows: Iterable[int], most: int = 8) -> str:
    """Such as `members AB and BC`, for these rows of `ids`. Only the first `most` are spelt out."""
    return named(noun, [ids[row] for row in rows], most)
