"""Judges an earlier contract under § 79(2) and (3): its proof, its period and its value."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from offers.base.language import gettext as _
from offers.evaluation.money import rounded
from offers.evaluation.qualification import Reference, Requirement, dates
from offers.evaluation.qualification.judgement import Judgement, no_start
from offers.evaluation.qualification.wording import day, reference_value
from offers.evaluation.tender import Tender


def judge(tender: Tender, requirement: Requirement, reference: Reference) -> Judgement:
    """A certain fault goes before a doubt."""
    if reference.rejected:
        return Judgement("not_met", reference.rejected)
    faults = [*_proof(tender, requirement, reference), *_scope(tender, requirement, reference)]
    return min(faults, key=lambda each: each.state == "to_check", default=Judgement("met", ""))


def judge_by_first_rules(
    tender: Tender, requirement: Requirement, reference: Reference
) -> Judgement:
    """Versions 1 and 2 of the rules. Stored results and confirmations depend on its states."""
    if reference.rejected:
        return Judgement("not_met", reference.rejected)
    if reference.proof == "none":
        return Judgement("not_met", _("Neither a certificate nor an affidavit supports it."))
    faults = [*_period(tender, requirement, reference), *_whole(tender, requirement, reference)]
    return min(faults, key=lambda each: each.state == "to_check", default=Judgement("met", ""))


def _proof(tender: Tender, requirement: Requirement, reference: Reference) -> Iterator[Judgement]:
    needed = requirement.proof_needed(tender.procedure.subject)
    if reference.proof == "certificate" or needed == "list":
        return
    if needed == "certificate":
        yield Judgement("not_met", _("The client's certificate is required, and there is none."))
    elif reference.proof == "none" and needed:
        yield Judgement("not_met", _("Neither a certificate nor an affidavit supports it."))
    elif reference.proof == "none":
        yield Judgement(
            "to_check",
            _("A list is not enough for works. Enter the kind of contract in the tender's set-up."),
        )


def _scope(tender: Tender, requirement: Requirement, reference: Reference) -> Iterator[Judgement]:
    """A contract must be completed within the period, unless it is a recurring one. Only a yearly
    value tells the app that it is."""
    start, works = tender.procedure.started_on, tender.procedure.subject == "works"
    recurring = reference.per == "year" or (requirement.reference_per == "year" and not works)
    first, last = reference.started_on, reference.ended_on
    unfinished = bool(start and (first or last) and (not last or last >= start))
    if works and unfinished and not recurring and last != start:
        yield Judgement("not_met", _("It was not completed before the procedure started."))
    period = list(_period(tender, requirement, reference))
    yield from (*period, *_whole(tender, requirement, reference))
    if period or not start:
        return
    if unfinished and (works or not recurring):
        yield Judgement(
            "to_check",
            _(
                "It is not shown as completed before the procedure started. It counts only if it "
                "is a recurring contract, and then only with its part within the period."
            ),
        )
    if recurring or not works:
        yield from _part(tender, requirement, reference, start, recurring)


def _oldest(tender: Tender, requirement: Requirement, start: date) -> date:
    return dates.add_months(start, -12 * dates.reference_years(requirement, tender.procedure))


def _period(tender: Tender, requirement: Requirement, reference: Reference) -> Iterator[Judgement]:
    """Whether it ran on any day of the period."""
    start, first = tender.procedure.started_on, reference.started_on or reference.ended_on
    if not first:
        yield Judgement("to_check", _("Its period is not recorded."))
    elif not start:
        yield no_start()
    elif (reference.ended_on or date.max) < (oldest := _oldest(tender, requirement, start)):
        yield Judgement("too_old", _("It ended before %(day)s.") % {"day": day(oldest)})
    elif first >= start:
        yield Judgement("to_check", _("It is not shown to have run before the procedure started."))


def _whole(tender: Tender, requirement: Requirement, reference: Reference) -> Iterator[Judgement]:
    """Whether the whole contract is worth enough."""
    if requirement.reference_value is None:
        return
    if reference.value is None:
        yield Judgement("to_check", _("Its value is not recorded."))
        return
    value = Fraction(reference.value)
    if reference.per != requirement.reference_per:
        first, last = reference.started_on, reference.ended_on or tender.procedure.started_on
        if not first or not last or last < first:
            yield _no_period()
            return
        years = dates.years_between(first, last)
        # A short contract is not scaled up to a year that it never ran.
        value = value * years if reference.per == "year" else value / max(years, Fraction(1))
    if words := _shortfall(tender, requirement, value):
        yield Judgement("not_met", _("It is worth %(value)s, less than %(limit)s.") % words)


def _part(
    tender: Tender, requirement: Requirement, reference: Reference, start: date, recurring: bool
) -> Iterator[Judgement]:
    """Whether the part within the period is worth enough, with the value spread evenly."""
    first, last = reference.started_on, reference.ended_on
    if requirement.reference_value is None or reference.value is None:
        return
    if not first or not (last or reference.per == "year"):
        # Goods can be delivered on one day.
        if recurring or tender.procedure.subject != "supplies":
            yield _no_period()
        return
    since = max(first, _oldest(tender, requirement, start))
    until = min(last or date.max, start - dates.DAY)
    years = dates.years_between(since, until)
    value = Fraction(reference.value) * years
    if last and reference.per == "total":
        value /= dates.years_between(first, last)
    if requirement.reference_per == "year":
        value /= max(years, Fraction(1))
    if not (words := _shortfall(tender, requirement, value)):
        return
    words |= {"since": day(since), "until": day(until)}
    words["value"] = reference_value(tender, rounded(value), "total")
    reason = _("Its part from %(since)s to %(until)s is worth %(value)s, less than %(limit)s.")
    if requirement.reference_per == "year":
        doubt = _("Check whether the tender's conditions accept less than a whole year.")
        yield Judgement("to_check", f"{reason % words} {doubt}")
    elif recurring:
        yield Judgement("not_met", reason % words)
    else:
        doubt = _("Of a recurring contract only that part counts. Check whether this is one.")
        yield Judgement("to_check", f"{reason % words} {doubt}")


def _no_period() -> Judgement:
    return Judgement("to_check", _("Its value cannot be compared without its period."))


def _shortfall(tender: Tender, requirement: Requirement, value: Fraction) -> dict[str, str]:
    """The two amounts in words, if the value is below the required one."""
    limit, per = requirement.reference_value, requirement.reference_per
    if limit is None or value >= Fraction(limit):
        return {}
    return {
        "value": reference_value(tender, rounded(value), per),
        "limit": reference_value(tender, limit, per),
    }
