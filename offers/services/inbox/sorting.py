"""The job that unpacks and reads dropped files, and sorts them into bids."""

from collections import defaultdict
from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers.base.errors import InputError, quoted
from offers.base.values import NAME_LENGTH
from offers.documents.combining import propose
from offers.documents.grouping import group
from offers.documents.proposals import Proposal
from offers.documents.reading import FileReading, read_drop
from offers.models.bids import BidFile
from offers.models.inbox import WaitingBid, WaitingFile
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import files, jobs
from offers.services.editing import LockedError, editing
from offers.services.inbox.prices import price_files
from offers.services.inbox.readings import name_for, reading_of, store_reading
from offers.services.inbox.waiting import files_of, listed_names
from offers.services.reading import evaluation_of


def start_reading(*, tender: Tender, user: User) -> Job:
    if tender.locked:
        raise LockedError
    unread = {file.waiting_id for file in files_of(tender) if not reading_of(tender, file)}
    ids = files_of(tender).filter(waiting__in=unread).values_list("pk", flat=True)
    return jobs.start(
        read_files,
        tender=tender,
        user=user,
        title=_("Reading the bids"),
        back=reverse("inbox", args=[tender.pk]),
        arguments={"ids": list(ids)},
    )


def read_files(job: Job, ids: list[int]) -> None:
    tender, wanted = job.tender, set(ids)
    rows = [file for file in files_of(tender) if file.pk in wanted]
    originals = {
        (row.name, files.path_of(tender, row.sha256)): row
        for row in rows
        if not any(other.holds(row) for other in rows)
    }
    for name, path in originals:
        if not path.is_file():
            message = _(
                "Only the name and checksum of “%(name)s” were loaded, not the file itself."
            )
            raise InputError(message % {"name": quoted(name)})
    jobs.report(job, _("Unpacking the files"))
    readings = read_drop(
        list(originals),
        files.folder_of(tender),
        tender.authority.ico,
        lambda done, total: jobs.report(job, _("Reading the bids"), done, total),
    )
    bids = [_rows(tender, _with_containers(each, readings)) for each in group(readings)]
    proposals = _propose_and_read_prices(job, bids)
    with editing(tender, job.user) as writer:
        still = [file for file in files_of(tender) if file.pk in wanted]
        if len(still) != len(rows):
            raise InputError(_("Someone has just changed the inbox. Open it again."))
        writer.delete_all(still)
        writer.delete_all(list(tender.inbox.filter(files=None)))
        repeated, nameless, added = [], [], 0
        for own, proposal in zip(bids, proposals, strict=True):
            if _is_known(tender, own):
                repeated.append(own[0].name)
                continue
            waiting = writer.add(WaitingBid(tender=tender, name=name_for(tender, own, proposal)))
            for row in own:
                row.waiting = waiting
            writer.add_all(own)
            if proposal.name:
                added += 1
            else:
                nameless.append(waiting.name)
        jobs.finish(job, _outcome(added, nameless, repeated))


def _with_containers(own: list[FileReading], every: list[FileReading]) -> list[FileReading]:
    """An archive that holds several bids is kept with each of them."""
    paths = {each.arrival.path for each in own}
    containers = [
        each
        for each in every
        if each.arrival.format in ("archive", "email")
        and each.arrival.path not in paths
        and any(path.startswith(f"{each.arrival.path}/") for path in paths)
    ]
    return [*containers, *own]


def _rows(tender: Tender, readings: list[FileReading]) -> list[WaitingFile]:
    return [
        WaitingFile(
            name=quoted(each.arrival.path, NAME_LENGTH - 1),
            sha256=each.arrival.sha256,
            size=each.arrival.size,
            reading=store_reading(tender, each),
        )
        for each in readings
    ]


def _propose_and_read_prices(job: Job, bids: Sequence[list[WaitingFile]]) -> list[Proposal]:
    """Price tables are read now, and matched to the largest lot, so that a review opens at once."""
    facts = evaluation_of(job.tender).tender
    lot = max(facts.entries, key=lambda code: len(facts.entries[code]))
    proposals = []
    for done, rows in enumerate(bids):
        jobs.report(job, _("Matching the prices to the items"), done, len(bids))
        read = [(reading, row) for row in rows if (reading := reading_of(job.tender, row))]
        by_path = {reading.arrival.path: row for reading, row in read}
        proposal = propose([reading for reading, _row in read])
        price_files(job.tender, facts, lot, proposal, by_path)
        proposals.append(proposal)
    return proposals


def _is_known(tender: Tender, rows: list[WaitingFile]) -> bool:
    """One bid has all these files already: a waiting one, or a recorded one in every lot.

    A file packed anew is the same file, but an e-mail is evidence of when it came.
    """
    own = {
        row.sha256
        for row in rows
        if row.name.lower().endswith((".eml", ".msg")) or not any(map(row.holds, rows))
    }
    waiting, recorded = defaultdict(set), defaultdict(set)
    for bid, sha256 in files_of(tender).exclude(reading="").values_list("waiting", "sha256"):
        waiting[bid].add(sha256)
    stored = BidFile.objects.filter(bid__lot__tender=tender)
    for lot, bid, sha256 in stored.values_list("bid__lot", "bid", "sha256"):
        recorded[lot, bid].add(sha256)
    lots = {lot for (lot, _bid), held in recorded.items() if own <= held}
    return any(own <= held for held in waiting.values()) or len(lots) == tender.lots.count()


def _outcome(added: int, nameless: list[str], repeated: list[str]) -> str:
    sentences = []
    if added:
        read = ngettext("%(count)s bid was read.", "%(count)s bids were read.", added)
        sentences.append(read % {"count": added})
    if nameless:
        names = quoted(", ".join(nameless), 200)
        sentences.append(_("No supplier was found in these: %(names)s.") % {"names": names})
    if repeated:
        again = _("These files were here already, so they make no second bid: %(names)s.")
        sentences.append(again % {"names": listed_names(repeated)})
    return " ".join(sentences)
