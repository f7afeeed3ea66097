"""Engine ``pxsat``: local search on clauses with partition crossover, for SAT and MaxSAT."""
