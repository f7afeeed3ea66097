"""Local search over the minterms of blocks, for the engines ``cmcf`` and ``gforce``."""
