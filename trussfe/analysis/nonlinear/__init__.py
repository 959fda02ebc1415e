"""Cases that must each be solved on their own: with one-sided bars and supports, or on the deflected shape.

`driver.py` iterates on any problem that has a residual and a tangent. `newton.py` is that problem for one group of
cases, and its two sources of nonlinearity are `rows.py` (a row goes slack) and `p_delta.py` (axial forces act on the
slopes). `reasons.py` puts a failure in words.
"""
