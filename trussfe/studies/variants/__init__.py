"""Many variants of one model, for `solve_many`: what they are given, how the model follows it, and their solving."""
