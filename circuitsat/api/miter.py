"""``circuitsat.miter``."""

from __future__ import annotations

from typing import get_args

from circuitsat.api.load import Loadable, load
from circuitsat.model.instance import Instance
from circuitsat.support.options import unknown
from circuitsat.transform.sequential.miter import miter as joined
from circuitsat.transform.sequential.pairing import Pairing


def miter(left: Loadable, right: Loadable, *, by: Pairing = "auto") -> Instance:
    """The difference of two circuits, for ``solve``: ``unsat`` means that they are equivalent.

    It has a property for each output of ``left``. Ports pair up ``by`` name or order; ``auto``
    takes names if both have the same. ``premises`` of the result lists what is taken for granted.

    >>> from circuitsat import solve
    >>> solve(miter(b"aag 1 1 0 1 0\\n2\\n2\\n", b"aag 2 1 0 1 1\\n2\\n4\\n4 2 2\\n")).status.value
    'unsat'
    """
    if by not in get_args(Pairing):
        raise unknown("pairing", str(by), get_args(Pairing))
    return joined(load(left), load(right), by)
