"""The release, which pages and exported files name."""

__version__ = "0.1.0"
