"""A solution as users read it: arrays, diagrams, tables, envelopes over cases, and signed peaks.

It may import `analysis` and all below that. It checks no limit and formats no page: `studies` and `output` do.
"""
