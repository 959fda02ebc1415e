"""A worked solution for programs: as JSON or CSV, or as Matrix Market files."""
