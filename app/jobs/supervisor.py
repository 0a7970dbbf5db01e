"""Keeping a number of worker processes alive beside the API."""

import logging
import os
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
    command = [sys.executable, "-P", "-m", "app", "worker", "--parent", str(os.getpid())]
    while not stopping.is_set():
        with subprocess.Popen(command, stdin=subprocess.DEVNULL) as worker:
            while not stopping.wait(CHECK_SECONDS) and worker.poll() is None:
                pass
            worker.terminate()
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
