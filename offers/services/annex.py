"""The item annex under the names that release 0.1.0 gave it. It is one of the `downloads`."""

from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.services import downloads, kept

KEPT_SECONDS = kept.SECONDS
_ANNEX = downloads.Download("annex")


def make(job: Job) -> None:
    downloads.make(job.tender, _ANNEX, job)[0].close()


def is_ready(tender: Tender) -> bool:
    return downloads.is_ready(tender, _ANNEX)


def content_of(tender: Tender) -> bytes | None:
    if not (file := downloads.find(tender, _ANNEX)):
        return None
    with file:
        return file.read()
