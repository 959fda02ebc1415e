"""Raw tables of cells as they were typed, and the columns and settings that a model may have."""
