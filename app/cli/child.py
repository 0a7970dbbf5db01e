"""The application for one of several API processes, which must not outlive the one that serves."""

import multiprocessing
import signal
from threading import Thread

from app.main import app

__all__ = ["app"]


def _stop_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)


Thread(target=_stop_with_parent, daemon=True).start()
