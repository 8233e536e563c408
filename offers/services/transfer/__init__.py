"""Moves a tender between its rows in the database and the core's dataclasses.

Each subject is a module with `read(row, tender)`, which returns the tender with that subject's
parts filled in, and `write(row, tender)`, which creates them for a new tender. The number of
queries does not depend on the tender's size.
"""

from offers.evaluation import tender as core
from offers.models.tenders import Tender
from offers.services.transfer import (
    bids,
    committee,
    qualification,
    reports,
    scoring,
    sheets,
    tariffs,
    tenders,
)

SUBJECTS = (tenders, bids, sheets, committee, qualification, scoring, tariffs, reports)


def read(row: Tender) -> core.Tender:
    tender = core.Tender(title=row.title)
    for subject in SUBJECTS:
        tender = subject.read(row, tender)
    return tender


def write(row: Tender, tender: core.Tender) -> None:
    for subject in SUBJECTS:
        subject.write(row, tender)
