"""Engine ``ic3``: proves a design safe with an inductive invariant, or finds a counterexample."""
