"""Finds the tables in a grid of cells, and what their headers and titles mean. It knows no file format.

`spans` and `grid` store the cells. `finder` reads a grid by guessing its layout, and `blocks` cuts one up for a draft.
"""
