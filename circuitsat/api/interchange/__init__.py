"""``to_aiger``, ``to_pyeda`` and ``to_pysat``: a problem as another library's object."""
