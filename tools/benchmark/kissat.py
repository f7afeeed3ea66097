"""Kissat 4 from python-sat as a command: ``python kissat.py FILE.cnf``.

It imports nothing else and spends little outside Kissat, so that its time is a fair peer's.
The file is plain DIMACS with comments before the header only, as ``{cnf}`` gives it.
"""

import sys
from collections.abc import Iterator
from io import BufferedReader

import pysolvers

CHUNK_BYTES = 1 << 20


def clauses(stream: BufferedReader) -> Iterator[list[int]]:
    """The clauses that follow the header."""
    numbers: list[int] = []
    while chunk := stream.read(CHUNK_BYTES) + stream.readline():
        numbers += map(int, chunk.split())
        start = 0
        for _ in range(numbers.count(0)):
            end = numbers.index(0, start)
            yield numbers[start:end]
            start = end + 1
        del numbers[:start]


def main(path: str) -> int:
    solver, add = pysolvers.kissat404_new(), pysolvers.kissat404_add_cl
    with open(path, "rb") as stream:
        num_variables = int(next(line for line in stream if line.startswith(b"p")).split()[2])
        for clause in clauses(stream):
            add(solver, clause)
    if not pysolvers.kissat404_solve(solver, 0):
        print("s UNSATISFIABLE")
        return 20
    model: list[int] = pysolvers.kissat404_model(solver) or []
    model += range(-len(model) - 1, -num_variables - 1, -1)
    print("s SATISFIABLE\nv", " ".join(map(str, [*model, 0])))
    return 10


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
