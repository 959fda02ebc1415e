"""From the bytes of one file to raw tables: each format is one module or folder, and one entry in `registry`.

`file` and `text` are what a format is given, and `contents` is what it may offer to `read`.
"""
