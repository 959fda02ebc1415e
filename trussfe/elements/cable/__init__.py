"""The elastic catenary. `pieces` has its closed forms, `catenary` finds its tension, and `loading` reads its loads."""
