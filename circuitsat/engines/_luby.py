"""Luby's restart sequence."""


def luby(position: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ..., from position 1."""
    while position & (position + 1):
        position -= (1 << position.bit_length() - 1) - 1
    return (position + 1) // 2
