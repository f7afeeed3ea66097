"""SAT sweeping: simulation proposes equivalences, proofs merge them, counterexamples refine."""
