"""Finds what can be abstracted. A costly operator is a read-only table of its operands."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from circuitsat.model.words.netlist import Op, Words
from circuitsat.transform.words.blaster import num_rows

# Anything less is simply expanded: the bits of a memory, and the product of the operands' widths.
_LEAST_BITS, _LEAST_AREA = 256, 100
_MOST_PORTS = 32
_COSTLY = Op.MUL, Op.UDIV, Op.UREM


class Table(NamedTuple):
    ports: tuple[int, ...]
    """The cells that read it."""
    state: int | None = None
    """Of a memory."""
    start: int | None = None
    """The leaf that gives it the starting words which its ``init`` leaves open."""
    bits: int = 0


def tables_of(words: Words) -> list[Table]:
    """None that an initial value reads, since its abstraction could make that rest on itself."""
    early = set(words.cone(words.init.values()))
    found = (*_memories(words), *_operators(words))
    return [t for t in found if len(t.ports) <= _MOST_PORTS and early.isdisjoint(t.ports)]


def _memories(words: Words) -> Iterator[Table]:
    """Those that are never compared, copied, or chosen among."""
    cells, leaves = words.cells, dict[int, frozenset[int]]()
    ports, mixed = defaultdict[int, list[int]](list), set[int]()
    for node, cell in enumerate(cells):
        if cell.address_bits or cell.op is Op.READ or cell.op is Op.EQ:
            below = frozenset().union(*(leaves.get(arg, ()) for arg in cell.args))
            if len(below) > 1 or cell.op is Op.EQ:
                mixed |= below
            if cell.address_bits:
                leaves[node] = below if cell.args else frozenset((node,))
            for leaf in below if cell.op is Op.READ else ():
                ports[leaf].append(node)
    steps = *words.init.items(), *words.next.items()
    copies = Counter(leaf for to, node in steps for leaf in leaves.get(node, ()) if leaf != to)
    for state in leaves.keys() & words.next.keys() - mixed - copies.keys():
        start = min(leaves[words.init.get(state, state)], default=state)
        is_shared = start in mixed or start in words.init or ports[start] or copies[start] > 1
        bits = cells[state].width * num_rows(cells[state])
        is_alone = leaves[words.next[state]] <= {state} and not (start != state and is_shared)
        if is_alone and bits >= _LEAST_BITS and cells[start].op is Op.STATE:
            yield Table(tuple(ports[state]), state, start, bits)


def _operators(words: Words) -> Iterator[Table]:
    cells, ports = words.cells, defaultdict[tuple[Op, int], list[int]](list)

    def size(node: int) -> int:
        """Without what only extends it."""
        parts = cells[node].args if cells[node].op is Op.CONCAT else (node,)
        return sum(cells[n].width for n in parts if cells[n].op not in (Op.CONST, Op.REPEAT))

    for node, (op, width, args, _, _) in enumerate(cells):
        if op in _COSTLY and size(args[0]) * size(args[1]) >= _LEAST_AREA:
            ports[op, width].append(node)
    return (Table(tuple(nodes)) for nodes in ports.values())


def rigid_nodes(words: Words) -> list[int]:
    """Values that a run chooses once and for all, as far as something that changes uses them."""
    cells, known, used = words.cells, set[int](), set[int]()
    for node, cell in enumerate(cells):
        is_held = words.next.get(node) == node and node not in words.init
        if cell.address_bits or not known.issuperset(cell.args):
            used.update(known.intersection(cell.args))
        elif cell.args or is_held or cell.op is Op.CONST:
            known.add(node)
    return sorted(node for node in used if cells[node].op is not Op.CONST)
