"""Files for other programs: results as JSON, a workbook, VTU or JUnit XML, and the model in another format.

`registry` lists the formats. Each exporter states which features of a model it supports.
"""
