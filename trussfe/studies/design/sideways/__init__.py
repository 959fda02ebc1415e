"""What `bracing` and `lateral` are made of: all that lies out of a member's plane of bending.

`points` numbers the places along the chains, `stated` puts the model's restraints there, and `joint_holds` and
`space_holds` find what the joints hold. `sections` samples the sections, `mesh` gives each span its shape functions,
`stacks` holds the spans' stiffness, and `work` finds their critical factors.

A chain has one frame, that of its first member. `plus` and `minus` are the flanges on the two sides of its local y.
"""
