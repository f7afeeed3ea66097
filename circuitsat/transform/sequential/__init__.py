"""The transforms of a design with latches."""
