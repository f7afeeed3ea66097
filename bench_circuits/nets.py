"""Families of 1-safe Petri nets: no reachable marking has two tokens on one place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise


@dataclass(frozen=True)
class Transition:
    name: str
    takes: tuple[str, ...]
    gives: tuple[str, ...]


@dataclass
class Net:
    marked: list[str] = field(default_factory=list)
    """The places that hold a token at the start."""
    transitions: list[Transition] = field(default_factory=list)

    def add(self, name: str, takes: str, gives: str) -> None:
        """Add a transition between places, whose names are separated by spaces."""
        self.transitions.append(Transition(name, tuple(takes.split()), tuple(gives.split())))

    @property
    def places(self) -> list[str]:
        touched = [place for each in self.transitions for place in each.takes + each.gives]
        return list(dict.fromkeys(self.marked + touched))


def philosophers(size: int, *, ordered: bool = False) -> Net:
    """Each philosopher takes the left fork, then the right. They starve if all hold one fork."""
    net = Net()
    for i in range(size):
        forks = [i, (i + 1) % size]
        first, second = sorted(forks) if ordered else forks
        net.marked += [f"thinking{i}", f"fork{i}"]
        net.add(f"sit{i}", f"thinking{i}", f"hungry{i}")
        net.add(f"take_first{i}", f"hungry{i} fork{first}", f"waiting{i}")
        net.add(f"take_second{i}", f"waiting{i} fork{second}", f"eating{i}")
        net.add(f"leave{i}", f"eating{i}", f"thinking{i} fork{first} fork{second}")
    return net


def ordered_philosophers(size: int) -> Net:
    """Each philosopher takes the fork with the lower number first, so there is no deadlock."""
    return philosophers(size, ordered=True)


def ring(size: int) -> Net:
    """Store-and-forward routers, each sending packets to the next but one.

    A router has one input and one output buffer. The ring jams when every buffer is full and no
    packet has arrived.
    """
    net = Net()
    for i in range(size):
        j = (i + 1) % size
        net.marked += [f"in_free{i}", f"out_free{i}"]
        net.add(f"inject{i}", f"out_free{i}", f"out_far{i}")
        net.add(f"send_far{i}", f"out_far{i} in_free{j}", f"out_free{i} in_transit{j}")
        net.add(f"forward{i}", f"in_transit{i} out_free{i}", f"in_free{i} out_near{i}")
        net.add(f"send_near{i}", f"out_near{i} in_free{j}", f"out_free{i} in_arrived{j}")
        net.add(f"deliver{i}", f"in_arrived{i}", f"in_free{i}")
    return net


def pipes(size: int) -> Net:
    """A client and a server, joined by two pipes of ``size`` cells, with blocking writes.

    Both block for good if the client writes too many requests before it reads a reply. Unlike
    the other families' deadlocks, this one takes more steps as the size grows.
    """
    net = Net(["client_idle", "server_idle"])
    for pipe in ("request", "reply"):
        net.marked += [f"{pipe}_free{i}" for i in range(size)]
        for i, j in pairwise(range(size)):
            net.add(f"move_{pipe}{i}", f"{pipe}{i} {pipe}_free{j}", f"{pipe}_free{i} {pipe}{j}")
    last = size - 1
    net.add("ask", "client_idle", "client_writing")
    net.add("write_request", "client_writing request_free0", "client_idle request0")
    net.add("read_request", f"server_idle request{last}", f"server_writing request_free{last}")
    net.add("write_reply", "server_writing reply_free0", "server_idle reply0")
    net.add("read_reply", f"client_idle reply{last}", f"client_idle reply_free{last}")
    return net


FAMILIES: dict[str, Callable[[int], Net]] = {
    "philosophers": philosophers,
    "ordered-philosophers": ordered_philosophers,
    "ring": ring,
    "pipes": pipes,
}
