"""The kernels' random number generator."""

import cython


@cython.final
@cython.cclass
class Random:
    def __init__(self, seed: object) -> None:
        self.state = hash(seed) & 0xFFFF_FFFF_FFFF_FFFF
        self.state = self.word()  # type: ignore[attr-defined]
