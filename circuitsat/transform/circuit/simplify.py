"""Circuit simplification: the order in which the rewriter's passes run."""

from circuitsat.model.circuit import Circuit
from circuitsat.transform.circuit.rewriter import Rewriter
from circuitsat.transform.view import View

# A round can expose new implications, but each copies the whole circuit.
_PROPAGATION_ROUNDS = 4


def simplify(circuit: Circuit) -> View[Circuit]:
    """An equisatisfiable normal circuit in which every node feeds a constraint.

    Selectors are found first, while constants have not broken up the ANDs that spell them. ANDs
    are collapsed last, when the fewest of them have a second user.
    """
    rewriter = Rewriter(circuit)
    rewriter.hash()
    rewriter.find_selectors()
    for _ in range(_PROPAGATION_ROUNDS):
        if not rewriter.propagate_constraints():
            break
    rewriter.prune()
    rewriter.collapse_ands()
    rewriter.prune()
    return rewriter.view()
