"""A building by its storeys: their drifts, shears and stability coefficients."""
