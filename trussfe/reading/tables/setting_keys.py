"""The one declaration of the model's settings: their keys, and the words that some of them choose from."""

SETTINGS = {
    "format": "The version of the model format.",
    "title": "A heading for the results.",
    "type": "The kind of structure.",
    "up": "The global axis that points up.",
    "analysis": "`linear` (the default), `second-order` or `large-displacement`.",
    "shear_deformation": "If true, shapes and catalogue sections bring their shear areas.",
    "gravity": "The acceleration that turns weights into masses.",
    "missing_mass": "A mass that the model cannot represent; with it, frequencies are refused.",
    "symbols": "Positive symbols that values may use, and that exact answers are given in.",
}
# The settings that have keys of their own, as in `units.length`. The first kind may also be given as its `name` alone.
NAMED_GROUPS = ("project", "load_code", "steel_code")
GROUPS = (*NAMED_GROUPS, "units", "defaults", "masses")
LOAD_CODE_KEYS = ("name", "sway", "equation", "gamma_G", "gamma_Q", "xi")
TYPES = ("truss", "beam", "frame")
CHOICES = {
    "type": TYPES,
    "up": ("x", "y", "z"),
    "analysis": ("linear", "second-order", "large-displacement"),
    "shear_deformation": ("true", "false"),
}
UNIT_KEYS = ("length", "force", "area", "inertia", "modulus", "stress", "moment", "displacement", "rotation")
