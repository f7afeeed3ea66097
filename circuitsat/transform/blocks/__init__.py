"""From clauses to blocks of minterms, and what propagation over them learns."""

from circuitsat.transform.blocks.reduction import blocks_of, equal_literals, reduce_problem
from circuitsat.transform.blocks.steps import PARTITIONS, cluster, partition, propagate

__all__ = [
    "PARTITIONS",
    "blocks_of",
    "cluster",
    "equal_literals",
    "partition",
    "propagate",
    "reduce_problem",
]
