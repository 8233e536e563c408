"""A tender's history in the reader's language."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import Count, Max, Q, QuerySet, Window
from django.db.models.functions import RowNumber
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.formats import number
from offers.evaluation.wording import direction_name, section_name
from offers.models.history import HistoryEntry
from offers.models.search import containing, contains
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped
from offers.sheets.writing import as_csv

LOADED = gettext_noop(
    "The tender was loaded from an archive. The earlier history comes from there."
)

Action = HistoryEntry.Action
Entries = QuerySet[HistoryEntry]
FOLDED_AFTER = 4
_WORDED = {"section": section_name, "direction": direction_name}


@dataclass(frozen=True)
class Difference:
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Line:
    """One history entry in the reader's language. An event has only its `subject`."""

    action: str
    action_name: str
    kind: str
    subject: str
    differences: list[Difference]


@dataclass(frozen=True)
class Save:
    """What one person saved at one moment: `count` entries, of which `lines` are shown."""

    entry_id: int
    when: str
    who: str
    lines: list[Line]
    count: int

    @property
    def folded(self) -> bool:
        return self.count > len(self.lines)


def matching(
    tender: Tender,
    *,
    by: str = "",
    model: str = "",
    words: str = "",
    since: date | None = None,
    until: date | None = None,
) -> Entries:
    wanted = {"by": by, "model": model, "at__date__gte": since, "at__date__lte": until}
    entries = tender.history.filter(**{name: value for name, value in wanted.items() if value})
    for word in words.split():
        events = [
            event.pk
            for event in entries.filter(action=Action.EVENT)
            if contains(_sentence(event), word)
        ]
        named = containing(word, "subject") & ~Q(action=Action.EVENT)
        entries = entries.filter(named | Q(pk__in=events))
    return entries


def batches(entries: Entries) -> QuerySet[HistoryEntry, Any]:
    """A row for each save, the latest first, ready to be paged and given to `folded`."""
    return entries.values("batch").annotate(count=Count("pk"), last=Max("pk")).order_by("-last")


def folded(entries: Entries, page: Sequence[dict[str, Any]]) -> list[Save]:
    """The first few entries of each save. Its events come first, as they say what it was."""
    order = (models.Case(models.When(action=Action.EVENT, then=0), default=1), "pk")
    first = (
        entries.filter(batch__in=[row["batch"] for row in page])
        .annotate(place=Window(RowNumber(), partition_by="batch", order_by=order))
        .filter(place__lte=FOLDED_AFTER)
        .order_by("place")
    )
    by_batch = grouped(first, lambda entry: entry.batch)
    return [save_of(by_batch[row["batch"]], row["count"]) for row in page]


def save_of(entries: Sequence[HistoryEntry], count: int) -> Save:
    first = entries[0]
    lines = [line_of(entry, brief=True) for entry in entries]
    return Save(first.pk, _moment(first.at), _who(first), lines, count)


def line_of(entry: HistoryEntry, *, brief: bool = False) -> Line:
    """A brief line leaves out the obvious details of an added or deleted row."""
    name = str(Action(entry.action).label)
    if entry.action == Action.EVENT:
        return Line(entry.action, name, "", _sentence(entry), [])
    differences = []
    for key, (old, new) in entry.details.items():
        field = _field(entry.model, key)
        if not (brief and entry.action != Action.CHANGED and _obvious(entry, field, old or new)):
            label = capfirst(str(getattr(field, "verbose_name", key)))
            differences.append(Difference(label, _value(field, old), _value(field, new)))
    return Line(entry.action, name, kind_name(entry.model), entry.subject, differences)


def kind_name(model: str) -> str:
    found = _model(model)
    return capfirst(str(found._meta.verbose_name)) if found else model


def history_csv(tender: Tender) -> bytes:
    """The whole history, oldest first, with a row for each changed value."""
    return as_csv(_rows(tender))


def _rows(tender: Tender) -> Iterator[list[str]]:
    heads = [_("When"), _("Who"), _("Action"), _("Kind of record"), _("Record")]
    yield [*heads, _("Detail"), _("Old value"), _("New value")]
    for entry in tender.history.order_by("pk").iterator():
        line = line_of(entry)
        when = timezone.localtime(entry.at).isoformat(" ", "seconds")
        start = [when, _who(entry), line.action_name, line.kind, line.subject]
        for difference in line.differences or [Difference("", "", "")]:
            yield [*start, difference.label, difference.old, difference.new]


def _who(entry: HistoryEntry) -> str:
    return entry.by or _("A command on the server")


def _sentence(event: HistoryEntry) -> str:
    return _(event.subject) % event.details if event.details else _(event.subject)


def _model(name: str) -> type[models.Model] | None:
    """The history outlives the models and fields that it names."""
    with suppress(LookupError):
        return apps.get_model("offers", name)
    return None


def _field(model: str, name: str) -> Any:
    with suppress(FieldDoesNotExist):
        return found._meta.get_field(name) if (found := _model(model)) else None
    return None


def _obvious(entry: HistoryEntry, field: Any, value: Any) -> bool:
    if field is None:
        return False
    if isinstance(field, models.BooleanField):
        return bool(value) == field.default
    naming = field.is_relation or field.name in ("name", "code")
    return field.name in ("tender", "position") or (naming and str(value) in entry.subject)


def _value(field: Any, value: Any) -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list) and getattr(field, "name", "") == "bands":
        bands = ((number(Decimal(x["from"])), number(Decimal(x["points"]))) for x in value)
        return "; ".join(
            _("from %(start)s: %(points)s") % {"start": a, "points": b} for a, b in bands
        )
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if field is None or field.is_relation:
        return str(value)
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    with suppress(ValueError, ArithmeticError):
        return _typed(field, str(value))
    return str(value)


def _typed(field: "models.Field[Any, Any]", text: str) -> str:
    if isinstance(field, models.DecimalField | models.IntegerField):
        return number(Decimal(text))
    if isinstance(field, models.DateTimeField):
        return _moment(datetime.fromisoformat(text))
    if isinstance(field, models.DateField):
        return date_format(date.fromisoformat(text))
    return _WORDED.get(field.name, str)(text)


def _moment(moment: datetime) -> str:
    local = timezone.localtime(moment)
    return f"{date_format(local)} {local:%H:%M:%S}"
