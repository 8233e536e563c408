"""The processes that live as long as `serve` does: those that answer requests, and the workers."""

import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NoReturn

import django
from django.conf import settings
from django.db import connections
from django.urls import get_resolver

from offers.management import webserver

# Two, so that an import need not wait for a long report.
WORKERS = 2
# Forked processes share the loaded app. Windows cannot fork, and on macOS it is not safe.
_FORKS = sys.platform not in ("win32", "darwin")
_USUAL_LIMIT = 8
_STOP_SECONDS = 10

_Work = Callable[[], object]


def usual_count() -> int:
    """How many processes answer requests, unless the administrator says otherwise."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _USUAL_LIMIT) if _FORKS else 1


def run_apart(work: _Work) -> None:
    """For work that may leave threads behind: a process with threads cannot fork safely."""
    if not _FORKS:
        work()
        return
    process = _start(work)
    process.join()
    if process.exitcode:
        sys.exit(1)


def serve(listener: socket.socket, count: int, *, started: _Work) -> None:
    """Keep the processes running until a signal ends this one, and replace any that dies."""
    if _FORKS:
        import tenderapp.wsgi  # noqa: F401

        get_resolver().url_patterns  # noqa: B018
        # The collector would write to every object, and so unshare its memory.
        gc.freeze()
    signal.signal(signal.SIGTERM, _exit_once)
    answer = partial(_answer, listener, count, settings.ALLOWED_HOSTS)
    works = [answer] * count + [partial(_work, listener)] * WORKERS
    with suppress(KeyboardInterrupt), _running(works) as replace_dead:
        started()
        while True:
            time.sleep(1)
            replace_dead()


@contextmanager
def _running(works: Sequence[_Work]) -> Iterator[_Work]:
    """The children stop when a pipe closes, which it does however this process ends."""
    watched, held = multiprocessing.Pipe(duplex=False)
    children = [partial(_child, work, watched, held) for work in works]
    processes = [_start(child) for child in children]

    def replace_dead() -> None:
        for index, process in enumerate(processes):
            if not process.is_alive():
                processes[index] = _start(children[index])

    try:
        yield replace_dead
    finally:
        held.close()
        end = time.monotonic() + _STOP_SECONDS
        for process in processes:
            process.join(max(0, end - time.monotonic()))
            process.kill()
            process.join()


def _start(work: _Work) -> Any:
    connections.close_all()
    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    process = context.Process(target=work)
    process.start()
    return process


def _child(work: _Work, watched: Any, held: Any) -> None:
    # Ctrl+C reaches every process of the terminal, but it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    held.close()
    threading.Thread(target=_end_when_closed, args=[watched], daemon=True).start()
    work()


def _end_when_closed(pipe: Any) -> None:
    with suppress(EOFError, OSError):
        pipe.recv_bytes()
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_STOP_SECONDS)
    os._exit(1)


def _exit_once(*_arguments: object) -> NoReturn:
    """A service manager signals every process too, which must not cut the stopping short."""
    signal.signal(signal.SIGTERM, lambda *_arguments: None)
    sys.exit()


def _answer(listener: socket.socket, count: int, hosts: list[str]) -> None:
    from tenderapp.wsgi import application

    settings.ALLOWED_HOSTS = hosts
    server = webserver.create(application, listener, processes=count)
    signal.signal(signal.SIGTERM, _exit_once)
    server.run()


def _work(listener: socket.socket) -> None:
    """A job that is cut off at the end runs at the next start."""
    listener.close()
    django.setup()
    from offers.services import workers

    workers.work()
