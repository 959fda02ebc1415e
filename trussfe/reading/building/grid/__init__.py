"""Turns a grid, and the rows of members that run along it, into ordinary rows of nodes and members."""
