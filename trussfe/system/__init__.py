"""A model assembled as q = k (B u - v0) and Bt q = f, with its hinges, supports and diaphragms.

It may import `elements`, `numerics` and `model`. It asks `elements` how members behave, and solves nothing.
"""
