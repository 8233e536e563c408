"""The words that pages, documents and commands use for the parts of a tender and its result."""

from offers.base.language import gettext as _
from offers.base.language import ngettext, pgettext
from offers.evaluation.result import BidResult
from offers.evaluation.tender import Lot, Tender


def section_name(section: str) -> str:
    """The sections that the app itself names are translated; a user's own stay as written."""
    return {"items": _("Items"), "lines": _("Lines"), "calls": _("Calls")}.get(section, section)


def direction_name(direction: str) -> str:
    return {
        "fixed": _("Fixed networks"),
        "mobile": _("Mobile networks"),
        "private": _("Non-public networks"),
        "international": _("International"),
        "voip": _("Internet telephones"),
        "free": _("Emergency and freephone"),
        "special": _("Special numbers"),
    }.get(direction, direction)


def lot_name(lot: Lot) -> str:
    name = _("Lot %(code)s") % {"code": lot.code}
    return f"{name}: {lot.name}" if lot.name else name


def period_name(tender: Tender, period: str) -> str:
    if period == "month":
        return _("for a month")
    if tender.months == 1:
        return _("for the contract")
    return ngettext("for %(count)s month", "for %(count)s months", tender.months) % {
        "count": tender.months
    }


def price_basis(tender: Tender) -> str:
    """What the evaluated price is, such as "with VAT for a month"."""
    basis = _("without VAT") if tender.compare == "net" else _("with VAT")
    return f"{basis} {period_name(tender, tender.period)}"


def status_name(status: str) -> str:
    return {
        "ranked": pgettext("bid", "Evaluated"),
        "incomplete": pgettext("bid", "Incomplete"),
        "excluded": pgettext("bid", "Excluded"),
        "late": pgettext("bid", "Late"),
    }[status]


def why_unranked(result: BidResult) -> str:
    if result.status == "excluded":
        return result.bid.excluded or ""
    if result.status == "late":
        return _("The bid came after the deadline, so it is disregarded.")
    if blanks := result.pricing.blanks:
        codes = ", ".join(blanks[:5]) + ("…" if len(blanks) > 5 else "")
        return ngettext(
            "%(count)s price is missing: %(codes)s",
            "%(count)s prices are missing: %(codes)s",
            len(blanks),
        ) % {"count": len(blanks), "codes": codes}
    return " ".join(
        finding.message for finding in result.findings if finding.kind in _LEAVES_INCOMPLETE
    )


_LEAVES_INCOMPLETE = ("no_items", "missing_value")
