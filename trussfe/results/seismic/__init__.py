"""The extremes of the seismic cases, by node and member. Each is combined from its own value in every mode."""
