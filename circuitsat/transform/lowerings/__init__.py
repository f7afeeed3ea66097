"""The ways from a ``Source`` to each representation that an engine may ask for."""
