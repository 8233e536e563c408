"""Judges one document, reference or figure against a requirement, and says why."""

from collections.abc import Iterable
from decimal import Decimal

from offers.base.language import gettext as _
from offers.evaluation import versions
from offers.evaluation.qualification import Document, Reference, Requirement, dates
from offers.evaluation.qualification.judgement import Judgement as Judgement
from offers.evaluation.qualification.judgement import no_start
from offers.evaluation.qualification.references import judge, judge_by_first_rules
from offers.evaluation.qualification.wording import day, with_unit
from offers.evaluation.tender import Procedure, Tender

_ON_THE_LIST = ("basic", "register", "professional")
_NOT_QUALIFICATION = ("condition", "other")


def judge_document(procedure: Procedure, requirement: Requirement, document: Document) -> Judgement:
    title = {"title": document.title}
    if not _accepted(requirement, document):
        return Judgement(
            "missing", _("“%(title)s” cannot replace the document for this requirement.") % title
        )
    if document.kind == "list_extract":
        return _list_extract(procedure, document)
    months = dates.age_limit(requirement, procedure)
    # A declaration is normally written for the bid, so only a recorded date can fail it.
    if not months or (document.kind != "evidence" and not document.issued_on):
        return Judgement("met", _("The bid holds “%(title)s”.") % title)
    if not document.issued_on:
        return _undated(document)
    if not procedure.started_on:
        return no_start()
    oldest = dates.add_months(procedure.started_on, -months)
    values = {**title, "day": day(document.issued_on), "oldest": day(oldest)}
    if document.issued_on < oldest:
        return Judgement(
            "too_old",
            _("“%(title)s” is dated %(day)s, but must be from %(oldest)s or later.") % values,
        )
    return Judgement("met", _("“%(title)s” is dated %(day)s, which is recent enough.") % values)


def _accepted(requirement: Requirement, document: Document) -> bool:
    return {
        "evidence": True,
        "affidavit": requirement.affidavit_allowed,
        "espd": requirement.kind not in _NOT_QUALIFICATION,
        "list_extract": requirement.kind in _ON_THE_LIST,
    }[document.kind]


def _list_extract(procedure: Procedure, document: Document) -> Judgement:
    """Its age runs from its issue to the deadline for bids, not to the start of the procedure."""
    if not document.issued_on:
        return _undated(document)
    if not procedure.deadline:
        return Judgement("to_check", _("Enter the deadline for bids in the tender's set-up."))
    last = dates.add_months(document.issued_on, dates.LIST_EXTRACT_MONTHS)
    values = {"title": document.title, "last": day(last), "day": day(procedure.deadline.date())}
    return Judgement(
        "too_old" if last < procedure.deadline.date() else "met",
        _("“%(title)s” can be used until %(last)s; bids were due on %(day)s.") % values,
    )


def _undated(document: Document) -> Judgement:
    return Judgement(
        "to_check", _("The date of “%(title)s” is not recorded.") % {"title": document.title}
    )


def judge_figure(requirement: Requirement, offered: Decimal) -> Judgement:
    least, most = requirement.at_least, requirement.at_most
    values = {"value": with_unit(offered, requirement)}
    if least is not None and offered < least:
        cause = _("The bid states %(value)s, less than the required %(limit)s.")
        return Judgement("not_met", cause % {**values, "limit": with_unit(least, requirement)})
    if most is not None and offered > most:
        cause = _("The bid states %(value)s, more than the allowed %(limit)s.")
        return Judgement("not_met", cause % {**values, "limit": with_unit(most, requirement)})
    return Judgement("met", _("The bid states %(value)s.") % values)


def judge_references(
    tender: Tender,
    requirement: Requirement,
    references: Iterable[Reference],
    rules: int = versions.CURRENT,
) -> list[Judgement]:
    """One judgement for each reference. A contract that is listed twice counts once."""
    judged, counted = [], set()
    judge_one = judge if rules >= versions.REFERENCES else judge_by_first_rules
    for reference in references:
        names = " ".join(f"{reference.client} | {reference.subject}".casefold().split())
        contract = (names, reference.started_on, reference.ended_on)
        judgement = judge_one(tender, requirement, reference)
        if contract in counted:
            judgement = Judgement("not_met", _("The same contract is already counted."))
        elif judgement.state == "met":
            counted.add(contract)
        judged.append(judgement)
    return judged
