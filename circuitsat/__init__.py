"""A circuit-level SAT solver, bounded model checker and preprocessing pipeline."""
