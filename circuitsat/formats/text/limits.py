"""The largest input that the readers accept. Each limit is tested before memory is claimed."""

MAX_BYTES = 2**32 - 2**28
"""The size of a file, decompressed. A literal takes two bytes or more, so that 31 bits count
all literals, the implied ones included."""
MAX_EXPANSION = 500
"""How many times larger than its archive a file of over ``FREE_EXPANSION_BYTES`` may be."""
FREE_EXPANSION_BYTES = 2**28
MAX_VARIABLES = 2**28 - 1
"""The largest variable, and the most inputs, latches and gates of a circuit together."""
MAX_IMPLIED = 2**24
"""The most items that take no room in the file: the inputs of binary AIGER, the literals of all
DIMACS ``g`` lines, and the variables by which a formula exceeds the number of its literals."""
MAX_WIDTH = 2**22
"""The most bits of one word."""
MAX_DIGITS = 4000
"""The longest integer. Python converts up to 4,300 digits, which leaves room for sums."""


def sparseness_fault(variables: int, literals: int) -> str | None:
    """Every stage keeps arrays by variable, so unused ones would cost what no size foretells."""
    if variables - literals <= MAX_IMPLIED:
        return None
    unused = f"more than the limit of {MAX_IMPLIED} are unused"
    return f"the variables go up to {variables}, so {unused}; number them consecutively"
