"""Proved facts on their way between stages and workers. Advice takes ``handoff.py``.

One worker reduces the design and all others follow it, so they go through the same designs in the
same order. A lemma is about one of those, and is lost if it arrives after the next.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from circuitsat.model.facts import Facts
from circuitsat.pipeline.messages import News, Proved, Report
from circuitsat.transform.sequential.view import DesignView

# The oldest lemmas are forgotten, which costs a late listener only time.
_MOST_BATCHES, _MOST_REMEMBERED = 256, 2048


class Exchange:
    """A worker's side."""

    def __init__(self, enabled: bool, send: Callable[[Report], None]) -> None:
        self.enabled, self._send = enabled, send
        self._generation = self._count = 0
        self._batches: deque[tuple[int, object, Facts]] = deque(maxlen=_MOST_BATCHES)
        self._read: dict[object, int] = {}

    def publish(self, author: object, item: Facts | DesignView) -> None:
        if self.enabled:
            self._send(Proved(self._generation, item))
            self._keep(author, item)

    def hear(self, news: Proved) -> DesignView | None:
        """Returns a reduction that the worker must now follow."""
        if news.generation != self._generation:
            return None
        self._keep(None, news.item)
        return news.item if isinstance(news.item, DesignView) else None

    def lemmas_for(self, stage: object) -> Facts:
        """What others have proved since it last asked. The latest come first, as the strongest."""
        read, self._read[stage] = self._read.get(stage, 0), self._count
        batches = reversed(self._batches)
        return Facts.joined([facts for n, by, facts in batches if n > read and by is not stage])

    def _keep(self, author: object, item: Facts | DesignView) -> None:
        if isinstance(item, DesignView):
            self._generation += 1
            images = item.latch_images()
            moved = [(n, by, facts.mapped(images)) for n, by, facts in self._batches]
            self._batches = deque(moved, _MOST_BATCHES)
        else:
            self._count += 1
            self._batches.append((self._count, author, item))


class Relay:
    """The coordinator's side. A worker that starts late, or again, gets every reduction."""

    def __init__(self, remembers: bool = False) -> None:
        self.history: list[Proved] | None = [] if remembers else None
        self._reductions: list[Proved] = []
        self._lemmas: deque[tuple[int, int, Proved]] = deque(maxlen=_MOST_BATCHES)
        self._count = 0
        self._told: dict[int, tuple[int, int]] = {}

    def take(self, worker: int, news: Proved) -> None:
        if news.generation != len(self._reductions):
            return
        if self.history is not None:
            self.history.append(news)
            if len(self.history) > 2 * _MOST_REMEMBERED:
                old = (n for n in self.history[:_MOST_REMEMBERED] if isinstance(n.item, DesignView))
                self.history[:_MOST_REMEMBERED] = old
        if isinstance(news.item, DesignView):
            self._reductions.append(news)
            self._lemmas.clear()
            self._told[worker] = len(self._reductions), self._count
        else:
            self._count += 1
            self._lemmas.append((self._count, worker, news))

    def news_for(self, worker: int) -> list[News]:
        generation, count = self._told.get(worker, (0, 0))
        self._told[worker] = len(self._reductions), self._count
        lemmas = (news for n, author, news in self._lemmas if n > count and author != worker)
        return [*self._reductions[generation:], *lemmas]

    def forget(self, worker: int) -> None:
        self._told.pop(worker, None)
