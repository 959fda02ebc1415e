"""Presents what has been found: as documents, figures, and files for other programs.

It runs no analysis and never prints. It may import `studies` and all below it, for their records.
"""
