"""Arrays, factorisation, iteration, null spaces, piecewise polynomials, exact numbers and memory.

It knows no structures. It may import `errors`, `progress`, and the names of arrays from `model`.
"""
