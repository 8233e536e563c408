"""Takes jobs from the queue, and hands back those whose worker has died.

A worker holds a lock on a file of its own. The system frees the lock however the process ends, so a
free lock tells a dead worker from a slow one without any time-out.

django-tasks-db documents neither `Worker` nor `DBTaskResult`. This module is the only user of both,
and the reason for that library's upper bound in pyproject.toml.
"""

import logging
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import NoReturn

from django.conf import settings
from django.core.management import call_command
from django.db import Error, connection, transaction
from django.utils import timezone
from django_tasks import TaskResultStatus as Status
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult
from filelock import FileLock, Timeout

from offers.models.jobs import Job
from offers.services import kept

POLL_SECONDS = 0.2
TIDY_SECONDS = 3600
JOBS_KEPT = timedelta(days=7)

logger = logging.getLogger(__name__)


def work() -> NoReturn:
    with registered() as name:
        tidy_at = 0.0
        while True:
            try:
                run_waiting(name)
                if time.monotonic() >= tidy_at:
                    tidy()
                    tidy_at = time.monotonic() + TIDY_SECONDS
            except Error as error:
                logger.error("The worker cannot use the database: %s", error)
                connection.close()
                time.sleep(5)
            time.sleep(POLL_SECONDS)


@contextmanager
def registered() -> Iterator[str]:
    """Count as a living worker, under the name given."""
    name = uuid.uuid4().hex
    lock = FileLock(_folder() / name)
    with _roll_call():
        lock.acquire()
    try:
        yield name
    finally:
        lock.release()


def alive() -> set[str]:
    names = set()
    with _roll_call():
        for path in _folder().iterdir():
            try:
                FileLock(path, blocking=False).acquire().lock.release()
                path.unlink(missing_ok=True)
            except Timeout:
                names.add(path.name)
    return names


def await_one(seconds: float = 30) -> None:
    """Give a starting worker time, so that the first health check finds it."""
    end = time.monotonic() + seconds
    while not alive() and time.monotonic() < end:
        time.sleep(0.05)


def ahead_of(job: Job) -> int:
    """How many jobs run or wait before this one. None do if a worker is free for it."""
    queue = [
        each["args"] for each in DBTaskResult.objects.ready().values_list("args_kwargs", flat=True)
    ]
    if [job.pk] not in queue:
        return 0
    ahead = queue.index([job.pk]) + DBTaskResult.objects.filter(status=Status.RUNNING).count()
    return ahead if ahead >= len(alive()) else 0


def run_waiting(name: str) -> None:
    _hand_back(name)
    # The library's own polling would take SQLite's write lock each time.
    if DBTaskResult.objects.ready().exists():
        # The `db_worker` command would take over Ctrl+C, which is for the server to act on.
        Worker(
            queue_names=["*"],
            excluded_queue_names=[],
            backend_name="default",
            worker_id=name,
            batch=True,
            max_tasks=1,
            interval=POLL_SECONDS,
            startup_delay=False,
        ).run()


def tidy() -> None:
    before = timezone.now() - JOBS_KEPT
    with transaction.atomic():
        Job.objects.filter(created_at__lt=before).delete()
        DBTaskResult.objects.filter(enqueued_at__lt=before).delete()
        call_command("clearsessions")
    kept.tidy()


def _hand_back(idle: str) -> None:
    """A job records its own failure, so a failed task is one that lost the database."""
    taken = list(DBTaskResult.objects.filter(status__in=[Status.RUNNING, Status.FAILED]))
    busy = alive() - {idle} if taken else set()
    for task in taken:
        if task.status == Status.FAILED or task.worker_ids[-1] not in busy:
            DBTaskResult.objects.filter(
                pk=task.pk, status=task.status, started_at=task.started_at
            ).update(status=Status.READY)


def _folder() -> Path:
    folder = Path(settings.DATA_DIR) / "workers"
    folder.mkdir(exist_ok=True)
    return folder


def _roll_call() -> FileLock:
    """Trying a lock holds it for a moment, which another caller must not take for a worker."""
    return FileLock(Path(settings.DATA_DIR) / "workers.lock")
