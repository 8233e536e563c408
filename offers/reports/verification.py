"""Checks a report against the tender file inside it. It needs no database."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from django.utils import translation

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.evaluation.evaluate import evaluate
from offers.evaluation.result import BidResult, Evaluation
from offers.evaluation.resultfile import result_json, rules_of
from offers.evaluation.tenderfile import read_tender
from offers.evaluation.wording import lot_name
from offers.reports import proof
from offers.reports.pdf_reading import ReadPdf, read_pdf

Cells = Callable[[BidResult], list[str]]

_FOOTER = re.compile(r"([0-9a-f]{16})·(\d+)/(\d+)")
# Without the three that the report's own font lacks and that would count as a letter or a dot.
_LATIN_LINE = re.compile(r"[\t\x20-\u017e\u2010-\u2023\u2026\u2027]*")
_NEGATIVE = re.compile(r"−[0-9][0-9.,\xa0]*")
_ALWAYS_STORED = ("status", "rank", "price", "rows", "month", "contract")


@dataclass(frozen=True)
class Verification:
    evaluation: Evaluation
    """Recomputed from the attached tender file."""
    problems: list[str]


def verify_report(content: bytes, *, trusted: bool = False) -> Verification:
    """Raises InputError if the file cannot be checked at all.

    The limits on a PDF's size do not hold for a `trusted` file: one that was just made here.
    """
    pdf = read_pdf(content, trusted=trusted)
    for name in (proof.TENDER_FILE, proof.RESULT_FILE):
        if name not in pdf.attachments:
            raise InputError(
                _(
                    "The PDF has no attachment %(name)s. Only the full report can be verified: "
                    "not the version for publication or for the participants, a scan or a printed "
                    "copy."
                )
                % {"name": name}
            )
    with naming(proof.RESULT_FILE):
        stored = jsonfile.parse(pdf.attachments[proof.RESULT_FILE])
        rules = rules_of(stored)
    with naming(proof.TENDER_FILE):
        evaluation = evaluate(read_tender(pdf.attachments[proof.TENDER_FILE]), rules)
    checks = (
        result_problems(stored, evaluation),
        _attachment_problems(pdf, proof.prints_appendix(evaluation.tender)),
        _page_problems(pdf),
        _figure_problems(pdf, evaluation),
    )
    return Verification(evaluation, [problem for check in checks for problem in islice(check, 5)])


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts a file's name before the errors about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def result_problems(stored: Any, evaluation: Evaluation) -> Iterator[str]:
    """Whatever a stored result says must still hold. A later version may say more, or reword it."""
    bids = stored.get("bids") if isinstance(stored, dict) and "winners" in stored else None
    if not isinstance(bids, dict) or not all(
        isinstance(bids.get(id), dict) and all(key in bids[id] for key in _ALWAYS_STORED)
        for id in evaluation.bids
    ):
        yield _("%(name)s does not hold a result for every bid.") % {"name": proof.RESULT_FILE}
        return
    for place, was, now in _differences(stored, result_json(evaluation), ""):
        yield _(
            "The stored result differs from the recomputed one at %(place)s: %(stored)s is "
            "stored, %(computed)s is computed."
        ) % {
            "place": quoted(place, 200),
            "stored": quoted(was),
            "computed": quoted("–" if now is None else now),
        }


def _differences(stored: Any, computed: Any, place: str) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(stored, dict) and isinstance(computed, dict):
        for key, value in stored.items():
            yield from _differences(value, computed.get(key), f"{place}.{key}".lstrip("."))
    elif _entries(stored) and _entries(computed):
        yield from ((place, entry, None) for entry in _missing(stored, computed))
    elif stored != computed:
        yield place, stored, computed


def _entries(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _missing(
    stored: list[dict[str, Any]], computed: list[dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    """The stored entries, such as findings, that are not among the computed ones."""
    known: dict[tuple[str, ...], set[str]] = {}
    for entry in stored:
        keys = tuple(key for key in entry if key != "message")
        if keys not in known:
            known[keys] = {repr([other.get(key) for key in keys]) for other in computed}
        if repr([entry[key] for key in keys]) not in known[keys]:
            yield {key: entry[key] for key in keys}
            return


def _attachment_problems(pdf: ReadPdf, printed: bool) -> Iterator[str]:
    """Release 0.1.0 printed the checksums in every report, so a printed one always counts."""
    text = _squeezed("".join(page.text for page in pdf.pages))
    marks = () if printed or not pdf.pages else pdf.pages[0].marks
    for name, content in pdf.attachments.items():
        if (
            proof.checksum(content) not in text
            and proof.attachment_line(name, content) not in marks
        ):
            yield _(
                "The attachment %(name)s does not have the checksum that the report records: it "
                "was altered, or the pages are from another evaluation."
            ) % {"name": quoted(name)}
    if proof.WORKBOOK_FILE not in pdf.attachments:
        yield _("The attachment %(name)s is missing.") % {"name": proof.WORKBOOK_FILE}


def _page_problems(pdf: ReadPdf) -> Iterator[str]:
    expected = proof.fingerprint(pdf.attachments[proof.TENDER_FILE])
    foreign, changed, misplaced = [], [], []
    for number, page in enumerate(pdf.pages, 1):
        footers = _FOOTER.findall("".join(unicodedata.normalize("NFKD", page.text).split()))
        if not footers or footers[-1][0] != expected:
            foreign.append(number)
        elif footers[-1][1:] != (str(number), str(len(pdf.pages))):
            misplaced.append(number)
        elif not page.intact:
            changed.append(number)
    for numbers, message in (
        (foreign, _("These pages were not made from the attached tender file: %(pages)s.")),
        (
            misplaced,
            _("Pages were removed, added or reordered. These bear a wrong number: %(pages)s."),
        ),
        (changed, _("These pages were changed after the report was made: %(pages)s.")),
    ):
        if numbers:
            yield message % {"pages": quoted(", ".join(map(str, numbers)))}
    if pdf.viewing_changes:
        yield _(
            "The PDF was given settings that can hide or change what its pages show: %(keys)s."
        ) % {"keys": ", ".join(pdf.viewing_changes)}


def _figure_problems(pdf: ReadPdf, evaluation: Evaluation) -> Iterator[str]:
    """Each table's rows must be printed in their order, with Czech or with English numbers."""
    text = _squeezed("".join(page.text for page in pdf.pages))
    for lot in evaluation.lots:
        tables: list[tuple[Cells, Sequence[BidResult]]] = [(proof.ranking_cells, lot.ranked)]
        tables += [(partial(proof.totals_cells, period=x), lot.ranked) for x in sorted(lot.periods)]
        if lot.allocation:
            tables.append((partial(proof.award_cells, lot), lot.awarded))
        if proof.is_compact(evaluation.tender):
            forms: list[Cells] = [partial(proof.standing_cells, lot), proof.ranking_cells]
            tables[0] = max(forms, key=partial(_rows_shown, text, lot.ranked)), lot.ranked
        for cells_of, rows in tables:
            shown = _rows_shown(text, rows, cells_of)
            if shown < len(rows):
                yield _(
                    "%(lot)s: the pages do not show this row of the recomputed result: %(row)s"
                ) % {
                    "lot": quoted(lot_name(lot.lot)),
                    "row": " | ".join(map(quoted, cells_of(rows[shown]))),
                }


