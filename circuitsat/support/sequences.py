"""Sequences that schedule restarts and trials."""


def luby(position: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ..., from position 1."""
    while position & (position + 1):
        position -= (1 << position.bit_length() - 1) - 1
    return (position + 1) // 2


def evenly_spread(position: int) -> float:
    """A number in [0, 1). Multiples of the golden ratio leave no large gap, wherever they stop."""
    return position * (5**0.5 - 1) / 2 % 1
