"""What must hold among a tender's requirements and its bids' dossiers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.evaluation.tender import Bid, Tender

MAX_REQUIREMENTS = 200
MAX_ENTRIES = 500
"""Of each list in one bid's dossier."""

Problems = Iterator[tuple[str, str]]


def problems(tender: Tender) -> Problems:
    """Each as a place in the tender file and its cause."""
    if len(tender.requirements) > MAX_REQUIREMENTS:
        yield "requirements", _too_many(MAX_REQUIREMENTS)
        return
    codes = Counter(requirement.code for requirement in tender.requirements)
    yield from _repeats("requirements", codes)
    for index, requirement in enumerate(tender.requirements):
        place = f"requirements[{index} “{quoted(requirement.code)}”]"
        if requirement.lot and requirement.lot not in tender.entries:
            cause = _("The tender has no lot “%(lot)s”.") % {"lot": quoted(requirement.lot)}
            yield f"{place}.lot", cause
        yield from _below(place, requirement_problems(requirement))
    for index, bid in enumerate(tender.bids):
        place = f"bids[{index} “{quoted(bid.id)}”]"
        yield from _below(f"{place}.qualification", _dossier_problems(bid, codes))
        if objection := exclusion_problem(bid, bid.exclusion_ground):
            yield f"{place}.exclusion_ground", objection


def exclusion_problem(bid: Bid, ground: str) -> str | None:
    sent = {request.kind for request in bid.qualification.clarifications if request.sent_on}
    if ground == "low_price" and "low_price" not in sent:
        return _(
            "A bid can be excluded for its low price only after a written request to justify it "
            "has been sent (§ 113)."
        )
    return None


# The next three take a dataclass or its model, and name the field that is wrong.


def requirement_problems(requirement: Any) -> Problems:
    least, most = requirement.at_least, requirement.at_most
    if least is not None and most is not None and least > most:
        yield "at_most", _("The highest value is below the lowest.")
    if requirement.kind == "references":
        if least is not None or most is not None:
            yield "kind", _("References are counted, so they cannot have a limit for a figure.")
    elif any(getattr(requirement, f"reference_{x}") for x in ("count", "years", "value", "proof")):
        yield "kind", _("Only a requirement for references can have a rule for references.")


def reference_problems(reference: Any) -> Problems:
    if reference.started_on and reference.ended_on and reference.ended_on < reference.started_on:
        yield "ended_on", _("The end is before the start.")


def clarification_problems(request: Any) -> Problems:
    if not request.text.strip():
        yield "text", _("This must not be empty.")
    if request.sent_on and request.deadline and request.deadline < request.sent_on:
        yield "deadline", _("The deadline is before the request was sent.")
    if request.extended_to and request.deadline and request.extended_to <= request.deadline:
        yield "extended_to", _("The extended deadline must be later than the original one.")
    if request.answer and not request.answered_on:
        yield "answered_on", _("Give the day on which the answer came.")
    if request.answered_on and (not request.sent_on or request.answered_on < request.sent_on):
        yield "answered_on", _("An answer cannot come before the request was sent.")


def _dossier_problems(bid: Bid, known: Counter[str]) -> Problems:
    dossier = bid.qualification
    named: dict[str, list[tuple[str, ...]]] = {
        "documents": [each.requirements for each in dossier.documents],
        "references": [(each.requirement,) for each in dossier.references],
        "offered": [(code,) for code in dossier.offered],
        "confirmations": [(each.requirement,) for each in dossier.confirmations],
        "clarifications": [each.requirements for each in dossier.clarifications],
    }
    for key, entries in named.items():
        if len(entries) > MAX_ENTRIES:
            yield key, _too_many(MAX_ENTRIES)
        for code in dict.fromkeys(code for codes in entries for code in codes if code not in known):
            yield key, _("The tender has no requirement “%(code)s”.") % {"code": quoted(code)}
    yield from _repeats("confirmations", Counter(c.requirement for c in dossier.confirmations))
    for index, reference in enumerate(dossier.references):
        yield from _below(f"references[{index}]", reference_problems(reference))
    for index, request in enumerate(dossier.clarifications):
        yield from _below(f"clarifications[{index}]", clarification_problems(request))


def _below(place: str, found: Problems) -> Problems:
    return ((f"{place}.{key}", cause) for key, cause in found)


def _repeats(place: str, counts: Counter[str]) -> Problems:
    cause = _("“%(code)s” is used more than once.")
    return ((place, cause % {"code": quoted(code)}) for code in counts if counts[code] > 1)


def _too_many(limit: int) -> str:
    return _("There are more than %(limit)s entries.") % {"limit": limit}
