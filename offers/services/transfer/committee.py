"""The committee and its declarations. Accounts stay behind: they belong to one installation."""

from dataclasses import replace

from offers.evaluation import committee
from offers.evaluation import tender as core
from offers.models.committee import CommitteeMember
from offers.models.tenders import Tender
from offers.services.transfer.copying import strict_record, strict_row, strict_row_values


def member_of(row: CommitteeMember) -> committee.CommitteeMember:
    declaration = strict_record(committee.Declaration, row) if row.made_on else None
    return strict_record(committee.CommitteeMember, row, declaration=declaration)


def read(row: Tender, tender: core.Tender) -> core.Tender:
    return replace(tender, committee=tuple(map(member_of, row.committee.all())))


def write(row: Tender, tender: core.Tender) -> None:
    CommitteeMember.objects.bulk_create(
        strict_row(
            CommitteeMember,
            member,
            elsewhere=("declaration",),
            tender=row,
            **strict_row_values(CommitteeMember, member.declaration) if member.declaration else {},
        )
        for member in tender.committee
    )
