"""The critical load factors of solved cases, and the guard that watches them in a first-order analysis.

`screen.py` quickly clears most models. For the rest, `guard.py` finds a factor and says what it means.
`rough.py` looks at many cases at once.
`factors.py` gives the full buckling modes of a case. `moving.py` and `out_of_plane.py` watch what those leave out.
"""
