"""The checks' questions, states and outcomes in the reader's language."""

from offers.base.language import gettext as _
from offers.base.language import pgettext


def questions() -> dict[str, str]:
    return {
        "name": _("Name in ARES"),
        "dissolution": _("Dissolution"),
        "liquidation": _("Liquidation"),
        "insolvency": _("Insolvency"),
        "vat": _("Unreliable VAT payer"),
    }


def states() -> dict[str, str]:
    return {
        "clear": pgettext("register check", "Clear"),
        "look": pgettext("register check", "Look into it"),
        "found": pgettext("register check", "Adverse entry"),
        "no_payer": pgettext("register check", "Not a VAT payer"),
        "not_checked": pgettext("register check", "Not checked"),
    }


def outcomes() -> dict[str, str]:
    return {
        "same_name": _("The name agrees."),
        "other_name": _("ARES has another name for this IČO. Make sure that it is this supplier."),
        "exists": _("It has an active entry and no day of dissolution."),
        "dissolved": _("ARES gives a day of dissolution."),
        "entry_ended": _("Its entry has ended in one of the registers. Get an extract."),
        "no_liquidation": _("The name lacks “v likvidaci”, the only sign that ARES gives."),
        "liquidation": _("The name says that it is in liquidation."),
        "no_insolvency": _("ARES shows no entry in the insolvency register."),
        "insolvency": _(
            "ARES shows an insolvency entry. Look in the insolvency register: under § 74(1)(e) "
            "a decision of insolvency counts, not a mere petition."
        ),
        "past_insolvency": _(
            "ARES shows an insolvency entry that has ended. Look in the insolvency register."
        ),
        "not_unreliable": _("It is not listed as an unreliable payer."),
        "unreliable": _("It is listed as an unreliable payer."),
        "not_listed": _("Neither ARES nor the list has it as a VAT payer."),
        "conflicting": _("The list does not know this DIČ, but ARES does not rule out a payer."),
        "no_dic": _("The DIČ to ask about is not known from ARES, so the list was not asked."),
        "not_stated": _("The reply does not say, or has a value that the app does not know."),
        "no_address": _("The register's address is not set on the server."),
        "unreachable": _("The connection to the register failed."),
        "too_slow": _("The register did not answer in time."),
        "too_large": _("The register's reply was too large."),
        "error": _("The register answered with an error or a redirect."),
        "odd": _("The register's reply could not be understood."),
        "other_subject": _("The register's reply is about someone else."),
        "unknown": _("ARES does not know this IČO. It may be wrong, or its holder may have ended."),
    }
