"""INTERIM: use trussfe.reading.sources.gathering."""

from trussfe.reading.sources.gathering import Sources

__all__ = ["Sources"]
