"""From a system to a verified solution, or to the reason why there is none. `static.py` is the way in for `solve`.

It may import `system`, `elements`, `numerics` and `model`. It reads no file and prints nothing.
"""
