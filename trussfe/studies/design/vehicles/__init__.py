"""A moving case checked in real states, with its vehicle standing at one position after another.

`choice` says which members are worth it, `placed` gives the forces, and `search` finds the worst positions.
"""
