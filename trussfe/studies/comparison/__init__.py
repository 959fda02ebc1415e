"""What a change does: two models or saved runs, side by side."""
