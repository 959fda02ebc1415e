"""Gathers a model's raw tables from all its sources: files, folders, dicts, and the parts that `read` lists.

`proposals` works the other way: it says what parts a draft should list.
"""
