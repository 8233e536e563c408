"""Holds a save to the limits of reading, so that what is saved can be finalised and loaded again.

The tender file is really written and put to its reader's checks. So a new key, or a new limit on
one, needs no line here. The result is written only where `sizes` cannot show that it fits.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.evaluation import criteria
from offers.evaluation import tender as core
from offers.evaluation.evaluate import evaluate
from offers.evaluation.result import Evaluation
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.history import HistoryEntry
from offers.models.tenders import Tender
from offers.services import sizes
from offers.services.files import documents_of
from offers.services.reading import read_checked
from offers.services.trail import Trail
from offers.services.writer import Writer

# These leave room in an archive for the history and the versions of the report.
MAX_DOCUMENTS = 15_000
MAX_DOCUMENT_MEGABYTES = 10_240
MAX_ENTRY_MEGABYTES = 3
"""Of one entry of the history, which is a line in an archive."""
MAX_VERSIONS = 1000
_LONGER_LANGUAGE = 2
"""How many times larger a result can be in another language."""


@dataclass(frozen=True)
class Size:
    file_bytes: int
    result_bytes: int
    """0 if the result was not written."""
    excess: str
    """The limit that the tender is past, in words. Blank if there is none."""
    share: float
    """See `Trail.share`."""


def _size_of(tender: core.Tender, evaluation: Evaluation | None = None) -> Size:
    """Without an evaluation, one is made only for a tender that may be past a limit."""
    file = write_tender(tender).encode()
    rest, excess = sizes.of_the_rest(tender, file), next(_excesses(tender, file), "")
    if not (evaluation or excess) and (share := rest + sizes.of_rows(tender)) <= 1:
        return Size(len(file), 0, "", share)
    results = _results(evaluation or evaluate(tender))
    share = rest + _LONGER_LANGUAGE * jsonfile.share_of_limit(results[0])
    return Size(len(file), len(results[0]), excess or _result_excess(results), share)


def stored_size(tender: Tender) -> Size | None:
    """Call it before a write, with the tender's row held.

    None if the tender is known to be within the limits, or cannot be read.
    """
    if Trail.of(tender).share is not None:
        return None
    try:
        return _size_of(read_checked(tender))
    except InputError:
        return None


def check_saved(tender: core.Tender, writer: Writer, before: Size | None) -> None:
    """Refuses a tender that is past a limit, unless it was so before the write and has not grown.

    Call it inside the write's transaction, which the refusal undoes.
    """
    size = _size_of(tender)
    allowed = before and before.excess and not _grown(before, size)
    if excess := ("" if allowed else size.excess) or _history_excess(writer.entries):
        refusal = _(
            "Nothing was saved: with this change the tender “%(title)s” would be past a limit, and "
            "could not be finalised or loaded again."
        )
        raise InputError(f"{refusal % {'title': quoted(tender.title)}}\n{excess}")
    if not size.excess:
        trail = Trail(size.share).stored(writer.revision)
        Tender.objects.filter(pk=writer.tender.pk).update(trail=trail)


def check_before_finalising(evaluation: Evaluation, version: int) -> None:
    """A tender from a file or from an earlier release may be past a limit."""
    if version > MAX_VERSIONS:
        raise InputError(
            _("A report can have at most %(limit)s versions.") % {"limit": number(MAX_VERSIONS)}
        )
    if excess := _size_of(evaluation.tender, evaluation).excess:
        refusal = _("The tender is past a limit. Make it smaller, then finalise it.")
        raise InputError(f"{refusal}\n{excess}")


def _grown(before: Size, after: Size) -> bool:
    """Filling in a blank price lengthens the file, but takes a longer finding out of the result."""
    more = after.file_bytes - before.file_bytes
    return more > 0 and more + after.result_bytes - before.result_bytes > 0


def _results(evaluation: Evaluation) -> list[bytes]:
    """The result in one language, and in all if it is near a limit: only its messages differ."""
    results = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            result = jsonfile.render(result_json(evaluation)).encode()
        results.append(result)
        if jsonfile.share_of_limit(result) < 1 / _LONGER_LANGUAGE:
            break
    return results


def _excesses(tender: core.Tender, file: bytes) -> Iterator[str]:
    # Reading finds these four too, but names them by their keys in the file.
    for entries, limit, message in (
        (tender.bids, core.MAX_BIDS, _("A tender can have at most %(limit)s bids.")),
        (tender.items, core.MAX_ITEMS, _("A tender can have at most %(limit)s items.")),
        (tender.call_sample, core.MAX_ITEMS, _("A call sample can have at most %(limit)s rows.")),
        (
            tender.criteria,
            criteria.MAX_CRITERIA,
            _("A tender can have at most %(limit)s criteria."),
        ),
    ):
        if len(entries) > limit:
            yield message % {"limit": number(limit)}
    try:
        read_tender(file)
    except InputError as error:
        yield _("The tender's data (tender.json): %(cause)s") % {"cause": error}
    documents = [document.size for document in documents_of([tender]).values()]
    if len(documents) > MAX_DOCUMENTS or sum(documents) > MAX_DOCUMENT_MEGABYTES * 2**20:
        yield _("A tender can have at most %(count)s documents, of %(megabytes)s MB in all.") % {
            "count": number(MAX_DOCUMENTS),
            "megabytes": number(MAX_DOCUMENT_MEGABYTES),
        }


def _result_excess(results: list[bytes]) -> str:
    try:
        for result in results:
            jsonfile.check_size(result)
    except InputError as error:
        return _(
            "The result, which lists every row and finding of each bid (result.json): %(cause)s"
        ) % {"cause": error}
    return ""


def _history_excess(entries: Iterable[HistoryEntry]) -> str:
    """Whatever is stored can be deleted, however long the record of that is."""
    kept = (entry for entry in entries if entry.action != HistoryEntry.Action.DELETED)
    lines = (json.dumps([entry.subject, entry.details], ensure_ascii=False) for entry in kept)
    if any(len(line.encode()) > MAX_ENTRY_MEGABYTES * 2**20 for line in lines):
        return _("One entry of the history can have at most %(limit)s MB.") % {
            "limit": MAX_ENTRY_MEGABYTES
        }
    return ""
