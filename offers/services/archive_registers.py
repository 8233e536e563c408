"""The register checks in a tender's archive: a list of them, and each reply as it came."""

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields

from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.identifiers import Ico, Sha256
from offers.base.jsonfile import Record
from offers.base.values import Code, Day, Moment, Name, Title
from offers.models.bids import Bid
from offers.models.registers import RegisterCheck
from offers.models.tenders import Tender
from offers.registers.checks import Outcome, Question
from offers.services import files
from offers.services.reports import files_damaged
from offers.services.writer import BATCH, validate

_FOLDER = "registers/"
CHECKS = f"{_FOLDER}checks.json"


@dataclass(frozen=True, kw_only=True)
class Check(Record):
    bid: Code
    checked_at: Moment
    company: Title
    ico: Ico
    question: Question
    outcome: Outcome
    detail: Name = ""
    since: Day | None = None
    received_at: Moment | None = None
    sha256: Sha256 | None = None


@dataclass(frozen=True, kw_only=True)
class Checks(Record):
    """The layout of registers/checks.json."""

    checks: tuple[Check, ...] = ()


def packed_checks(tender: Tender) -> Iterator[tuple[str, bytes]]:
    """The archive's files by name. A tender with no checks has none."""
    rows = list(RegisterCheck.objects.filter(bid__lot__tender=tender).select_related("bid"))
    if not rows:
        return
    listed = Checks(checks=tuple(map(_record, rows)))
    yield CHECKS, jsonfile.render(jsonfile.unstructure(listed)).encode()
    for name, sha256 in {row.name: row.sha256 for row in rows if row.sha256}.items():
        path = files.path_of(tender, sha256)
        if not path.is_file() or hashlib.sha256(reply := path.read_bytes()).hexdigest() != sha256:
            raise files_damaged(name)
        yield _FOLDER + name, reply


def restore_checks(tender: Tender, listed: Checks) -> None:
    """Adds nothing to the history: the archive's own already has them."""
    bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=tender)}
    rows = []
    for check in listed.checks:
        if check.bid not in bids:
            raise InputError(
                _("%(name)s: the tender has no bid “%(bid)s”.")
                % {"name": CHECKS, "bid": quoted(check.bid)}
            )
        own = {"bid": bids[check.bid], "sha256": check.sha256 or ""}
        rows.append(RegisterCheck(**asdict(check) | own))
        validate(rows[-1])
    RegisterCheck.objects.bulk_create(rows, BATCH)


def _record(row: RegisterCheck) -> Check:
    values = {field.name: getattr(row, field.name) for field in fields(Check)}
    return Check(**values | {"bid": row.bid.code, "sha256": row.sha256 or None})
