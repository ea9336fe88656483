"""The time and peak memory of a stage."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

_SAMPLE_SECONDS = 0.25


@contextmanager
def metered() -> Iterator[dict[str, float]]:
    """Yields the usage, which is complete on leaving.

    Memory is the sampled resident size in MB of this process, of Spark's JVM, of the largest
    Python worker, and of all together. Executors on other machines are not seen.
    """
    usage = dict.fromkeys(("seconds", "driver_mb", "jvm_mb", "worker_mb", "total_mb"), 0.0)
    stop, started = threading.Event(), time.perf_counter()

    def watch() -> None:
        while True:
            for name, size in _sizes().items():
                usage[name] = max(usage[name], round(size / 1e6))
            if stop.wait(_SAMPLE_SECONDS):
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield usage
    finally:
        stop.set()
        watcher.join()
        usage["seconds"] = round(time.perf_counter() - started, 2)


def _sizes() -> dict[str, int]:
    driver = psutil.Process()
    own, jvms, workers = driver.memory_info().rss, [0], [0]
    with suppress(psutil.Error):
        # spark-submit's JVM starts the driver; otherwise the driver starts the JVM.
        parent = driver.parent()
        root = parent if parent and parent.name() == "java" else driver
        for process in {root, *root.children(recursive=True)} - {driver}:
            with suppress(psutil.Error):
                (jvms if process.name() == "java" else workers).append(process.memory_info().rss)
    return {
        "driver_mb": own,
        "jvm_mb": max(jvms),
        "worker_mb": max(workers),
        "total_mb": own + max(jvms) + sum(workers),
    }
