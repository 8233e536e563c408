"""The committee and its declarations. Accounts stay behind: they belong to one installation."""

from dataclasses import replace

from offers.evaluation import committee
from offers.evaluation import tender as core
from offers.models.committee import CommitteeMember
from offers.models.tenders import Tender
from offers.services.transfer.copying import row_values, to_record, to_row


def member_of(row: CommitteeMember) -> committee.CommitteeMember:
    declaration = to_record(committee.Declaration, row) if row.made_on else None
    return to_record(committee.CommitteeMember, row, declaration=declaration)


def read(row: Tender, tender: core.Tender) -> core.Tender:
    return replace(tender, committee=tuple(map(member_of, row.committee.all())))


def write(row: Tender, tender: core.Tender) -> None:
    CommitteeMember.objects.bulk_create(
        to_row(
            CommitteeMember,
            member,
            tender=row,
            **row_values(CommitteeMember, member.declaration) if member.declaration else {},
        )
        for member in tender.committee
    )
