"""Rigid-plastic collapse: the factor on the loads at which yielding makes a mechanism. Buckling is in `critical`.

`forces` finds a state that nowhere passes the `strengths`, and `mechanism` a movement that goes with it.
`limit_load` joins the two, and checks the one against the other.
"""
