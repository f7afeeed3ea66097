"""For each stuck-at fault of a .bench circuit, a test or a proof that it has none.

    python pipelines/stuck_at.py pipelines/carry.bench

Random patterns detect most faults. One Solver answers for all the others, and the faults that its
tests detect on the side are never asked about. Flip-flops are taken to be in a scan chain.
A second argument names a file for the tests.
"""

import random
import re
import sys
from collections import Counter
from functools import cache, reduce
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from operator import and_, or_, xor
from pathlib import Path

import circuitsat

# The operator of each gate, and whether its output is negated.
GATES = {"AND": (and_, 0), "OR": (or_, 0), "XOR": (xor, 0), "BUF": (or_, 0), "BUFF": (or_, 0)}
GATES |= {"NAND": (and_, 1), "NOR": (or_, 1), "XNOR": (xor, 1), "NOT": (or_, 1)}
RANDOM_PATTERNS, TESTS_A_ROUND = 4096, 64


class Netlist:
    """A fault sits on a line: an input, a gate's output, or one branch of either's fan-out."""

    def __init__(self, path):
        circuitsat.load(path, format="bench")  # It names the place of any error.
        text = re.sub("#.*", "", Path(path).read_text())
        inputs, outputs = (
            re.findall(rf"(?i){kind}PUT\s*\(\s*([^\s)]+)", text) for kind in ("IN", "OUT")
        )
        gates = {}
        for name, kind, operands in re.findall(r"([^\s=]+)\s*=\s*(\w+)\s*\((.*?)\)", text):
            if kind.upper() == "DFF":
                inputs.append(name)
                outputs.append(operands.strip())
            else:
                gates[name] = kind.upper(), re.findall(r"[^\s,]+", operands)
        uses = Counter([*outputs, *(name for _, fanins in gates.values() for name in fanins)])
        self.names, self.gates, self.inputs = inputs, [None] * len(inputs), range(len(inputs))
        line_of = {name: line for line, name in enumerate(inputs)}

        def branch(name, user):
            return (
                line_of[name]
                if uses[name] == 1
                else self.add(f"{name}>{user}", "BUF", [line_of[name]])
            )

        for name in TopologicalSorter(
            {name: fanins for name, (_, fanins) in gates.items()}
        ).static_order():
            if name in gates:
                kind, fanins = gates[name]
                line_of[name] = self.add(name, kind, [branch(fanin, name) for fanin in fanins])
        self.outputs = {branch(name, "out") for name in outputs}
        self.users = [[] for _ in self.gates]
        for line, gate in enumerate(self.gates):
            for fanin in gate[1] if gate else ():
                self.users[fanin].append(line)

    def add(self, name, kind, fanins):
        self.names.append(name)
        self.gates.append((GATES[kind], fanins))
        return len(self.gates) - 1

    def evaluate(self, line, values, true):
        """On Python integers with one bit a pattern, and on a Builder's signals alike."""
        (operator, negated), fanins = self.gates[line]
        value = reduce(operator, [values[fanin] for fanin in fanins])
        return value ^ true if negated else value


def detected(netlist, patterns, faults):
    """For each of the faults that some pattern detects, the number of such a pattern."""
    true, count = (1 << len(patterns)) - 1, len(netlist.gates)
    good = [int("".join(bits), 2) for bits in zip(*patterns[::-1], strict=True)]
    for line in range(len(good), count):
        good.append(netlist.evaluate(line, good, true))

    @cache
    def observed(line):
        """The patterns in which a flip of the line shows at an output."""
        values, due, seen = good.copy(), list(netlist.users[line]), true * (line in netlist.outputs)
        values[line] ^= true
        while due and seen != true:
            line = heappop(due)
            if due and due[0] == line:
                continue
            values[line] = netlist.evaluate(line, values, true)
            if change := values[line] ^ good[line]:
                seen |= change * (line in netlist.outputs)
                for user in netlist.users[line]:
                    heappush(due, user)
        return seen

    def sensitised(line):
        """Up to the next fan-out there is only one path, so no flip meets itself."""
        mask = true
        while mask and len(netlist.users[line]) == 1:
            (user,), before = netlist.users[line], good[line]
            good[line] ^= true
            mask &= netlist.evaluate(user, good, true) ^ good[user]
            good[line], line = before, user
        return mask and mask & observed(line)

    hits = {(line, stuck): (good[line] ^ true * stuck) & sensitised(line) for line, stuck in faults}
    return {fault: mask.bit_length() - 1 for fault, mask in hits.items() if mask}


