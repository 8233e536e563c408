"""The deadlines of many tenders at once, in three queries, and their calendar file."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from uuid import uuid5

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.evaluation.contracting.deadlines import Deadline, deadlines_of, pending
from offers.evaluation.contracting.standstill import standing
from offers.evaluation.law import act_applies
from offers.evaluation.qualification.dates import last_day
from offers.models.qualification import Clarification
from offers.models.tenders import Lot, Tender
from offers.services.steps import record_of, rows_of
from offers.services.transfer.copying import grouped


def deadlines_by_tender(tenders: Sequence[Tender]) -> dict[int, list[Deadline]]:
    """The earliest first. A day that has passed stays only if the authority still has to act."""
    steps = grouped(rows_of(*tenders), lambda row: row.tender_id)
    lots = grouped(Lot.objects.filter(tender__in=tenders), lambda row: row.tender_id)
    waiting = Clarification.objects.filter(
        bid__lot__tender__in=tenders, sent_on__isnull=False, answered_on=None
    ).select_related("bid__lot", "bid__supplier")
    requests = grouped(waiting, lambda row: row.bid.lot.tender_id)
    found = {}
    for tender in tenders:
        own = [] if tender.locked else list(_before_the_report(tender, requests[tender.pk]))
        if act_applies(tender.kind, tender.started_on):
            codes = [lot.code for lot in lots[tender.pk]]
            kept = standing(map(record_of, steps[tender.pk]))
            bids_due = timezone.localdate(tender.deadline) if tender.deadline else None
            own += deadlines_of(tender.kind, codes, kept, bids_due)
        found[tender.pk] = pending(own, timezone.localdate())
    return found


def _before_the_report(tender: Tender, requests: Iterable[Clarification]) -> Iterable[Deadline]:
    if tender.deadline:
        moment = timezone.localtime(tender.deadline)
        text = _("Deadline for bids, at %(time)s") % {"time": f"{moment:%H:%M}"}
        yield Deadline(moment.date(), text, "bids")
    for row in requests:
        text = _("Answer to a request: %(name)s") % {"name": row.bid}
        yield Deadline(last_day(row.extended_to or row.deadline), text, f"request-{row.pk}")


def calendar_file(tenders: Sequence[Tender], site: str) -> bytes:
    """All-day events. Each keeps its UID when its day moves, so a new import updates it."""
    from icalendar import Calendar, Event

    calendar, found = Calendar(), deadlines_by_tender(tenders)
    calendar.add("prodid", "-//Tenderapp//Deadlines//EN")
    calendar.add("version", "2.0")
    for tender in tenders:
        for deadline in found[tender.pk]:
            event = Event()
            event.add("uid", str(uuid5(tender.key, deadline.key)))
            event.add("dtstamp", timezone.now())
            event.add("dtstart", deadline.day)
            event.add("dtend", deadline.day + timedelta(days=1))
            event.add("summary", f"{deadline.text} ({tender.title})")
            event.add("url", site + tender.get_absolute_url())
            event.add("transp", "TRANSPARENT")
            calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content
