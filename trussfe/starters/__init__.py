"""Commented models for `trussfe new`: a small one of each kind of structure, and standard structures of any size.

It may import `reading`, to check the values of `--set`, and whatever lies below that.
"""

from collections.abc import Mapping
from pathlib import Path

KINDS = ("truss", "space-truss", "beam", "frame", "space-frame", "footbridge", "bar")
STANDARD_KINDS = ("pratt", "howe", "warren", "fink", "space-grid", "building")


def starter(kind: str, parameters: Mapping[str, str] | None = None) -> str:
    """The model's text. Raises `ModelError` for `parameters` that it does not have, or that make no sense."""
    if kind in STANDARD_KINDS:
        from trussfe.starters.standard import standard_structure

        return standard_structure(kind, parameters or {})
    text = (Path(__file__).parent / f"{kind}.yaml").read_text(encoding="utf-8")
    if parameters:
        from trussfe.starters.choices import with_choices

        return with_choices(kind, text, parameters)
    return text
