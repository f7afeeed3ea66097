"""The engines, one folder each and named in ``table``, and the searches that they share."""
