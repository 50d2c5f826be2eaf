"""A model that loads itself again in a forked child."""

import os

from onoma.parallel.workers import Workers
from onoma.spelling.model import Setup

_left_by_parent: list[Workers] = []


class PerProcess:
    def __init__(self, setup: Setup) -> None:
        self._process, self._workers = os.getpid(), Workers(setup)
        self.setup = self._workers.loaded.setup

    @property
    def workers(self) -> Workers:
        # A fork leaves the decoder's threads behind: using it, or even freeing it, would hang.
        if self._process != os.getpid():
            _left_by_parent.append(self._workers)
            self._workers = Workers(self.setup)
            self._process = os.getpid()
        return self._workers
