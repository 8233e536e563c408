"""Makes the item annex in the background, and keeps it while its tender stays the same."""

from django.core.cache import cache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.reports.annex import item_annex
from offers.services import jobs
from offers.services.reading import evaluation_of
from offers.services.reports import issue_of

KEPT_SECONDS = 7 * 86_400


def make(job: Job) -> None:
    tender, step = job.tender, _("Setting the pages")
    content = item_annex(
        evaluation_of(tender),
        issue_of(tender),
        lambda done, total: jobs.report(job, step, done, total),
    )
    cache.set(_key(tender), content, KEPT_SECONDS)


def is_ready(tender: Tender) -> bool:
    return cache.has_key(_key(tender))


def content_of(tender: Tender) -> bytes | None:
    content: bytes | None = cache.get(_key(tender))
    return content


def _key(tender: Tender) -> str:
    return f"annex-{tender.revision.hex}-{get_language()}"
