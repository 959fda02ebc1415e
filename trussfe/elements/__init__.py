"""How members behave, for all of them at once: their stiffness, fixed-end forces, strains, stresses and shapes.

`element.py` is the interface, and `prismatic.py` has the closed forms. No other folder knows how a member's section
changes along it. It may import `numerics` and `model`.
"""
