"""A commented model of each kind of structure, for `trussfe new`."""

from pathlib import Path

KINDS = ("truss", "space-truss", "beam", "frame", "space-frame", "bar")


def starter(kind: str) -> str:
    return (Path(__file__).parent / f"{kind}.yaml").read_text(encoding="utf-8")
