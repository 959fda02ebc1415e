"""The design codes for steel, each in a folder of its own that follows its clauses.

A code knows no structures. It takes a `Demand`, which describes points of members, and gives `Check`s.
"""
