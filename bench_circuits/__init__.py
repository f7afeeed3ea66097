"""Example designs, and a generator of bounded deadlock checks."""
