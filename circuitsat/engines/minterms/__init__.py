"""The engines that work on blocks of minterms: ``cmcf``, ``gforce`` and ``propagate``."""
