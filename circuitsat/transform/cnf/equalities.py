"""Makes a question about many equal signals local, by merging them."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import IntArray, follow, ints
from circuitsat.model.circuit import Circuit, Kind
from circuitsat.transform.circuit.extend import Extension


def merged(circuit: Circuit, literals: IntArray) -> tuple[Circuit, IntArray, IntArray]:
    """Adds a copy in which, if one of the literals says that two nodes are equal, the earlier node
    stands in for the later. Returns the circuit, the claims, and what each node is read as.

    The claims all hold exactly if the literals do: up to the first node that differs from its
    stand-in, the copy has the values of the original. If they hold, it has them everywhere.
    """
    nodes, aliases = literals >> 1, circuit.own_literals
    is_pair = (circuit.kinds[nodes] == Kind.XOR) & (np.diff(circuit.starts)[nodes] == 2)
    if not is_pair.any():
        return circuit, literals, aliases
    first = circuit.starts[nodes[is_pair]]
    pairs = np.sort([circuit.fanins[first], circuit.fanins[first + 1]], axis=0)
    aliases[nodes[~is_pair & (nodes > 0)]] = ~literals[~is_pair & (nodes > 0)] & 1
    aliases[pairs[1] >> 1] = pairs[0] ^ (pairs[1] ^ ~literals[is_pair]) & 1
    while not np.array_equal(aliases, further := follow(aliases, aliases)):
        aliases = further
    more, replaced = Extension(circuit), np.flatnonzero(aliases != circuit.own_literals)
    own = more.copy(circuit, circuit.inputs, 2 * circuit.inputs, aliases)
    read = follow(own, aliases)
    equal = more.columns(Kind.XOR, own[replaced], read[replaced]) ^ 1
    return more.finish(()), ints(np.append(equal, follow(read, literals))), read
