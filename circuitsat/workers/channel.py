"""Length-prefixed messages over a socket pair between a pool and one of its workers."""

from __future__ import annotations

import os
import pickle
from collections.abc import Sequence
from typing import cast

from circuitsat.workers.pool import Waiting

_HEADER = 8
_CHUNK = 1 << 20


class Channel:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._buffer = bytearray()

    def fileno(self) -> int:
        return self._descriptor

    def close(self) -> None:
        os.close(self._descriptor)

    def send(self, message: object) -> None:
        body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        rest = memoryview(len(body).to_bytes(_HEADER, "little") + body)
        while rest:
            rest = rest[os.write(self._descriptor, rest) :]

    def fill(self) -> None:
        """Read once; this blocks unless data is waiting. Raises ``EOFError`` at the end."""
        try:
            data = os.read(self._descriptor, _CHUNK)
        except ConnectionError:
            data = b""
        if not data:
            raise EOFError
        self._buffer += data

    def take(self) -> object:
        """The next message if all of it has arrived, else ``None``."""
        end = _HEADER + int.from_bytes(self._buffer[:_HEADER], "little")
        if len(self._buffer) < end:
            return None
        message = pickle.loads(self._buffer[_HEADER:end])
        del self._buffer[:end]
        return message

    def receive(self) -> object:
        while (message := self.take()) is None:
            self.fill()
        return message

    def news(self) -> Sequence[object]:
        self.send(Waiting())
        return cast(Sequence[object], self.receive())
