"""Look-ups in public registers. None is made while they are off, or within a transaction."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.evaluation.exchange_rates import Quote, rate_between
from offers.models.bids import Bid
from offers.models.people import Role, User
from offers.models.registers import RegisterCheck, RegisterSettings
from offers.models.tenders import Tender
from offers.registers import ares, cnb
from offers.registers.checks import Answer, check_company
from offers.registers.exchange import NotChecked
from offers.registers.wording import outcomes
from offers.services import files
from offers.services.access import role_on
from offers.services.editing import editing
from offers.services.reading import evaluation_of

_log = logging.getLogger(__name__)
_AT_ONCE = 8


@dataclass(frozen=True)
class Bidder:
    """The supplier, or a member of a joint bid."""

    name: str
    ico: str
    foreign: bool = False


@dataclass(frozen=True)
class OfferedRate:
    rate: Decimal
    rounded: bool
    day: date
    quotes: dict[str, Quote]


def lookups_are_on() -> bool:
    return RegisterSettings.objects.filter(enabled=True).exists()


def switch_lookups(*, user: User, on: bool) -> None:
    if not user.is_superuser:
        raise PermissionDenied
    RegisterSettings.objects.update_or_create(pk=1, defaults={"enabled": on})
    _log.info("%s turned register look-ups %s", user.username, "on" if on else "off")


def supplier_of(tender: Tender, bid: Bid) -> core.Supplier:
    """In a final tender, as it was issued."""
    if not (result := evaluation_of(tender).bids.get(bid.code)):
        raise _gone()
    return result.bid.supplier


def bidders_of(supplier: core.Supplier) -> list[Bidder]:
    own = Bidder(supplier.name, supplier.ico or "", supplier.foreign)
    members = (Bidder(each.name, each.ico or "") for each in supplier.members)
    return [own, *dict.fromkeys(x for x in members if (x.name, x.ico) != (own.name, own.ico))]


def findings(tender: Tender, bids: Sequence[core.Bid]) -> dict[str, list[str]]:
    """By bid, what the registers last held against its bidders. A failed check clears nothing."""
    rows = RegisterCheck.objects.filter(bid__lot__tender=tender).select_related("bid")
    last = {
        (row.bid.code, row.ico, row.question): row
        for row in rows.exclude(question="name").order_by("checked_at", "pk")
        if row.state != "not_checked"
    }
    asked = {(bid.id, bidder.ico) for bid in bids for bidder in bidders_of(bid.supplier)}
    found: dict[str, list[str]] = {}
    for (bid, ico, _question), row in last.items():
        if (bid, ico) in asked and row.state in ("found", "look"):
            found.setdefault(bid, []).append(f"{row.company}: {outcomes()[row.outcome]}")
    return found


def find_company(ico: str) -> ares.Company:
    _require_on()
    try:
        return ares.find_company(settings.ARES_URL, ico)
    except NotChecked as failure:
        raise _not_checked(failure) from None


def offer_rate(*, tender: Tender, currency: str, day: date) -> OfferedRate:
    _require_on()
    if currency == tender.currency:
        raise InputError(_("Only a bid in another currency can have an exchange rate."))
    if day > timezone.localdate():
        raise InputError(_("There is no rate yet for a day in the future."))
    try:
        rates = cnb.find_rates(settings.CNB_URL, day)
    except NotChecked as failure:
        raise _not_checked(failure) from None
    for code in (currency, tender.currency):
        if code not in rates.quotes:
            raise InputError(_("ČNB's daily list has no rate for %(code)s.") % {"code": code})
    rate, rounded = rate_between(rates.quotes[currency], rates.quotes[tender.currency])
    used = {code: rates.quotes[code] for code in (currency, tender.currency) if code != "CZK"}
    return OfferedRate(rate, rounded, rates.day, used)


def check_bid(*, tender: Tender, user: User, bid: Bid) -> None:
    """Asks first and takes the tender's lock afterwards. A final tender can be checked too."""
    if role_on(user, tender) != Role.OFFICER:
        raise PermissionDenied
    _require_on()
    bidders = [each for each in bidders_of(supplier_of(tender, bid)) if each.ico]
    if not bidders:
        raise InputError(_("No IČO is recorded, so the Czech registers cannot be asked."))
    now = timezone.now()
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        answers = list(pool.map(_ask_about, bidders))
    rows = [
        RegisterCheck(
            bid=bid,
            checked_at=now,
            company=bidder.name,
            ico=bidder.ico,
            question=answer.question,
            outcome=answer.outcome,
            detail=answer.detail,
            since=answer.since,
            received_at=answer.reply.received_at if answer.reply else None,
            sha256=sha256,
        )
        for bidder, own in zip(bidders, answers, strict=True)
        for answer, sha256 in zip(own, _stored(tender, own), strict=True)
    ]
    with editing(tender, user, even_if_locked=True) as writer:
        if not Bid.objects.filter(pk=bid.pk).exists():
            raise _gone()
        writer.add_all(rows)


def _ask_about(bidder: Bidder) -> list[Answer]:
    return check_company(
        name=bidder.name, ico=bidder.ico, ares=settings.ARES_URL, vat_payers=settings.VAT_PAYERS_URL
    )


def _stored(tender: Tender, answers: Sequence[Answer]) -> list[str]:
    """The checksum of each answer's reply, or a blank."""
    checksums = {
        reply: files.store(tender=tender, name="reply", chunks=[reply.body]).sha256
        for reply in {answer.reply for answer in answers}
        if reply
    }
    return [checksums[answer.reply] if answer.reply else "" for answer in answers]


def _require_on() -> None:
    if not lookups_are_on():
        raise InputError(
            _("Look-ups in public registers are off. An administrator can turn them on.")
        )


def _not_checked(failure: NotChecked) -> InputError:
    return InputError(_("Not checked: %(cause)s") % {"cause": outcomes()[failure.cause]})


def _gone() -> InputError:
    return InputError(_("The bid is no longer in the tender."))
