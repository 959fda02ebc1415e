"""EN 1993-1-1:2005 with its amendments, and the parts of EN 1993-1-5 that slender plates need.

It works in N and mm. As in the code, y is the major axis here and z the minor one, and λ is the relative slenderness.
"""
