"""A solution taken apart into the textbook's matrices and steps.

The textbook's formulas are those of prismatic members. `linear_version.WORKING` states what they can be used with.
"""
