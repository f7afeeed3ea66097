"""The transforms of a combinational circuit."""
