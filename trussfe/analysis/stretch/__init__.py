"""What first- and second-order theory both leave out: a member that slopes draws its two ends together.

That stretch is half the integral of the slope squared. It decides how a shallow arch snaps through, how a cable
carries its load, and what a beam does between ends that are held. It is worked out here only to warn of it.
"""
