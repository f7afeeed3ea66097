"""Worker processes: starting them, talking to them and ending them.

A worker is forked where that is safe, which costs a few milliseconds. Otherwise it is a fresh
interpreter that runs this module. Neither way imports the caller's script, so a script needs no
``__main__`` guard.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import pickle
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import NoReturn, cast

from circuitsat.workers.pool import Done, Waiting

Call = tuple[Callable[..., object], tuple[object, ...]]
_HEADER, _CHUNK = 8, 1 << 20
_PR_SET_PDEATHSIG = 1
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[3:]; from circuitsat.workers.processes import serve; "
    "serve(int(sys.argv[1]), int(sys.argv[2]))"
)
# The calling process alone reacts to these, although a terminal sends them to every process.
_DEFERRED = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Channel:
    """Length-prefixed messages over a socket pair between a pool and one of its workers."""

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


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1 and "jax" not in sys.modules


def _abort_on_index_error(unraisable: sys.UnraisableHookArgs) -> None:
    """A hot method of a checked kernel cannot raise, and would go on after a bad index."""
    sys.__unraisablehook__(unraisable)
    if issubclass(unraisable.exc_type, IndexError):
        os._exit(1)


def serve(descriptor: int, parent: int, call: Call | None = None) -> NoReturn:
    """The life of a worker. On Linux the kernel kills it when its parent dies."""
    code = 1
    try:
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            # Standard output is the answer's alone, whatever a library may print.
            os.dup2(os.open(os.devnull, os.O_RDWR), 1)
            sys.unraisablehook = _abort_on_index_error
            channel = Channel(descriptor)
            task, arguments = call or cast(Call, channel.receive())
            channel.send(Done(task(*arguments, channel)))
            code = 0
    finally:
        os._exit(code)


class Worker:
    """A pool's handle on one worker process."""

    def __init__(self) -> None:
        self.pid = 0
        self.started = time.monotonic()
        ours, self._theirs = (end.detach() for end in socket.socketpair())
        self.channel = Channel(ours)
        self._open = True

    def start(self, task: Callable[..., object], *arguments: object) -> None:
        """Call ``task(*arguments, channel)`` in the new process.

        The signal mask is inherited, and keeps the worker from ever seeing the deferred signals.
        """
        parent, forked = os.getpid(), _can_fork()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _DEFERRED)
        try:
            self.pid = os.fork() if forked else self._spawn(parent)
            if self.pid == 0:
                self.channel.close()
                serve(self._theirs, parent, (task, arguments))
        finally:
            os.close(self._theirs)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if not forked:
            self.send((task, arguments))

    def _spawn(self, parent: int) -> int:
        inherited = self._theirs + 1
        arguments = [sys.executable, "-c", _BOOTSTRAP, str(inherited), str(parent), *sys.path]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        actions = [(os.POSIX_SPAWN_DUP2, self._theirs, inherited)]
        return os.posix_spawn(sys.executable, arguments, environment, file_actions=actions)

    def send(self, message: object) -> None:
        """If the worker has died, the next read shows it."""
        with contextlib.suppress(ConnectionError):
            self.channel.send(message)

    def kill(self) -> None:
        if self.pid:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def end(self) -> str:
        """Kill and reap it, close its channel, and say how it ended."""
        self.kill()
        code = 0
        if self.pid:
            with contextlib.suppress(ChildProcessError):
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.pid = 0
        if self._open:
            self._open = False
            self.channel.close()
        return f"killed by {signal.Signals(-code).name}" if code < 0 else f"exit code {code}"
