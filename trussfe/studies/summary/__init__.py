"""What an engineer reads first: the governing forces, the totals of the loads, and what was not checked."""
