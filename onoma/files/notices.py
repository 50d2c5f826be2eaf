"""Tell the user something that does not stop the work."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger(__name__)

_MOST_KEPT = 100
_collected: ContextVar[list[str] | None] = ContextVar("notices", default=None)


def notify(message: str) -> None:
    logger.warning("%s", message)
    if (notices := _collected.get()) is not None and len(notices) < _MOST_KEPT:
        notices.append(message)


@contextmanager
def collected_notices() -> Iterator[list[str]]:
    """A list that gains the first hundred notices of this thread, which are logged as well."""
    notices: list[str] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)
