"""Equilibrium in the true deformed shape, however far it turns.

`parts.py` says how a kind of member gives its forces and tangent; `bars.py`, `rods.py` and `links.py` are such kinds.
`division.py` lays them out, `equilibrium.py` adds them up, and `path.py` follows one case from no load to its full load
or to its first critical point. `cases.py` makes a solution of that, and `reasons.py` puts a failure in words.
"""
