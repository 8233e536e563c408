"""The worker processes that live as long as `serve` does."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

import django

# Two, so that an import need not wait for a long report.
WORKERS = 2


@contextmanager
def running_workers() -> Iterator[None]:
    """A worker that dies is replaced. A job that is cut off at the end runs at the next start."""
    processes = [_spawn() for _ in range(WORKERS)]
    stopping = threading.Event()

    def replace_dead() -> None:
        while not stopping.wait(1):
            processes[:] = [process if process.is_alive() else _spawn() for process in processes]

    keeper = threading.Thread(target=replace_dead)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
        for process in processes:
            process.kill()
            process.join()


def _spawn() -> BaseProcess:
    process = multiprocessing.get_context("spawn").Process(target=_work)
    process.start()
    return process


def _work() -> None:
    # Ctrl+C reaches every process of the terminal, but it is for the server to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    django.setup()
    from offers.services import workers

    workers.work()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
