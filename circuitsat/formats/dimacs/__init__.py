"""DIMACS CNF, both forms of WCNF, and their hybrid lines."""
