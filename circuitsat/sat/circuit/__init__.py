"""Our own CDCL solver, for many small queries on one circuit.

Each of these classes builds on the one before: ``clauses``, ``propagation``, ``learning``,
``justification``, ``database`` and ``solver``. ``gates`` is the circuit, and ``order`` ranks its
variables.
"""
