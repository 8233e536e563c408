"""The obstacles in the procedure as a whole: its kind, its requirements and its committee."""

from collections.abc import Iterator
from datetime import date

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.evaluation import law
from offers.evaluation.obstacles.base import Kind, Obstacle, fingerprint, overridable
from offers.evaluation.qualification.rules import requirements_of
from offers.evaluation.result import Evaluation
from offers.evaluation.tender import Tender
from offers.evaluation.wording import allocation_state


def of_tender(evaluation: Evaluation) -> Iterator[Obstacle]:
    tender = evaluation.tender
    yield from _waiting_bids(tender)
    yield from cancellation_problem(tender)
    if not all(lot.cancelled for lot in evaluation.lots):
        yield from _no_bids(evaluation)
        yield from _allocation(evaluation)
        yield from _procedure_kind(tender)
        yield from _no_requirements(evaluation)
        yield from _committee_size(tender)
    yield from _outdated_recommendation(evaluation)
    yield from _undeclared(tender)
    if law.under_act(tender) and (message := nobody_evaluates(tender)):
        yield Obstacle("no_committee", None, None, message)


def _waiting_bids(tender: Tender) -> Iterator[Obstacle]:
    if tender.inbox:
        message = _(
            "These bids wait in the inbox and are not evaluated: %(names)s. Confirm or discard "
            "each of them."
        ) % {"names": "; ".join(each.name for each in tender.inbox).removesuffix(".")}
        checksums = sorted(file.sha256 for each in tender.inbox for file in each.files)
        yield overridable(tender, Obstacle("waiting_bids", None, None, message), *checksums)


def cancellation_problem(tender: Tender) -> Iterator[Obstacle]:
    lots = tender.all_lots
    unplaced = len(lots) > 1 and not any(lot.cancelled.strip() for lot in lots)
    if unplaced and tender.bids and tender.conclusion.why_cancelled.strip():
        message = _(
            "The conclusion gives reasons for cancelling, but no lot is marked as cancelled. Give "
            "the reasons for each lot that is."
        )
        yield Obstacle("unclear_cancellation", None, None, message)


def nobody_evaluates(tender: Tender) -> str:
    if any(member.evaluates for member in tender.committee):
        return ""
    return _("Nobody is recorded as evaluating the bids. The report should name them.")


def awards_fingerprint(evaluation: Evaluation) -> str:
    lots = evaluation.lots
    return fingerprint(*(f"{x.bid.id} {lot.awarded_price(x)}" for lot in lots for x in lot.awarded))


def _allocation(evaluation: Evaluation) -> Iterator[Obstacle]:
    if (allocation := evaluation.allocation) and not allocation.decided:
        kind: Kind = "tie" if allocation.state == "tie" else "allocation"
        message = allocation_state(allocation) + " " + _("Record who gets which lot, and why.")
        yield Obstacle(kind, None, None, message)


def _outdated_recommendation(evaluation: Evaluation) -> Iterator[Obstacle]:
    words = evaluation.tender.conclusion
    if words.recommendation.strip() and words.written_for not in (
        None,
        awards_fingerprint(evaluation),
    ):
        message = _(
            "The selected bid or its price has changed since the recommendation was written. Read "
            "it and save it again."
        )
        yield Obstacle("outdated_recommendation", None, None, message)


def _no_bids(evaluation: Evaluation) -> Iterator[Obstacle]:
    if not evaluation.bids and not evaluation.tender.conclusion.why_cancelled.strip():
        message = _(
            "No bid is recorded. If none came, give the reasons for cancelling in the report's "
            "conclusion."
        )
        yield Obstacle("no_bids", None, None, message)


def _procedure_kind(tender: Tender) -> Iterator[Obstacle]:
    """Otherwise a large contract would escape the other checks by stating no kind."""
    procedure, estimate = tender.procedure, law.estimate_in_czk(tender)
    limit = law.small_scale_limit(procedure.subject, procedure.started_on or date.max)
    if procedure.kind in ("", "small_scale") and limit and estimate and estimate > limit:
        message = _(
            "The estimated value is above %(limit)s, the limit for a small-scale contract. Choose "
            "the kind of procedure."
        ) % {"limit": money(limit)}
        obstacle = Obstacle("procedure_kind", None, None, message)
        yield overridable(tender, obstacle, procedure.kind, int(estimate))


def _no_requirements(evaluation: Evaluation) -> Iterator[Obstacle]:
    """A technical condition is not a qualification."""
    tender = evaluation.tender
    if tender.procedure.kind not in law.QUALIFIED_KINDS:
        return
    lacking: list[str | None] = [
        lot.lot.code
        for lot in evaluation.lots
        if not lot.cancelled
        and all(each.kind == "condition" for each in requirements_of(tender, lot.lot.code))
    ]
    if all(each.kind == "condition" for each in tender.requirements):
        lacking = [None]
    message = _(
        "This kind of procedure must require qualification (§ 53(4) and § 73 of the act), and no "
        "requirement is recorded."
    )
    for lot in lacking:
        obstacle = Obstacle("no_requirements", lot, None, message)
        yield overridable(tender, obstacle, tender.procedure.kind)


def _committee_size(tender: Tender) -> Iterator[Obstacle]:
    estimate = law.estimate_in_czk(tender) or 0
    members = {
        each.name for each in tender.committee if each.evaluates and each.function != "expert"
    }
    if (
        law.under_act(tender)
        and estimate > law.LARGE_CONTRACT
        and len(members) < law.LARGE_COMMITTEE
    ):
        message = _(
            "A contract estimated above %(limit)s needs a committee of at least %(least)s members "
            "(§ 42(2) of the act). Members who evaluate: %(count)s."
        ) % {
            "limit": money(law.LARGE_CONTRACT),
            "least": law.LARGE_COMMITTEE,
            "count": len(members),
        }
        yield overridable(tender, Obstacle("committee_size", None, None, message), len(members))


def _undeclared(tender: Tender) -> Iterator[Obstacle]:
    for member in tender.committee:
        if not member.declaration:
            text = _("%(name)s: the declaration on conflict of interest is missing.")
        elif not member.settled:
            text = _("%(name)s: record the measure taken against the conflict of interest.")
        else:
            continue
        yield Obstacle("undeclared", None, None, text % {"name": member.name})
