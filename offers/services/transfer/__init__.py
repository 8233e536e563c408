"""Moves a tender between its rows in the database and the core's dataclasses.

Each subject is a module with `read(row, tender)`, which returns the tender with that subject's
parts filled in, and `write(row, tender)`, which creates them for a new tender. The number of
queries does not depend on the tender's size.
"""

from collections.abc import Collection
from dataclasses import replace

from offers.evaluation import tender as core
from offers.models.tenders import Tender
from offers.services.transfer import (
    awards,
    bids,
    committee,
    corrections,
    inbox,
    qualification,
    reports,
    scoring,
    sheets,
    tariffs,
    tenders,
)
from offers.services.transfer.copying import strict_record

SUBJECTS = (
    tenders,
    bids,
    sheets,
    inbox,
    corrections,
    committee,
    qualification,
    scoring,
    awards,
    tariffs,
    reports,
)

TENDER_PARTS = (
    "authority",
    "procedure",
    "criteria",
    "score_decimals",
    "score_rounding",
    "low_price",
    "unbalanced_factor",
    "unbalanced_share",
    "lots",
    "items",
    "call_sample",
    "requirements",
    "check_winner_only",
    "committee",
    "bids",
    "deleted_bids",
    "inbox",
    "tie_decisions",
    "combinations",
    "allocation_decision",
    "overrides",
    "conclusion",
)
"""The fields of the core's `Tender` that have no column of their name in the tender's row."""


def read(row: Tender) -> core.Tender:
    tender = strict_record(core.Tender, row, elsewhere=TENDER_PARTS)
    for subject in SUBJECTS:
        tender = subject.read(row, tender)
    return tender


def read_prices(row: Tender, tender: core.Tender, codes: Collection[str]) -> core.Tender:
    """As `read`, for a tender in which only these bids' item prices were saved since."""
    part = replace(tender, bids=tuple(bid for bid in tender.bids if bid.id in codes))
    part = corrections.read_reentries(row, sheets.read(row, bids.read_prices(row, part)))
    again = {bid.id: bid for bid in part.bids}
    return replace(tender, bids=tuple(again.get(bid.id, bid) for bid in tender.bids))


def write(row: Tender, tender: core.Tender) -> None:
    for subject in SUBJECTS:
        subject.write(row, tender)
