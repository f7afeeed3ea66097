"""A list of the ways in which groups of clauses define variables."""

import cython
from cython.cimports.circuitsat.support.vector import IntVector


@cython.final
@cython.cclass
class Definitions:
    """Definition ``d`` gives literal ``outputs[d]`` as a function of some input variables.

    Each of its clauses holds the output's variable. Unless it is a parity, the function is the
    conjunction of what remains of the clauses that hold the negated output. To add one, push onto
    ``inputs`` (literals) and ``clauses``, then ``commit`` or ``discard``.
    """

    def __init__(self) -> None:
        self.outputs, self.is_parity = IntVector(), IntVector()
        self.input_starts, self.inputs = IntVector.of([0]), IntVector()
        self.clause_starts, self.clauses = IntVector.of([0]), IntVector()

    def commit(self, output: cython.int, parity: cython.bint) -> cython.int:
        self.outputs.push(output)
        self.is_parity.push(parity)
        self.input_starts.push(self.inputs.size)
        self.clause_starts.push(self.clauses.size)
        return self.outputs.size - 1

    def discard(self) -> cython.void:
        self.inputs.size = self.input_starts.last()
        self.clauses.size = self.clause_starts.last()
