"""Steel design: from the results of an analysis to the demands that a code checks, and from its checks to a verdict.

`study` has the steps. Members are cut into `parts`. For each block of `states`, a `survey` reads the forces at the
stations of every part. With the ways in which the parts can buckle, that makes the `demands`. `tally` keeps the worst.
"""
