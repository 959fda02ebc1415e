"""Buckling and natural vibration: the lowest eigenvalues of the continuous structure, with none skipped.

`buckling.py` and `vibration.py` each state a `Problem`. `spectrum.py` refines the members' shapes for it, and
`search.py` finds its eigenvalues on one set of shapes. `modes.py` turns a vector into a shape that users can read.
"""
