"""The one model of a document, and the writers that set it as text, Markdown, HTML or LaTeX.

A command yields the `blocks` of its page, and `formats` finds the writer. Nothing here knows what a page is about, and
nothing here imports another folder of `output`.
"""
