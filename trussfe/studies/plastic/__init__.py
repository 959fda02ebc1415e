"""The rigid-plastic collapse of a model's cases, and the warnings on what that theory leaves out."""
