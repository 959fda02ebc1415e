"""Makes the combinations that a design code asks for, as ordinary rows. Each code is a table in a file of its own."""
