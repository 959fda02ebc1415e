"""Frame3DD's input: a title, and then a stream of numbers in which a count comes before each table."""

from trussfe.reading.formats.programs.frame3dd.frame import read

__all__ = ["read"]
