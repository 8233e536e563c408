"""The names that users see for a column's role, a row's kind and a total."""

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.tender import Period, Tender
from offers.evaluation.wording import period_name
from offers.sheets.labels import Role
from offers.sheets.rows import Kind


def role_names() -> dict[Role, str]:
    """The price form uses these as its header, so the reader must know each of them."""
    return {
        Role.CODE: pgettext("column", "Code"),
        Role.NAME: pgettext("column", "Name"),
        Role.UNIT: pgettext("column", "Unit"),
        Role.QUANTITY: pgettext("column", "Quantity"),
        Role.UNIT_PRICE: pgettext("column", "Unit price without VAT"),
        Role.SUPPLY_PRICE: pgettext("column", "Unit price of supply"),
        Role.INSTALL_PRICE: pgettext("column", "Unit price of installation"),
        Role.TOTAL: pgettext("column", "Total without VAT"),
        Role.SECTION: pgettext("column", "Section"),
        Role.PER: pgettext("column", "Period"),
        Role.VAT_RATE: pgettext("column", "VAT rate in per cent"),
        Role.MAX_PRICE: pgettext("column", "Maximum unit price"),
    }


def list_price_name() -> str:
    return pgettext("column", "List price without VAT")


def kind_names() -> dict[Kind, str]:
    return {
        Kind.HEADING: _("heading of a section"),
        Kind.NOTE: pgettext("kind of row", "note"),
        Kind.MEASUREMENT: _("measurement line"),
        Kind.TOTAL: pgettext("kind of row", "total"),
        Kind.SUMMARY: _("recapitulation"),
    }


def total_names(tender: Tender, period: Period) -> dict[str, str]:
    when = {"period": period_name(tender, period)}
    return {
        "net": _("Total without VAT %(period)s") % when,
        "vat": _("VAT %(period)s") % when,
        "gross": _("Total with VAT %(period)s") % when,
    }
