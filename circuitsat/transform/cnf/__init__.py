"""From circuits to clauses, and the transforms of clauses."""
