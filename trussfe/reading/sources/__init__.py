"""Gathers a model's raw tables from all its sources: files, folders, dicts, and the parts that `read` lists."""
