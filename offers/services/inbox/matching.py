"""Which of the tender's criteria a labelled number is for, and what a document would prove."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from offers.documents.proposals import Document, LabelledValue
from offers.evaluation import qualification as core
from offers.sheets.labels import fold

_STEM = 4
_FILLER = re.compile(
    r"delk.|dob[ay]|lhut.|pocet|vyse|nabi\w+|celk\w+|mesic\w*|dnech|dnu|kalendar\w+|hodin\w*"
    r"|letech|tydn\w+|length|period|time|number|offered|months?|days?|hours?|years?|\w{1,3}"
)
_TRADE = r"\btrade\b|zivnost|opravneni k podnik"
_EVIDENCE = {
    "criminal_record": (("basic",), r"criminal|trest|bezuhon|odsouz"),
    "tax_confirmation": (("basic",), r"\btax|\bdan"),
    "social_confirmation": (("basic",), r"social"),
    "trade_register": (("professional",), _TRADE),
    "commercial_register": (("register",), ""),
    "reference": (("references",), ""),
    "contract": (("condition", "other"), r"navrh smlouvy|draft contract"),
    "power_of_attorney": (("condition", "other"), r"pln. moc|attorney"),
}
_TOPICS = {"sanctions": r"sankc|sanction", "subcontractors": r"poddodav|subcontract"}


def kind_names() -> dict[str, str]:
    return {
        "cover_sheet": _("Cover sheet"),
        "price_sheet": _("Priced list"),
        "quotation": _("Quotation"),
        "affidavit": _("Affidavit"),
        "commercial_register": _("Extract from the commercial register"),
        "trade_register": _("Extract from the trade register"),
        "criminal_record": _("Extract from the criminal record"),
        "tax_confirmation": _("Confirmation of the tax office"),
        "social_confirmation": _("Confirmation of the social security office"),
        "qualified_list": _("Extract from the list of qualified suppliers"),
        "reference": _("References"),
        "contract": _("Draft contract"),
        "power_of_attorney": _("Power of attorney"),
        "other": _("Other document"),
    }


def stored_kind(kind: str) -> core.DocumentKind:
    """The act knows only the document itself and its substitutes."""
    substitutes: dict[str, core.DocumentKind] = {
        "affidavit": "affidavit",
        "qualified_list": "list_extract",
    }
    return substitutes.get(kind, "evidence")


def would_prove(document: Document, requirement: core.Requirement) -> bool:
    words = fold(f"{requirement.code} {requirement.name}")
    if document.kind == "qualified_list":
        return requirement.kind in ("basic", "register") or bool(re.search(_TRADE, words))
    if document.kind == "affidavit":
        about = [topic for topic, pattern in _TOPICS.items() if re.search(pattern, words)]
        if about or requirement.kind != "basic":
            return any(topic in document.topics for topic in about)
        return "eligibility" in document.topics
    kinds, pattern = _EVIDENCE.get(document.kind, ((), ""))
    return requirement.kind in kinds and bool(re.search(pattern, words))


def values_named(name: str, values: Sequence[LabelledValue]) -> list[LabelledValue]:
    """Those whose label shares a telling word with the name. The same words come first."""
    sharing = [value for value in values if _stems(name) & _stems(value.label)]
    return [value for value in sharing if same_words(name, value.label)] or sharing


def same_words(name: str, label: str) -> bool:
    return _stems(name) == _stems(label)


def _stems(text: str) -> set[str]:
    return {word[:_STEM] for word in fold(text).split() if not _FILLER.fullmatch(word)}
