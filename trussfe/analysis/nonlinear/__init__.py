"""Cases that must each be solved on their own: with one-sided bars and supports, or on the deflected shape.

`newton.py` balances one group of cases. The two sources of nonlinearity are `rows.py` (a row goes slack) and
`p_delta.py` (axial forces act on the slopes). `reasons.py` puts a failure in words.
"""
