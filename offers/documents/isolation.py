"""Runs a function in a child process, so that a bad file cannot hang or crash the caller.

The child is a new interpreter and not a fork, which is unsafe in a threaded server. It ends, with
all that it has started, when its standard input closes, so it cannot outlive a killed parent.
"""

import gc
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from offers.base import language
from offers.base.errors import InputError
from offers.base.formats import number
from offers.base.language import gettext as _

T = TypeVar("T")

SECONDS = 3600
MEGABYTES = 2000

_START = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import _serve; _serve()"


def isolated(
    function: Callable[..., T], *args: Any, seconds: float = SECONDS, megabytes: int = MEGABYTES
) -> T:
    """The result of a module-level function. Whatever goes wrong is raised as an InputError."""
    child = Child(megabytes)
    try:
        return child.call(function, *args, seconds=seconds)
    finally:
        child.stop()


class Child:
    """Answers one call at a time. It starts at the first call, and again after a failure."""

    def __init__(self, megabytes: int = MEGABYTES) -> None:
        self._megabytes = megabytes
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""

    def call(self, function: Callable[..., T], *args: Any, seconds: float = SECONDS) -> T:
        request = pickle.dumps((language.current_language(), pickle.dumps((function, args))))
        answers: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=_ask, args=(self._running(), request, answers), daemon=True).start()
        outcome: str = "late"
        value: Any = None
        try:
            with suppress(queue.Empty):
                outcome, value = answers.get(timeout=seconds)
        finally:
            if outcome not in ("done", "refused"):
                self.stop()
        if outcome == "done":
            return value
        if outcome == "refused":
            raise InputError(value)
        if outcome == "late":
            raise InputError(
                _("Reading the file took more than %(limit)s s and was stopped.")
                % {"limit": number(round(seconds))}
            )
        if outcome == "memory":
            raise InputError(
                _("Reading the file needs more than %(limit)s MB of memory and was stopped.")
                % {"limit": number(self._megabytes)}
            )
        raise InputError(
            _("Reading the file failed. It may be damaged or too complex; open it yourself.")
        )

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        end_with_children(process.pid)
        process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process and self._process.poll() is not None:
            self.stop()
        if self._process is None:
            self._scratch = tempfile.mkdtemp(prefix="tenderapp-")
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, str(self._megabytes), self._scratch, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
            )
        return self._process


def end_with_children(pid: int) -> None:
    """For a process that was started in a session of its own."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def _ask(
    process: subprocess.Popen[bytes], request: bytes, answers: queue.SimpleQueue[tuple[str, Any]]
) -> None:
    assert process.stdin and process.stdout
    try:
        process.stdin.write(request)
        process.stdin.flush()
        answers.put(pickle.load(process.stdout))
    except Exception:  # a broken pipe, or half an answer
        answers.put(("crash", None))


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    calls = os.fdopen(os.dup(0), "rb")
    # No library or program may print into an answer, or read a call.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tempfile.tempdir = sys.argv[2]
    requests: queue.SimpleQueue[tuple[str, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls, requests), daemon=True).start()
    gc.set_threshold(1_000_000)  # a long file makes a million small records and no cycles
    _cap_memory(int(sys.argv[1]) * 2**20)
    while True:
        answers.write(_answer(*requests.get()))
        answers.flush()
        gc.collect(1)


def _listen(calls: IO[bytes], requests: queue.SimpleQueue[tuple[str, bytes]]) -> None:
    try:
        while True:
            requests.put(pickle.load(calls))
    finally:
        shutil.rmtree(sys.argv[2], ignore_errors=True)
        end_with_children(os.getpid())
        os._exit(1)


def _answer(code: str, call: bytes) -> bytes:
    language.follow(lambda: code)
    try:
        function, args = pickle.loads(call)
        return pickle.dumps(("done", function(*args)))
    except InputError as error:
        return pickle.dumps(("refused", str(error)))
    except MemoryError:
        return pickle.dumps(("memory", None))
    except BaseException:
        traceback.print_exc()
        return pickle.dumps(("crash", None))


def _cap_memory(size: int) -> None:
    """Linux enforces this, for each process. Elsewhere only the time is capped."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # the system's own limit is lower
            hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (size, hard))
