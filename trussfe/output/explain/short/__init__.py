"""The steps of a working as it is written by hand: only the unknowns, and a line for each sum."""
