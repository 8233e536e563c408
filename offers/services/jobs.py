"""Runs long work in the background, in the language of the user who asked for it.

The work is a module-level function `work(job: Job, **arguments) -> None`. An `InputError` that it
raises is shown to the user. Work that is cut off runs again from its start, so work that writes
calls `finish` inside its transaction: then the write and the job's end are saved together.
"""

import logging
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django_tasks import task

from offers.base.errors import InputError
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.storage import is_disk_full

MAX_ATTEMPTS = 3
UNENDED = (Job.State.WAITING, Job.State.RUNNING)

logger = logging.getLogger(__name__)


class Progress(NamedTuple):
    step: str = ""
    done: int = 0
    total: int = 0


def start(
    work: Callable[..., None],
    *,
    tender: Tender,
    user: User,
    title: str,
    back: str,
    then: str = "",
    arguments: dict[str, Any] | None = None,
    urgent: bool = False,
) -> Job:
    """Queue the work. The job's own address is its progress page, which leads on to `then`.

    A second click on the same button joins the job that the first one started. An urgent job
    goes before the others that wait.
    """
    same = {
        "tender": tender,
        "user": user,
        "work": name_of(work),
        "arguments": arguments or {},
        "language": translation.get_language(),
    }
    with transaction.atomic():
        # Two clicks at the same moment take turns here. SQLite's transactions always do.
        Tender.objects.select_for_update().filter(pk=tender.pk).first()
        job = Job.objects.filter(**same, state__in=UNENDED).first()
        if not job:
            job = Job.objects.create(**same, title=title, back=back, then=then or back)
            run.using(priority=int(urgent)).enqueue(job.pk)
    job.refresh_from_db()
    return job


def name_of(work: Callable[..., None]) -> str:
    return f"{work.__module__}.{work.__qualname__}"


def report(job: Job | None, step: str, done: int = 0, total: int = 0) -> None:
    """Say what the job is doing. It goes past the database, so it shows during a transaction."""
    if job:
        cache.set(_key(job), Progress(str(step), done, total), 86_400)


def progress_of(job: Job) -> Progress:
    return Progress(*cache.get(_key(job), ()))


def finish(job: Job, message: str = "", *, then: str = "") -> None:
    """Mark the job as done, with a sentence for the user and perhaps another page to go to."""
    _unended(job).update(state=Job.State.DONE, message=message, then=then or job.then)


@task()
def run(job_id: int) -> None:
    job = Job.objects.filter(pk=job_id, state__in=UNENDED).first()
    if not job:
        return
    began = time.monotonic()
    with translation.override(job.language):
        failure = _attempt(job)
    if failure:
        _unended(job).update(state=Job.State.FAILED, message=failure)
    else:
        finish(job)
    cache.delete(_key(job))
    outcome = "failed" if failure else "done"
    logger.info("Job %s, %s: %s in %.1f s", job.pk, job.work, outcome, time.monotonic() - began)


def _attempt(job: Job) -> str:
    """Run the work, and return why it failed, if it did."""
    if job.attempts >= MAX_ATTEMPTS:
        return _("The work was interrupted several times. The server may be short of memory.")
    _unended(job).update(state=Job.State.RUNNING, attempts=job.attempts + 1)
    try:
        if not job.user.is_active:
            raise PermissionDenied
        import_string(job.work)(job, **job.arguments)
    except InputError as error:
        return str(error)
    except PermissionDenied:
        return _("Your role does not allow it. Ask the officer who runs the tender.")
    except Exception as error:
        logger.exception("Job %s, %s", job.pk, job.work)
        if is_disk_full(error):
            return _("The server has no room left on its disk. Tell your administrator.")
        return _("Something went wrong. The cause is in the server’s log.")
    return ""


def _unended(job: Job) -> Any:
    return Job.objects.filter(pk=job.pk, state__in=UNENDED)


def _key(job: Job) -> str:
    return f"job-{job.tender.key.hex}-{job.pk}"
