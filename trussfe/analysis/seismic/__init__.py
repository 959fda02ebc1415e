"""Response spectrum analysis: the modes that an earthquake excites, and their inertia forces as ordinary loads."""
