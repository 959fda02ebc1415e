"""Loads on surfaces. A model that has none imports nothing from here.

`planes` finds the planes and the carriers that a row names, and `carrying` shares each plane out by the row's rule.
`placing` puts the shares on members and nodes, `rows` makes ordinary loads of them, and `wheels` follows a vehicle.
"""
