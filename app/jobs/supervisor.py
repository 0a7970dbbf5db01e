"""Keeping a number of worker processes alive beside the API."""

import logging
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

log = logging.getLogger(__name__)

CHECK_SECONDS = 0.5
GRACE_SECONDS = 8


def _keep_one_alive(stopping: Event) -> None:
    # -P keeps a folder named `app` in the working directory from standing in for the package.
    command = [sys.executable, "-P", "-m", "app", "worker", "--supervised"]
    while not stopping.is_set():
        with subprocess.Popen(command, stdin=subprocess.PIPE) as worker:
            while not stopping.wait(CHECK_SECONDS) and worker.poll() is None:
                pass
            # Closing its input asks it to stop, on Windows too, where a signal would only kill.
            assert worker.stdin
            worker.stdin.close()
            try:
                worker.wait(GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
        if not stopping.is_set():
            log.warning(
                "worker ended; starting another", extra={"fields": {"exit": worker.returncode}}
            )


@contextmanager
def supervised_workers(count: int) -> Iterator[None]:
    stopping = Event()
    threads = [Thread(target=_keep_one_alive, args=(stopping,)) for _ in range(count)]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join()
