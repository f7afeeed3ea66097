"""ISCAS .bench netlists."""
