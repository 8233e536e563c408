"""The officer's conclusion. Issued versions are no part of a tender file, only of an archive."""

from dataclasses import replace

from offers.evaluation import conclusion
from offers.evaluation import tender as core
from offers.models.reports import Conclusion
from offers.models.tenders import Tender
from offers.services.transfer.copying import strict_record, strict_row


def read(row: Tender, tender: core.Tender) -> core.Tender:
    stored = Conclusion.objects.filter(tender=row).first()
    return (
        replace(tender, conclusion=strict_record(conclusion.Conclusion, stored))
        if stored
        else tender
    )


def with_answers(row: Tender, frozen: core.Tender) -> core.Tender:
    """A locked tender with the answers for its written report, which the lock does not hold."""
    stored = Conclusion.objects.filter(tender=row).first()
    return (
        replace(frozen, conclusion=frozen.conclusion.with_answers_of(stored)) if stored else frozen
    )


def write(row: Tender, tender: core.Tender) -> None:
    if tender.conclusion != conclusion.Conclusion():
        strict_row(Conclusion, tender.conclusion, tender=row).save()
