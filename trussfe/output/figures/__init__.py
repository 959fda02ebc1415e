"""Figures of a model and its results. Views draw on a `Canvas`, in points; `layout` hands those to matplotlib."""

VIEWS = ("model", "forces", "axial", "shear", "moment", "torsion", "deflected", "mechanism")
FORMATS = ("svg", "png", "pdf")
