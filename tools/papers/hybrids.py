"""The constructions of FourierSAT and FastFourierSAT, as the text that a user would give."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

# Branching is cut short, so a cover may be a little larger than the least.
_COVER_NODES = 200


class Problem(NamedTuple):
    text: bytes
    tolerance: int | None = None


def _line(head: str, literals: Iterable[int]) -> str:
    return " ".join(map(str, [head, *literals, 0])).strip()


def _text(variables: int, lines: list[str], kind: str = "cnf") -> bytes:
    return "\n".join([f"p {kind} {variables} {len(lines)}", *lines, ""]).encode()


def random_literals(random: Random, variables: int, count: int) -> list[int]:
    return [random.choice((v, -v)) for v in random.sample(range(1, variables + 1), count)]


def _at_most(count: int, variables: int) -> str:
    return _line(f"d {variables - count}", range(-variables, 0))


def vertex_cover(vertices: int, seed: int) -> Problem:
    """A random cubic graph, and a cover within a tenth of the best that HiGHS finds."""
    graph = nx.random_regular_graph(3, vertices, seed)
    edges = LinearConstraint(nx.incidence_matrix(graph).T, lb=1)
    ones, limit = np.ones(vertices), {"node_limit": _COVER_NODES}
    best = milp(ones, constraints=edges, integrality=ones, bounds=Bounds(0, 1), options=limit)
    lines = [_line("", (a + 1, b + 1)) for a, b in graph.edges]
    return Problem(_text(vertices, [*lines, _at_most(math.ceil(1.1 * round(best.fun)), vertices)]))


def parity_with_errors(bits: int, seed: int) -> Problem:
    """Twice as many samples as bits, of which a quarter are wrong."""
    random, samples = Random(seed), 2 * bits
    secret = {v for v in range(1, bits + 1) if random.getrandbits(1)}
    wrong, lines = set(random.sample(range(samples), samples // 4)), []
    for sample in range(samples):
        first, *rest = chosen = [v for v in range(1, bits + 1) if random.getrandbits(1)] or [1]
        is_odd = (len(secret.intersection(chosen)) + (sample in wrong)) % 2
        lines.append(_line("x", [first if is_odd else -first, *rest]))
    return Problem(_text(bits, lines), len(wrong))


def cnf_xor_cardinality(variables: int, seed: int) -> Problem:
    """Random 3-clauses, XORs and one global bound. The seed picks among the paper's ratios."""
    random = Random(seed)
    ratios = (1, 1.5), (0.2, 0.3), (0.1, 0.2), (0.4, 0.5)
    clauses, xors, length, most = (round(random.choice(pair) * variables) for pair in ratios)
    lines = [_line("", random_literals(random, variables, 3)) for _ in range(clauses)]
    lines += [_line("x", random_literals(random, variables, length)) for _ in range(xors)]
    return Problem(_text(variables, [*lines, _at_most(most, variables)]))


def cardinalities(variables: int, seed: int) -> Problem:
    """Each asks that half of a fifth of the variables be true, or that half be false."""
    random, length, lines = Random(seed), variables // 5, []
    for _ in range(3 * variables // 5):
        sign, chosen = random.choice((1, -1)), random.sample(range(1, variables + 1), length)
        lines.append(_line(f"d {length // 2}", (sign * v for v in chosen)))
    return Problem(_text(variables, lines))


def max_cut(vertices: int, seed: int) -> Problem:
    """Clusters of 16, and half of all edges: of weight 1 within a cluster, and 2 between them."""
    random, lines = Random(seed), []
    for a, b in itertools.combinations(range(vertices), 2):
        if random.getrandbits(1):
            lines.append(_line(f"x {1 if a // 16 == b // 16 else 2}", (a + 1, b + 1)))
    return Problem(_text(vertices, lines, "wcnf"))
