"""ANSI/AISC 360-22, by LRFD or by ASD. Its formulas hold in any consistent units.

As in the code, x is the major axis here and y the minor one.
"""
