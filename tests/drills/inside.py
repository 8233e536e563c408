"""What the drills run inside an installation, to set it up and to see what it holds."""

import hashlib
import resource
import time
from pathlib import Path

from offers.evaluation.evaluate import evaluate
from offers.models.bids import BidFile
from offers.models.jobs import Job
from offers.models.people import Membership, Role, User
from offers.models.tenders import Tender
from offers.services import files, jobs, reports
from offers.services.inbox.waiting import files_of
from offers.services.loading import create_tender
from offers.services.reading import read_checked
from tests.factories import PASSWORD, large, tender_from
from tests.installation import wait_for


def new_tender(items, bids, officers):
    tender = create_tender(tender=tender_from(large(items, bids)), user=None)
    for name in officers:
        user = User.objects.filter(username=name).first() or User.objects.create_user(
            name, password=PASSWORD, authority=tender.authority
        )
        Membership.objects.create(tender=tender, user=user, role=Role.OFFICER)
    return tender.pk


def new_tenders(*wanted):
    return [new_tender(*each) for each in wanted]


def figures(evaluation):
    return {
        f"{result.bid.supplier.name}, lot {result.bid.lot}": {
            "prices": {code: str(price) for code, price in result.bid.prices.items()},
            "gross": str(result.pricing.contract.gross),
        }
        for result in evaluation.bids.values()
    }


def state(pk):
    """What a tender holds."""
    tender = Tender.objects.get(pk=pk)
    evaluation = evaluate(read_checked(tender))
    documents = [file.sha256 for file in BidFile.objects.filter(bid__lot__tender=tender)]
    documents += [sha256 for version in tender.versions.all() for sha256 in version.files.values()]
    waiting = list(files_of(tender))
    documents += [sha256 for file in waiting for sha256 in (file.sha256, file.reading) if sha256]
    return {
        "bids": figures(evaluation),
        "inbox": [bool(file.reading) for file in waiting],
        "locked": tender.locked,
        "versions": tender.versions.count(),
        "history": tender.history.count(),
        "documents intact": [
            hashlib.sha256(files.path_of(tender, sha256).read_bytes()).hexdigest() == sha256
            for sha256 in documents
        ],
    }


def states(*pks):
    return [state(pk) for pk in pks]


def prices_in_history(pk):
    changes = Tender.objects.get(pk=pk).history.filter(model="unitprice", action="changed")
    return [entry.details["price"][1] for entry in changes]


def finalise_measured(target):
    """Finalise the only tender and write its report. The memory includes any child process's."""
    cpu = time.process_time()
    version = reports.finalise(tender=Tender.objects.get(), user=None)
    Path(target).write_bytes(reports.content_of(version, "report.pdf"))
    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {
        "cpu": time.process_time() - cpu + children.ru_utime + children.ru_stime,
        "megabytes": (own.ru_maxrss + children.ru_maxrss) / 1024,
    }


def await_jobs():
    wait_for(lambda: not Job.objects.filter(state__in=jobs.UNENDED).exists())


def job_pages():
    return [(job.tender_id, job.get_absolute_url(), job.attempts) for job in Job.objects.all()]
