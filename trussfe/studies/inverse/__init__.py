"""Inverse problems: the values of parameters at which results meet their targets.

`unknowns.py` and `targets.py` read the question, `trials.py` solves the model for one value after another, and
`search.py` finds the answer. `shortfall.py` says why there is none, and `closed_form.py` turns one into a formula.
"""
