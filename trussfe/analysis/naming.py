"""Naming rows of the model's tables in a message."""

from collections.abc import Iterable, Sequence

from trussfe.errors import counted, named

MOST_LETTERS = 60  # of the names of other cases in a message


def named_rows(noun: str, ids: Sequence[str], rows: Iterable[int], most: int = 8) -> str:
    """Such as `members AB and BC`, for these rows of `ids`. Only the first `most` are spelt out."""
    return named(noun, [ids[row] for row in rows], most)


def like_cases(names: Sequence[str]) -> str:
    """Such as ` (like cases wind and ice)`, to follow the case that a message is about. Long names are only counted."""
    if not names:
        return ""
    if len(names) > 1 and sum(map(len, names[:4])) > MOST_LETTERS:
        return f" (like at least {counted(len(names), 'other case')})"
    return f" (like {named('case', names, 4)})"
