"""NASTRAN decks of rods and beams.

`cards` splits the text, and `bulk` and `control` sort it. `contents` works out the structure and its loads from them,
and `deck` writes those as rows. A card's fields and a grid's components are both counted from 0.

What is not used must be on a list of what is harmless, and `unused` then names it. All else is refused.
"""
