"""Runs one worker of a job in the calling process."""

from circuitsat.pipeline.chain import work
from circuitsat.pipeline.ledger import Ledger
from circuitsat.pipeline.messages import Done


class Link:
    def __init__(self, ledger):
        self.ledger = ledger

    def send(self, report):
        if not isinstance(report, Done):
            self.ledger.record(0, report)

    def receive(self):
        return self.ledger.knowledge_for(0)


def run_inline(job, worker=0):
    link = Link(Ledger(job, 0.0))
    work(job, worker, link)
    return link.ledger