def _rows_shown(text: str, rows: Sequence[BidResult], cells_of: Cells) -> int:
    czech = _rows_shown_in("cs", text, rows, cells_of)
    return czech if czech == len(rows) else max(czech, _rows_shown_in("en", text, rows, cells_of))


def _rows_shown_in(language: str, text: str, rows: Sequence[BidResult], cells_of: Cells) -> int:
    position = 0
    with translation.override(language):
        for index, result in enumerate(rows):
            if not (found := _pattern(cells_of(result)).search(text, position)):
                return index
            position = found.end()
    return len(rows)


def _pattern(cells: list[str]) -> re.Pattern[str]:
    return re.compile("".join(map(_cell_pattern, cells)))


def _cell_pattern(cell: str) -> str:
    """Some text does not always come back from a PDF: that in other scripts, that of several lines,
    which may go on overleaf, and a letter such as "š" once it was drawn as a part of "ṧ"."""
    if _NEGATIVE.fullmatch(cell):
        return re.escape(_squeezed(cell))
    if not _LATIN_LINE.fullmatch(cell):
        return f".{{0,{2 * len(unicodedata.normalize('NFKD', cell))}}}?"
    parts = ((re.escape(_squeezed(character)), character.isascii()) for character in cell)
    return "".join(part if sure else f"(?:{part})?+" for part, sure in parts if part)


def _squeezed(text: str) -> str:
    """Letters, their accents, digits and the marks inside numbers: what no line break changes.

    Accents are kept apart, so that one at the start of a text cannot join the letter before it.
    """
    return re.sub(r"[^\w.,−\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
