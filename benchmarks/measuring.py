"""Time a command, and watch the memory of all its processes."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil

_SECONDS_BETWEEN_LOOKS = 0.2


def measure_command(command: Sequence[str]) -> tuple[float, float]:
    """Seconds, and the peak of the resident megabytes summed over the process and its children."""
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        process = psutil.Process(child.pid)
        while child.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = (process, *process.children(recursive=True))
                peak = max(peak, sum(member.memory_info().rss for member in family))
            with suppress(subprocess.TimeoutExpired):
                child.wait(_SECONDS_BETWEEN_LOOKS)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - started, peak / 1e6
