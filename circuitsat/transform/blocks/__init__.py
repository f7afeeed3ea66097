"""From clauses to blocks of minterms, and what propagation over them learns."""
