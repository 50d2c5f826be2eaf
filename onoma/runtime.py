"""What depends on the running process: the cores that it may use, and surviving a fork."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar
from weakref import WeakSet

Value = TypeVar("Value")

_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")


def usable_cores() -> int:
    """A container sees all of its host's cores, but is given time on only its quota of them."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([seen or 1, *(math.ceil(quota) for quota in _quotas() if quota > 0)])


def _quotas() -> Iterator[float]:
    """The CPU quotas of this process's control group and those above it, in cgroups 1 or 2."""
    try:
        memberships = [line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group in memberships:
        if controllers and "cpu" not in controllers.split(","):
            continue
        root = _CONTROL_GROUPS / "cpu" if controllers else _CONTROL_GROUPS
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        for folder in (own := Path(group.lstrip("/")), *own.parents):
            with suppress(OSError, ValueError, ZeroDivisionError):
                quota, period = " ".join((root / folder / f).read_text() for f in files).split()
                yield int(quota) / int(period)


class PerProcess(Generic[Value]):
    """A value that is made when first needed, and made again in a forked child.

    A fork copies objects but not their threads. In the child, using such an object waits for ever
    on those threads or their locks, and so does freeing a CTranslate2 model. So the child keeps
    the parent's value untouched, even one that was only waiting for the garbage collector.
    """

    def __init__(self, make: Callable[[], Value], made: Value | None = None) -> None:
        self._make, self._value, self._lock = make, made, threading.Lock()
        _guarded.add(self)

    def get(self) -> Value:
        if self._value is None:
            with self._lock:
                if self._value is None:
                    self._value = self._make()
        return self._value

    @staticmethod
    def after_fork() -> None:
        for own in _guarded:
            _left_by_parent.append(own._value)
            own._value, own._lock = None, threading.Lock()


_guarded: WeakSet[PerProcess[Any]] = WeakSet()
_left_by_parent: list[object] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=PerProcess.after_fork)
