"""A weighted problem as a circuit whose inputs are the only variables."""
