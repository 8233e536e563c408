"""The files that wait in the inbox, and the places from which bids' values were read.

What was read from a waiting file is no part of the tender file, so a loaded one is read again.
"""

from dataclasses import replace

from offers.evaluation import files as core
from offers.evaluation.tender import Tender as Facts
from offers.models.bids import BidFile
from offers.models.inbox import Citation, WaitingBid, WaitingFile
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped, strict_record, strict_row


def read(row: Tender, tender: Facts) -> Facts:
    stored = Citation.objects.filter(bid__lot__tender=row).select_related("bid", "file")
    cited = grouped(stored, lambda each: each.bid.code)
    files = grouped(WaitingFile.objects.filter(waiting__tender=row), lambda file: file.waiting_id)
    inbox = (
        strict_record(
            core.WaitingBid,
            each,
            files=tuple(strict_record(core.FileRef, file) for file in files[each.pk]),
        )
        for each in row.inbox.all()
    )
    bids = (replace(bid, citations=tuple(map(_citation, cited[bid.id]))) for bid in tender.bids)
    return replace(tender, bids=tuple(bids), inbox=tuple(inbox))


def _citation(row: Citation) -> core.Citation:
    return strict_record(core.Citation, row, sha256=row.file.sha256)


def write(row: Tender, tender: Facts) -> None:
    for each in tender.inbox:
        waiting = strict_row(WaitingBid, each, elsewhere=("files",), tender=row)
        waiting.save()
        WaitingFile.objects.bulk_create(
            strict_row(WaitingFile, file, waiting=waiting) for file in each.files
        )
    stored = BidFile.objects.filter(bid__lot__tender=row).select_related("bid")
    files = {(file.bid.code, file.sha256): file for file in stored}
    Citation.objects.bulk_create(
        strict_row(Citation, each, elsewhere=("sha256",), bid=file.bid, file=file)
        for bid in tender.bids
        for each in bid.citations
        for file in [files[bid.id, each.sha256]]
    )
