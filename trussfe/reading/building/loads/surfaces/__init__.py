"""Loads on surfaces. A model that has none imports nothing from here.

`points` and `planes` read what a row names, and `carrying` finds each plane's carriers and applies the row's rule.
`placing` puts the shares on members and nodes, `rows` makes ordinary loads of them, and `wheels` follows a vehicle.
"""