def flipping_miter(netlist, sites):
    """The circuit beside a copy in which one of the sites is flipped: the one that ``at`` numbers.

    Lines that are ``active`` differ between the two, and form a path from there to an output.
    """
    miter, good, faulty = circuitsat.Builder(), [], []
    address = [miter.input(f"at{bit}") for bit in range(len(sites).bit_length())]
    active = [miter.input(f"active{line}") for line in range(len(netlist.gates))]
    for line, gate in enumerate(netlist.gates):
        good.append(netlist.evaluate(line, good, True) if gate else miter.input(f"in{line}"))
        faulty.append(netlist.evaluate(line, faulty, True) if gate else good[line])
        causes = [good[fanin] ^ faulty[fanin] for fanin in gate[1]] if gate else []
        if line in sites:
            is_here = miter.all_of(x == bool(sites[line] >> n & 1) for n, x in enumerate(address))
            faulty[line] ^= is_here
            causes.append(is_here)
            miter.name(good[line], f"good{line}")
        differs = good[line] ^ faulty[line]
        miter.constrain(~differs | miter.any_of(causes))  # Implied, but hard to find by search.
        goes_on = line in netlist.outputs or miter.any_of(active[n] for n in netlist.users[line])
        miter.constrain(~active[line] | differs & goes_on)
    return miter


def generate(netlist):
    """The tests, as a string of input values each; and the faults that have none."""
    left = {(line, stuck) for line in range(len(netlist.gates)) for stuck in (0, 1)}
    tests, redundant, width = set(), [], len(netlist.inputs)

    def keep_useful(patterns):
        found = detected(netlist, patterns, left)
        tests.update(patterns[number] for number in found.values())
        left.difference_update(found)

    bits = random.Random(0).getrandbits
    keep_useful([f"{bits(width):0{width}b}" for _ in range(RANDOM_PATTERNS)])
    sites = {line: number for number, line in enumerate(sorted({line for line, _ in left}))}
    solver, patterns = circuitsat.Solver(flipping_miter(netlist, sites)), []
    for line, stuck in sorted(left):
        if (line, stuck) in left:
            assume = {f"at{n}": sites[line] >> n & 1 for n in range(len(sites).bit_length())}
            result = solver.solve(assume | {f"good{line}": not stuck, f"active{line}": True})
            if result.status == "unsat":
                redundant.append((line, stuck))
            else:
                patterns.append("".join("01"[result.values[f"in{n}"]] for n in netlist.inputs))
        if len(patterns) == TESTS_A_ROUND:
            keep_useful(patterns)
            patterns = []
    if patterns:
        keep_useful(patterns)
    assert left == set(redundant), "simulation and the solver disagree"
    return sorted(tests), redundant


if __name__ == "__main__":
    netlist = Netlist(sys.argv[1])
    tests, redundant = generate(netlist)
    for line, stuck in redundant:
        print(f"redundant: {netlist.names[line]} stuck at {stuck}")
    print(f"{2 * len(netlist.gates)} faults: {len(redundant)} redundant; {len(tests)} tests")
    if sys.argv[2:]:
        header = " ".join(netlist.names[line] for line in netlist.inputs)
        Path(sys.argv[2]).write_text("\n".join([f"# {header}", *tests, ""]))
