"""The names under which a bill's parts and the kinds of record are shown."""

from decimal import Decimal

from offers.base.language import gettext as _
from offers.tariffs.bill import Month
from offers.tariffs.records import Kind


def count_names() -> dict[str, str]:
    return {
        "lines": _("Telephone lines"),
        "calls": _("Answered outgoing calls"),
        "messages": _("SMS and MMS"),
        "data_sessions": _("Data sessions"),
        "unanswered": _("Unanswered calls"),
        "incoming": _("Incoming records"),
        "internal": _("Internal calls"),
        "skipped": _("Rows that are not records"),
        "outside": _("Records outside the period"),
        "roaming": _("Calls in roaming"),
        "unclassified": _("Calls in no direction"),
        "unrated": _("Records without a price"),
    }


def service_name(service: str) -> str:
    return {"call": _("call"), "data": _("data")}.get(service, service.upper())


def kind_name(kind: Kind, service: str) -> str:
    """What one record is."""
    name = service_name(service)
    return {
        Kind.INCOMING: _("incoming"),
        Kind.INTERNAL: _("internal"),
        Kind.UNANSWERED: _("unanswered"),
        Kind.SKIPPED: _("not a record"),
    }.get(kind, name)


def month_rows(month: Month) -> list[tuple[str, Decimal]]:
    """The lines of a month's bill that are not zero, and its total."""
    rows = [
        *month.directions.items(),
        *((_("Price list: %(name)s") % {"name": name}, net) for name, net in month.listed.items()),
        (_("Shortfall from the minimum spend"), month.shortfall),
        (_("Monthly fees"), month.monthly_fees),
        (_("One-off fees"), month.one_off_fees),
    ]
    return [*(row for row in rows if row[1]), (_("The month without VAT"), month.net)]
