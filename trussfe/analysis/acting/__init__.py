"""Which one-sided bars and supports act in a mode of buckling or of vibration.

A row of B is *undecided* if the least movement can make it tight or slack. Such a row acts if the mode stretches it,
and the worst way to move governs: the eigenvalue is the least of (u K0 u + the sum of k max(e, 0)²) / (u G u).

`search.py` finds that least value, with `slackening.py` as its inner step. `partners.py` settles the rods that the
lowest mode leaves alone. `buckling.py` and `vibration.py` say which rows are undecided, and `changes.py` finds when a
tight row joins them as the structure sways.
"""
