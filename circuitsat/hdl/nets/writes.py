"""What some statements have written: parts of variables, each under a condition."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from circuitsat.hdl.nets.draft import Draft
from circuitsat.model.words.builder import HIGH, LOW


class Piece(NamedTuple):
    """The bits from ``low`` to below ``high`` have ``value``, if ``when`` is true."""

    low: int
    high: int
    value: int
    when: int = HIGH

    @property
    def width(self) -> int:
        return self.high - self.low


class Pieces:
    """Disjoint and in order."""

    __slots__ = ("_draft", "items")

    def __init__(self, draft: Draft, items: Iterable[Piece] = ()) -> None:
        self._draft, self.items = draft, list(items)

    def cut(self, piece: Piece, low: int, high: int) -> Piece:
        if (low, high) == piece[:2]:
            return piece
        if piece.when == LOW:
            return Piece(low, high, -1, LOW)
        value = self._draft.slice(piece.value, low - piece.low, high - low)
        return Piece(low, high, value, piece.when)

    def _span(self, low: int, high: int) -> tuple[int, int]:
        first = bisect.bisect_left(self.items, (low,))
        first -= first > 0 and self.items[first - 1].high > low
        return first, bisect.bisect_left(self.items, (high,), first)

    def within(self, low: int, high: int) -> list[Piece]:
        """They cover all these bits. One that is never written has the value -1."""
        if len(self.items) == 1 and self.items[0][:2] == (low, high):
            return self.items[:]
        found, (first, end) = [], self._span(low, high)
        for piece in self.items[first:end]:
            if piece.low > low:
                found.append(Piece(low, piece.low, -1, LOW))
            found.append(self.cut(piece, max(low, piece.low), min(high, piece.high)))
            low = piece.high
        return [*found, Piece(low, high, -1, LOW)] if low < high else found

    def put(self, piece: Piece) -> None:
        """It comes after those that are there."""
        items, (low, high, _, when) = self.items, piece
        if when == LOW:
            return
        new = [piece] if when == HIGH else [self._after(p, piece) for p in self.within(low, high)]
        first, end = self._span(low, high)
        if first < end and items[first].low < low:
            new.insert(0, self.cut(items[first], items[first].low, low))
        if first < end and items[end - 1].high > high:
            new.append(self.cut(items[end - 1], high, items[end - 1].high))
        items[first:end] = new

    def _after(self, old: Piece, piece: Piece) -> Piece:
        draft, new = self._draft, self.cut(piece, old.low, old.high)
        if old.when == LOW:
            return new
        value = draft.ite(new.when, new.value, old.value)
        return old._replace(value=value, when=draft.either(new.when, old.when))

    def over(self, base: int, low: int = 0) -> int:
        """``base`` has the bits from ``low`` on. It is changed where they are written."""
        draft, parts = self._draft, []
        for piece in self.within(low, low + draft.width(base)):
            old = LOW if piece.when == HIGH else draft.slice(base, piece.low - low, piece.width)
            parts.append(draft.ite(piece.when, piece.value, old))
        return draft.concat(parts)

    def mapped(self, node_of: Callable[[int], int]) -> Pieces:
        moved = (Piece(p.low, p.high, node_of(p.value), node_of(p.when)) for p in self.items)
        return Pieces(self._draft, moved)

    def under(self, condition: int) -> Pieces:
        gated = (p._replace(when=self._draft.both(condition, p.when)) for p in self.items)
        return Pieces(self._draft, (piece for piece in gated if piece.when != LOW))


class Store(NamedTuple):
    """A write to one word of a memory."""

    address: int
    pieces: Pieces


class Layer:
    """A key is a variable, or stands for its nonblocking assignments."""

    __slots__ = ("_draft", "stores", "vectors")

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.vectors: dict[Hashable, Pieces] = {}
        self.stores: dict[Hashable, list[Store]] = {}

    def put(self, key: Hashable, piece: Piece) -> None:
        if key not in self.vectors:
            self.vectors[key] = Pieces(self._draft)
        self.vectors[key].put(piece)

    def store(self, key: Hashable, address: int, pieces: Iterable[Piece]) -> None:
        stores = self.stores.setdefault(key, [])
        if not stores or stores[-1].address != address:
            stores.append(Store(address, Pieces(self._draft)))
        for piece in pieces:
            stores[-1].pieces.put(piece)

    def absorb(self, later: Layer) -> None:
        for key, pieces in later.vectors.items():
            for piece in pieces.items:
                self.put(key, piece)
        for key, stores in later.stores.items():
            for address, pieces in stores:
                self.store(key, address, pieces.items)


def first_of(draft: Draft, arms: Sequence[tuple[int, Layer]]) -> Layer:
    """The writes of the first arm whose condition is true, or else of the last arm.

    Halving keeps the cost low when many arms write to different places.
    """
    if len(arms) == 1:
        return arms[0][1]
    early, late = arms[: len(arms) // 2], arms[len(arms) // 2 :]
    condition, merged = draft.any_of([when for when, _ in early]), Layer(draft)
    then, otherwise, nothing = first_of(draft, early), first_of(draft, late), Pieces(draft)
    for key in then.vectors | otherwise.vectors:
        sides = then.vectors.get(key, nothing), otherwise.vectors.get(key, nothing)
        merged.vectors[key] = Pieces(draft, _chosen(draft, condition, *sides))
    for when, side in ((condition, then), (draft.invert(condition), otherwise)):
        for key, stores in side.stores.items():
            for address, pieces in stores:
                merged.store(key, address, pieces.under(when).items)
    return merged


def _chosen(draft: Draft, condition: int, then: Pieces, otherwise: Pieces) -> Iterator[Piece]:
    if not (then.items and otherwise.items):
        yield from then.under(condition).items or otherwise.under(draft.invert(condition)).items
        return
    ends = sorted({end for piece in then.items + otherwise.items for end in piece[:2]})
    for low, high in itertools.pairwise(ends):
        (a,), (b,) = then.within(low, high), otherwise.within(low, high)
        if a.when == b.when == LOW:
            continue
        if LOW in (a.when, b.when):
            side, when = (b, draft.invert(condition)) if a.when == LOW else (a, condition)
            yield side._replace(when=draft.both(when, side.when))
        else:
            value = draft.ite(condition, a.value, b.value)
            yield Piece(a.low, a.high, value, draft.ite(condition, a.when, b.when))
