"""How far one lot has come from its selection to a contract, and what is left to do.

The sentences are in the current language: do not keep a `Progress` between requests.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from offers.base.language import gettext as _
from offers.evaluation.contracting import Kind, Step, awaited_calls, latest, of_kind
from offers.evaluation.contracting.selection import documents_lacking
from offers.evaluation.contracting.standstill import Standstill, binding_until, standstill
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.law import CALL_OFF_KINDS, notice_is_optional
from offers.evaluation.qualification.dates import last_day
from offers.evaluation.qualification.wording import day
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Bid

_EXCLUDING = ("no_owner", "owner_conflict", "paper_shares", "sanctions")
"""The outcomes of a check that are also grounds for exclusion, under the same names."""


@dataclass(frozen=True)
class Check:
    """One thing to establish about a selected supplier."""

    kind: Kind
    step: Step | None
    done: bool
    text: str
    ground: str = ""
    """The ground for exclusion that it has shown."""


@dataclass(frozen=True)
class Progress:
    lot: LotResult
    steps: Sequence[Step]
    """The standing steps of this lot and of the whole tender."""
    final: bool
    today: date
    issued_on: date | None
    """The day of the first final report."""
    findings: Mapping[str, Sequence[str]]
    """By bid, what public registers hold against it."""

    @property
    def kind(self) -> str:
        return self.lot.tender.procedure.kind

    @property
    def winners(self) -> list[Bid]:
        """Nobody is selected until the evaluation is final."""
        return [each.bid for each in self.lot.awarded if self.final]

    @property
    def participants(self) -> list[Bid]:
        return [x.bid for x in self.lot.bids if not self.lot.tender.disregards(x.bid)]

    @property
    def excluded(self) -> list[Bid]:
        return [bid for bid in self.participants if bid.excluded]

    @property
    def needs_notice(self) -> bool:
        return not notice_is_optional(self.lot.tender)

    @cached_property
    def standstill(self) -> Standstill:
        notified = self.participants if self.winners and self.needs_notice else []
        return standstill(self.kind, self.steps, _names(notified), _names(self.excluded))

    @cached_property
    def checks(self) -> dict[str, list[Check]]:
        """By bid. Of § 122, a call-off keeps at most the call: § 135(1)(e), § 141(4)."""
        owner: tuple[Kind, ...] = () if self.kind in CALL_OFF_KINDS else ("owner",)
        return {
            bid.id: [self._call(bid), *(self._check(x, bid) for x in (*owner, "sanctions"))]
            for bid in self.winners
        }

    def _call(self, bid: Bid) -> Check:
        awaited = (call for call in awaited_calls(self.steps) if call.bid == bid.id)
        step = next(awaited, None) or latest(self.steps, "call", bid.id)
        if step and step.outcome:
            done = step.outcome != "incomplete"
            text = outcomes("call")[step.outcome] + "."
            return Check("call", step, done, text, "" if done else "no_documents")
        if step and step.sent_on and step.due:
            due = {"day": day(last_day(step.due))}
            if self.today > last_day(step.due):
                text = _("No answer to the call is recorded, and it was due on %(day)s.") % due
                return Check("call", step, False, text, "no_documents")
            return Check("call", step, False, _("The answer to the call is due on %(day)s.") % due)
        if step:
            return Check("call", step, False, _("The call is drafted, but not sent."))
        if self.kind == "framework_call_off":
            return Check("call", None, True, _("A call is optional under a framework agreement."))
        foreign = bid.supplier.foreign and self.kind not in CALL_OFF_KINDS
        if foreign or documents_lacking(self.lot.tender, bid):
            text = _("Call for the documents that the authority does not hold.")
            return Check("call", None, False, text)
        text = _("No qualification document is lacking. Call only for what else you reserved.")
        return Check("call", None, True, text)

    def _check(self, kind: Kind, bid: Bid) -> Check:
        if not (step := latest(self.steps, kind, bid.id)):
            text = _("Check that no international sanction applies.")
            if kind == "owner":
                text = _("Establish and record the beneficial owner.")
            return Check(kind, None, False, text)
        ground = step.outcome if step.outcome in _EXCLUDING else ""
        done = not ground and step.outcome != "replace"
        return Check(kind, step, done, outcomes(kind)[step.outcome] + ".", ground)

    @property
    def open_checks(self) -> list[str]:
        return [
            f"{bid.supplier.name}: {check.text}"
            for bid in self.winners
            for check in self.checks[bid.id]
            if not check.done
        ]

    @property
    def unsigned(self) -> list[Bid]:
        return [bid for bid in self.winners if not latest(self.steps, "contract", bid.id)]

    @property
    def other_contracts(self) -> list[Step]:
        """Recorded for a bid that is not selected now."""
        selected = {bid.id for bid in self.winners}
        return [step for step in of_kind(self.steps, "contract") if step.bid not in selected]

    @cached_property
    def in_the_way(self) -> list[str]:
        """Why no day for signing can be given."""
        if not self.winners:
            return [_("No selection is final.")]
        failed = [
            _("A check of %(name)s shows a ground for exclusion.") % {"name": bid.supplier.name}
            for bid in self.winners
            if any(check.ground for check in self.checks[bid.id])
        ]
        text = _("A contract with %(name)s is recorded as signed, but it is no longer selected.")
        failed += [text % {"name": step.party} for step in self.other_contracts]
        annulled = any(step.outcome == "set_aside" for step in self.steps)
        if annulled and not of_kind(self.steps, "selection_notice"):
            failed.append(
                _("The selection was set aside, and no new notice of selection is recorded.")
            )
        return failed + self.standstill.unknown

    @property
    def first_day(self) -> date | None:
        return None if self.in_the_way else self.standstill.first_day

    @property
    def signing(self) -> str:
        if self.in_the_way:
            return _("The first day for signing is not known yet.")
        if not self.first_day:
            return _("No recorded step starts a ban on signing.")
        text = _("The contract may be signed on %(day)s at the earliest.")
        return text % {"day": day(self.first_day)}

    @property
    def proviso(self) -> str:
        if self.kind in CALL_OFF_KINDS:
            return _("This holds unless the competition office starts a review. Check on the day.")
        return _(
            "This holds unless objections, a complaint or a decision of the competition office "
            "arrive. Check for them on the day."
        )

    @cached_property
    def binding_end(self) -> date | None:
        step = latest(self.steps, "binding")
        if not (step and step.due):
            return None
        deadline = self.lot.tender.procedure.deadline
        return binding_until(step.due, self.standstill.bans, deadline.date() if deadline else None)

    @property
    def binding(self) -> str:
        if not (end := self.binding_end):
            return _("No period for which bids are binding is recorded.")
        text = _("Bids are binding at least until %(day)s.")
        if self.first_day and max(self.first_day, self.today) <= end:
            text = _("Bids are still binding then: at least until %(day)s.")
        return text % {"day": day(end)}

    @property
    def warnings(self) -> Iterator[str]:
        end, first = self.binding_end, self.first_day
        for bid in self.unsigned:
            yield from self.findings.get(bid.id, ())
        sent = [x.sent_on for x in of_kind(self.steps, "selection_notice") if x.sent_on]
        if sent and self.unsigned and self.issued_on and min(sent) < self.issued_on:
            yield _(
                "The notice of selection is recorded as sent before the evaluation was finalised, "
                "on %(day)s. Check its days: the first day for signing depends on them."
            ) % {"day": day(self.issued_on)}
        if end and self.unsigned and max(first or self.today, self.today) > end:
            yield _(
                "The bids may no longer be binding when the contract is signed. Agree a longer "
                "period with the participants (§ 40(2) of the act)."
            )
        owed = self.needs_notice and not self.lot.cancelled
        if end and owed and min(sent, default=self.today) > end:
            yield _(
                "No standing notice of selection was sent while the bids were binding. The "
                "procedure may then end three months after that period (§ 40(5) of the act)."
            )
        signed = [x.signed_on for x in of_kind(self.steps, "contract") if x.signed_on]
        if signed and (self.standstill.unknown or min(signed) < (first or date.min)):
            yield _("The records do not show that every ban had ended by the day of signing.")


def _names(bids: Sequence[Bid]) -> dict[str, str]:
    return {bid.id: bid.supplier.name for bid in bids}
