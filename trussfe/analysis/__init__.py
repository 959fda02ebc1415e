"""From a model to verified results, or to the reason why there are none."""
