"""What `flexural` and `sway` are made of: buckling by bending, in the structure as a whole.

`struts` lists the segments between holds, and `storeys` the columns that a sway tilts. `frame_modes` finds the
buckling modes, and `shares` gives each strut the critical force of the modes that it takes part in.
"""
