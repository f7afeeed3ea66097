"""Gaussian elimination on the hard XORs of a hybrid problem."""

from circuitsat.transform.gauss.chains import join_chains
from circuitsat.transform.gauss.elimination import Eliminator
from circuitsat.transform.gauss.system import components, split_parities

__all__ = ["Eliminator", "components", "join_chains", "split_parities"]
