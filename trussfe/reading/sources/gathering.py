"""Gathers the raw tables and settings of a model from its files, folders and dicts."""

from trussfe.reading.formats.sources import Sources  # INTERIM: it moves here

__all__ = ["Sources"]
