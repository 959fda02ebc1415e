"""Shares out an area of a plane among the line segments that carry it.

`network` finds the panels between the segments, and `trapezoids` cuts up the covered area. `one_way` and `two_way` are
the two rules, and `sharing` says what a rule gives. `nearest` finds the part of a panel that is nearest to each side.
"""
