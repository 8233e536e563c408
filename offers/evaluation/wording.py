"""The words that pages, documents and commands use for the parts of a tender and its result."""

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.base.language import ngettext, pgettext
from offers.evaluation.allocation import Allocation
from offers.evaluation.corrections import Corrected
from offers.evaluation.pricing import totals_in_order
from offers.evaluation.qualification.wording import day
from offers.evaluation.result import BidResult
from offers.evaluation.sentences import which_total
from offers.evaluation.tender import OTHER_SECTIONS, Lot, Tender


def section_name(section: str) -> str:
    """The sections that the app itself names are translated; a user's own stay as written."""
    return {"items": _("Items"), "lines": _("Lines"), "calls": _("Calls")}.get(section, section)


def discount_name(section: str) -> str:
    if section == OTHER_SECTIONS:
        return _("Discount in per cent")
    return _("Discount in per cent: %(section)s") % {"section": section_name(section)}


def ranked_on_name(tender: Tender) -> str:
    """What bids are ranked on, if that is neither their price nor their points."""
    names = {"adjusted_price": _("Adjusted price"), "price_per_point": _("Price per point")}
    return names.get(tender.ranking, "") if tender.criteria else ""


def allocation_state(allocation: Allocation) -> str:
    state = _allocation_state(allocation)
    if allocation.of_rates and allocation.total is not None:
        state += " " + _(
            "The total is the sum of the lots' rates, regardless of each lot's volume."
        )
    return state


def _allocation_state(allocation: Allocation) -> str:
    if allocation.state == "not_on_price" and allocation.decision:
        return _("The lots are allocated by a recorded decision, not by the lowest total.")
    return {
        "cheapest": _("One allocation awards the most lots at the lowest total."),
        "tie": _("Several allocations of the lots have the same lowest total."),
        "not_on_price": _(
            "The cap on lots or a discount for several lots bears on a lot that is not awarded to "
            "one supplier on price alone, so the app cannot allocate the lots."
        ),
        "unsolved": _("The app could not establish the cheapest allocation of the lots."),
    }[allocation.state]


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


def in_lot(tender: Tender, lot: str | None, text: str) -> str:
    """The text with its lot's name before it, where the tender has several."""
    named = (each for each in tender.all_lots if each.code == lot and len(tender.all_lots) > 1)
    return next((f"{lot_name(each)} – {text}" for each in named), text)


def lot_cancellation(tender: Tender) -> str:
    if len(tender.all_lots) > 1:
        return _("This lot is to be cancelled, so no supplier is selected.")
    return _("The procedure is to be cancelled, so no supplier is selected.")


def period_name(tender: Tender, period: str) -> str:
    if period == "month":
        return _("for a month")
    if tender.price_unit:
        return _("for one unit (%(unit)s)") % {"unit": tender.price_unit}
    if tender.months == 1:
        return _("for the lot") if len(tender.all_lots) > 1 else _("for the contract")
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
        "noncompliant": pgettext("bid", "Outside the limits"),
        "excluded": pgettext("bid", "Excluded"),
        "late": pgettext("bid", "Late"),
        "withdrawn": pgettext("bid", "Withdrawn"),
    }[status]


def why_unranked(result: BidResult) -> str:
    if result.status == "excluded":
        return result.bid.excluded or ""
    if result.status == "late":
        return _("The bid came after the deadline, so it is disregarded.")
    if result.status == "withdrawn" and (on := result.bid.withdrawn_on):
        return _("The supplier withdrew the bid on %(day)s.") % {"day": day(on)}
    if result.status == "noncompliant":
        return " ".join(each.message for each in result.findings if each.kind == "outside_limit")
    if result.price is None and result.price_from == "total":
        return _("The bid's total price is missing.")
    if result.price is None and (blanks := result.pricing.blanks):
        codes = ", ".join(blanks[:5]) + ("…" if len(blanks) > 5 else "")
        return ngettext(
            "%(count)s price is missing: %(codes)s",
            "%(count)s prices are missing: %(codes)s",
            len(blanks),
        ) % {"count": len(blanks), "codes": codes}
    return " ".join(
        finding.message for finding in result.findings if finding.kind in _LEAVES_INCOMPLETE
    )


def stated_total(result: BidResult, tender: Tender) -> str:
    """A sentence with the total that a bid without an evaluated price states, or a blank."""
    bid = result.bid
    for period, basis in totals_in_order(tender, bid.lot) if result.lacks_price else ():
        if (total := bid.stated.total(period, basis)) is not None:
            return _("The bid states a total of %(total)s %(which)s.") % {
                "total": money(total, bid.currency or tender.currency),
                "which": which_total(period, basis),
            }
    return ""


def correction_title(step: Corrected) -> str:
    if step.correction.kind == "new_offer":
        return _("New offer no. %(number)s") % {"number": step.number}
    return _("Correction no. %(number)s") % {"number": step.number}


def correction_outcome(step: Corrected, tender: Tender) -> str:
    """Whether a correction stands, with the totals that decide it."""
    if not step.stands:
        text = _(
            "It would change the price %(which)s from %(old)s to %(new)s, so the bid is evaluated "
            "without it."
        )
    elif step.old_total == step.new_total:
        text = _("The price %(which)s stays at %(old)s, so the new figures are evaluated.")
    else:
        text = _("It changes the price %(which)s from %(old)s to %(new)s, and is evaluated.")
    currency = step.before.currency or tender.currency
    return text % {
        "which": which_total(step.period, step.basis),
        "old": money(step.old_total, currency),
        "new": money(step.new_total, currency),
    }


_LEAVES_INCOMPLETE = ("no_items", "missing_value")
