"""Lists how two versions of a bid differ, for pages and documents."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from offers.base.language import gettext as _
from offers.evaluation.compliance import different_offers
from offers.evaluation.corrections import Corrected, restated
from offers.evaluation.tender import Bid, Entry, SampleRow, Tender
from offers.evaluation.wording import direction_name, discount_name, period_name


class Change(NamedTuple):
    """A figure in the bid's own currency, or a discount in per cent. None is a blank."""

    label: str
    old: Decimal | None
    new: Decimal | None


def changed_figures(tender: Tender, before: Bid, after: Bid) -> list[Change]:
    """Stated totals, call rates, unit prices and stated row totals, in that order."""
    entries = tender.entries[before.lot]
    changes = [each for each in _totals_and_rates(tender, before, after) if each.old != each.new]
    for label, old, new in (
        ("%(item)s", before.prices, after.prices),
        (_("%(item)s: stated row total"), before.stated.rows, after.stated.rows),
    ):
        changes += (
            Change(label % {"item": entry_label(entry)}, old.get(entry.code), new.get(entry.code))
            for entry in entries
            if old.get(entry.code) != new.get(entry.code)
        )
    return changes


def corrected_figures(tender: Tender, step: Corrected) -> list[Change]:
    """What a correction names, beside the bid before it, whether or not it stands."""
    stated = restated(step.before.stated, step.correction)
    return changed_figures(tender, step.before, replace(step.after, stated=stated))


def deviation_messages(tender: Tender, bid: Bid) -> list[str]:
    return [finding.message for finding in different_offers(tender, bid)]


def changed_deviations(tender: Tender, before: Bid, after: Bid) -> list[str]:
    """A sentence for each deviation from the tender that goes, and for each that comes."""
    old, new = (dict.fromkeys(deviation_messages(tender, bid)) for bid in (before, after))
    gone, come = _("No longer so: %(deviation)s"), _("New: %(deviation)s")
    return [gone % {"deviation": each} for each in old if each not in new] + [
        come % {"deviation": each} for each in new if each not in old
    ]


def entry_label(entry: Entry) -> str:
    return f"{entry.code} {entry.name}".strip()


def _totals_and_rates(tender: Tender, before: Bid, after: Bid) -> Iterator[Change]:
    totals = {"net": _("Total without VAT %(period)s"), "gross": _("Total with VAT %(period)s")}
    for period in ("month", "contract"):
        for basis, name in totals.items():
            label = name % {"period": period_name(tender, period)}
            old, new = (getattr(getattr(bid.stated, period), basis) for bid in (before, after))
            yield Change(_("%(label)s, as stated") % {"label": label}, old, new)
    for section in before.discounts | after.discounts:
        old, new = (bid.discounts.get(section) for bid in (before, after))
        yield Change(discount_name(section), old, new)
    rates = {
        "per_minute": _("%(direction)s: a minute"),
        "per_second": _("%(direction)s: each further second"),
    }
    sample = (entry for entry in tender.entries[before.lot] if isinstance(entry, SampleRow))
    for direction in dict.fromkeys(row.direction for row in sample):
        for kind, name in rates.items():
            old, new = (getattr(b.call_rates.get(direction), kind, None) for b in (before, after))
            yield Change(name % {"direction": direction_name(direction)}, old, new)
