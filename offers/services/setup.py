"""Starts a tender, changes its settings, and says what in them needs a second look."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError, quoted
from offers.base.formats import money, number, percent
from offers.base.language import current_language
from offers.evaluation import tender as core
from offers.evaluation.cautions import vat_basis
from offers.evaluation.law import small_scale_limit, vat_rates
from offers.evaluation.qualification.usual import Template, usual_requirements
from offers.evaluation.tenderfile import read_tender
from offers.models.bids import Bid
from offers.models.people import Authority, User
from offers.models.tenders import Lot, Tender
from offers.services.editing import editing
from offers.services.items import sites_warning
from offers.services.loading import LOADED, create_tender
from offers.services.writer import validate

TEMPLATES: tuple[Template, ...] = ("general", "works", "voice", "framework")
_FROM_TEMPLATE = gettext_noop("The tender was created from a template.")
EVENTS = {
    "answers": gettext_noop("The tender was created."),
    "blank": gettext_noop("The tender was created."),
    "copy": gettext_noop("The tender was created as a copy of another."),
    "file": LOADED,
}
WARNINGS_SHOWN = 5


def template(name: Template) -> core.Tender:
    """A template in the current language. Its title and notes describe it."""
    return replace(_template_file(name, current_language()), requirements=usual_requirements(name))


def usual_template(subject: str) -> Template:
    """The template whose requirements suit this kind of contract."""
    return "works" if subject == "works" else "general"


def from_scratch(name: str, authority: Authority, started_on: date | None) -> core.Tender:
    """A blank tender or a template, with the VAT that suits the authority and the date."""
    chosen = next((template(each) for each in TEMPLATES if each == name), core.Tender(title=name))
    return replace(
        chosen,
        notes="",
        procedure=replace(chosen.procedure, started_on=started_on),
        vat_rate=standard_vat_rate(started_on) or chosen.vat_rate,
        compare=usual_basis(authority.vat_payer),
    )


def copy_of(source: core.Tender, started_on: date | None) -> core.Tender:
    """What the tender asked for, without its dates, people, bids or decisions."""
    was_standard = source.vat_rate == standard_vat_rate(source.procedure.started_on)
    blank = core.Tender(title=source.title)
    dropped = (
        "notes",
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
    return replace(
        source,
        **{name: getattr(blank, name) for name in dropped},
        lots=tuple(replace(lot, cancelled="") for lot in source.lots),
        procedure=replace(source.procedure, started_on=started_on, deadline=None),
        vat_rate=(was_standard and standard_vat_rate(started_on)) or source.vat_rate,
    )


@transaction.atomic
def start_tender(
    *, user: User, tender: core.Tender, authority: Authority, way: str, key: UUID | None = None
) -> Tender:
    """`way` is a template or a key of `EVENTS`. A user who has no authority yet joins this one.

    If a tender has `key` already, it is returned and nothing is made.
    """
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if key and (made := Tender.objects.filter(key=key).first()):
        return made
    if not authority.pk:
        validate(authority)
        authority.save()
    event = EVENTS.get(way, _FROM_TEMPLATE)
    row = create_tender(tender=tender, user=user, authority=authority, event=event)
    if key:
        row.key = key
        row.save(update_fields=["key"])
    User.objects.filter(pk=user.pk, authority=None).update(authority=authority)
    return row


def save_settings(*, tender: Tender, user: User, values: dict[str, Any]) -> None:
    with editing(tender, user) as writer:
        row = writer.tender
        before = row.currency
        writer.change(row, **values)
        if row.currency != before:
            check_rates_still_fit(row)
        for bid in Bid.objects.filter(lot__tender=row).select_related("supplier"):
            _check_still_fits(row, bid)


def compare_on_items(*, tender: Tender, user: User, lot: Lot) -> None:
    """From stated totals to the priced list. The totals stay, as what the bids state."""
    with editing(tender, user) as writer:
        if lot not in lots_to_itemise(writer.tender):
            raise InputError(_("Only a lot that has items and is compared on totals can switch."))
        if writer.tender.lots.count() > 1:
            writer.change(lot, pricing="items")
        else:
            writer.change(lot, pricing="")
            writer.change(writer.tender, pricing="items")


def lots_to_itemise(tender: Tender) -> list[Lot]:
    """Those that are compared on totals though they have items. A rate is not a sum of items."""
    if tender.price_unit:
        return []
    return [
        lot
        for lot in tender.lots.all()
        if (lot.pricing or tender.pricing) == "total"
        and (lot.items.exists() or lot.call_sample.exists())
    ]


def check_rates_still_fit(tender: Tender) -> None:
    """For a tender whose currency changes."""
    if bid := Bid.objects.filter(lot__tender=tender, exchange_rate__isnull=False).first():
        raise InputError(
            _("The currency cannot change while the bid of %(bid)s has an exchange rate to it.")
            % {"bid": quoted(bid)}
        )


def standard_vat_rate(day: date | None) -> Decimal | None:
    return next(iter(vat_rates(day or timezone.localdate())), None)


def usual_basis(vat_payer: bool) -> core.Basis:
    """What § 115(3) of the Act has an authority compare, unless its tender says otherwise."""
    return "net" if vat_payer else "gross"


def setup_warnings(tender: core.Tender) -> Iterator[str]:
    procedure = tender.procedure
    day = procedure.started_on or timezone.localdate()
    rates = vat_rates(day) if procedure.started_on else ()
    if rates and tender.vat_rate and tender.vat_rate not in rates:
        yield _(
            "A VAT rate of %(rate)s does not apply at the start of the procedure. The standard "
            "rate then is %(standard)s."
        ) % {
            "rate": percent(tender.vat_rate),
            "standard": percent(rates[0]),
        }
    limit = small_scale_limit(procedure.subject, day) if tender.currency == "CZK" else None
    lots = sum(lot.estimated_value or 0 for lot in tender.lots)
    if procedure.kind == "small_scale" and limit and (tender.estimated_value or lots) > limit:
        yield _("The estimated value is above %(limit)s, the limit for a small-scale contract.") % {
            "limit": money(limit)
        }
    yield from (caution.message for caution in vat_basis(tender))
    if tender.period == "month" and any(item.per != "month" for item in tender.items):
        yield _(
            "Only a month is evaluated, so items with a quantity for the whole contract do not "
            "count."
        )


def item_warnings(entries: Iterable[core.Entry]) -> list[str]:
    """What is odd about one lot's items."""
    items = [entry for entry in entries if isinstance(entry, core.Item)]
    found = [warning for item in items if (warning := sites_warning(item))]
    if len(found) > WARNINGS_SHOWN:
        count = number(len(found) - WARNINGS_SHOWN)
        found[WARNINGS_SHOWN:] = [
            _("Further items whose sites do not add up: %(count)s.") % {"count": count}
        ]
    examples = (_quantities(_template_file(name, "en").items) for name in TEMPLATES)
    if items and _quantities(items) in examples:
        found.append(
            _("The quantities are still the template's examples. Replace them with your own.")
        )
    return found


def _check_still_fits(tender: Tender, bid: Bid) -> None:
    name = {"bid": quoted(bid)}
    stated = getattr(bid, f"stated_{tender.period}_{tender.compare}")
    on_stated = bid.evaluate_on == Bid.EvaluateOn.STATED
    if on_stated and stated is None and (bid.lot.pricing or tender.pricing) == "items":
        raise InputError(
            _(
                "The bid of %(bid)s is evaluated on its stated total, and states none for this "
                "period and VAT."
            )
            % name
        )


def _quantities(items: Iterable[core.Item]) -> list[tuple[str, Decimal]]:
    return [(item.code, item.quantity) for item in items]


@cache
def _template_file(name: str, language: str) -> core.Tender:
    path = Path(settings.FIXTURES_DIR) / "templates" / f"{name}.{language}.json"
    return read_tender(path.read_bytes())
