"""Local search on clauses with partition crossover (PXSAT), for SAT and MaxSAT."""
