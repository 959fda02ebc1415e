"""Rows of B, their stiffness and span-load terms, for all members at once."""
