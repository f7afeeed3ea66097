"""Recovers the gates, parities and at-most-one groups that a CNF encodes."""

from circuitsat.transform.recover.gates import Recovery, recover, recover_circuit
from circuitsat.transform.recover.groups import Groups, find_at_most_ones, find_xors

__all__ = ["Groups", "Recovery", "find_at_most_ones", "find_xors", "recover", "recover_circuit"]
