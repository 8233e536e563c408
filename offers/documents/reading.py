"""Reads all that one file says about a bid."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.arrivals import Arrival
from offers.documents.budgets import Budget, budget_of
from offers.documents.content import Line, Page, Place
from offers.documents.dates import date_of
from offers.documents.emails import BODY
from offers.documents.grids import price_tables
from offers.documents.isolation import Child
from offers.documents.pages import read_pages
from offers.documents.parties import Party, parties_of
from offers.documents.passages import Passage, pattern
from offers.documents.proposals import Document, DocumentKind, Found, LabelledValue, Unread
from offers.documents.splitting import Part, split, topics_of, with_tables
from offers.documents.totals import Stated, stated_in
from offers.documents.unpacking import unpack
from offers.documents.values import values_in

OFFERS: tuple[DocumentKind, ...] = ("cover_sheet", "quotation", "contract", "price_sheet")
"""The kinds that may state the bid's price, the weightiest first."""

_OFFERING = pattern(
    r"nabizim\w*|(?:nase|nasi|moje|moji|cenov\w+) nabidk\w+|nabidkov\w+ cen\w+|we (?:offer|quote)",
    r"(?:zasilam|posilam|predkladam)e? (?:\w+ ){0,3}(?:nabidku|cenu|kalkulaci|naceneni)",
)
_EARLIER_MAIL = re.compile(
    r">|-{2,} ?(?:Original|Původní)|(?:From|Od):|(?:On|Dne|po|út|st|čt|pá) .*(?:wrote|napsal\S*):"
)
_DISCOUNT = re.compile(r"slev|discount", re.IGNORECASE)
_COVER_LINES = 80
# The most pages of one document that are searched.
_LONG_PAGES, _LONG = 20, {"contract": 80}


@dataclass(frozen=True)
class Statement:
    """What one document says. An e-mail's body has no `listed` document unless it names a price."""

    document: Document
    parties: tuple[Party, ...] = ()
    stated: Stated | None = None
    values: tuple[LabelledValue, ...] = ()
    listed: bool = True


@dataclass(frozen=True)
class FileReading:
    """It can be pickled, and stored as JSON by pydantic."""

    arrival: Arrival
    statements: list[Statement] = field(default_factory=list)
    budget: Budget | None = None
    unread: list[Unread] = field(default_factory=list)

    @property
    def documents(self) -> list[Document]:
        return [each.document for each in self.statements if each.listed]


def read_drop(
    files: Iterable[tuple[str, Path]],
    store: Path,
    buyer: str = "",
    progress: Callable[[int, int], None] | None = None,
) -> list[FileReading]:
    """Unpacks the files into `store` and reads each in a child process, so a bad one fails alone.

    `progress` gets the number of files that are read, and of all files.
    """
    arrivals = list(unpack(files, store))
    readings = []
    child = Child()
    try:
        for done, arrival in enumerate(arrivals):
            if progress:
                progress(done, len(arrivals))
            path = store / arrival.sha256
            try:
                if _has_pages(arrival):
                    readings.append(child.call(read_file, arrival, path, buyer))
                else:
                    readings.append(read_file(arrival, path))
            except InputError as error:
                readings.append(_unread(arrival, str(error)))
    finally:
        child.stop()
    if progress:
        progress(len(arrivals), len(arrivals))
    return readings


def read_file(arrival: Arrival, path: Path, buyer: str = "") -> FileReading:
    """`buyer` is the buyer's IČO. A file that cannot be read says why in `unread`."""
    if not _has_pages(arrival):
        return _unread(arrival, arrival.unread)
    try:
        return read_content(arrival, list(read_pages(path, arrival.format)), buyer)
    except InputError as error:
        return _unread(arrival, str(error))


def read_content(arrival: Arrival, pages: Sequence[Page], buyer: str = "") -> FileReading:
    unread = list(_unread_pages(arrival.path, pages))
    if not any(page.lines for page in pages):
        return FileReading(arrival, unread=unread or [Unread(arrival.path, _("It has no text."))])
    if _is_body(arrival):
        pages = [replace(pages[0], lines=list(_own_lines(pages[0].lines)))]
        parts = [Part("other", None, list(pages))]
    else:
        parts = split(pages)
    budget, priced = None, set[int]()
    try:
        budget, priced = _budget(arrival, parts)
    except InputError as error:
        unread.append(Unread(arrival.path, str(error)))
    statements = [_statement(arrival, part, budget, buyer) for part in with_tables(parts, priced)]
    return FileReading(arrival, statements, budget, unread)


def _has_pages(arrival: Arrival) -> bool:
    return not arrival.unread and arrival.format not in ("archive", "email")


def _is_body(arrival: Arrival) -> bool:
    return arrival.format == "text" and arrival.path == f"{arrival.container}/{BODY}"


def _unread(arrival: Arrival, why: str) -> FileReading:
    return FileReading(arrival, unread=[Unread(arrival.path, why)] if why else [])


def _unread_pages(file: str, pages: Sequence[Page]) -> Iterator[Unread]:
    runs: dict[str, list[list[int]]] = {}
    for page in pages:
        if page.unread:
            own = runs.setdefault(page.unread, [])
            if own and own[-1][-1] == page.number - 1:
                own[-1][1:] = [page.number]
            else:
                own.append([page.number])
    for why, own in runs.items():
        numbers = ", ".join("–".join(map(str, run)) for run in own)
        yield Unread(file, _("p. %(pages)s: %(why)s") % {"pages": numbers, "why": why})


def _own_lines(lines: Iterable[Line]) -> Iterator[Line]:
    """A reply quotes the buyer's own letter below it."""
    for line in lines:
        if not line.text.startswith(">"):
            if _EARLIER_MAIL.match(line.text):
                return
            yield line


def _budget(arrival: Arrival, parts: Sequence[Part]) -> tuple[Budget | None, set[int]]:
    """With the pages that hold its rows. A list of references has amounts too, and is left out."""
    usual = [p for p in parts if p.kind in ("price_sheet", "quotation") or p.title is None]
    forms = [part for part in parts if part.kind in ("cover_sheet", "contract")]
    if arrival.format == "workbook" and (usual or forms):
        usual, forms = [part for part in parts if part.kind != "reference"], []
    for chosen in filter(None, (usual, forms)):
        pages = list({page.number: page for part in chosen for page in part.pages}.values())
        tables = price_tables(pages)
        if not tables:
            continue
        counted = any(row.quantity and not row.lump_sum for row in tables.reading.rows)
        if counted or any(part.kind not in ("cover_sheet", "contract") for part in chosen):
            return budget_of(arrival.path, tables, pages), set(tables.pages)
    return None, set()


def _statement(arrival: Arrival, part: Part, budget: Budget | None, buyer: str) -> Statement:
    kind, doubt, body = part.kind, "", _is_body(arrival)
    long = kind == "price_sheet" or len(part.pages) > _LONG.get(kind, _LONG_PAGES)
    text = Passage(arrival.path, _ends(part.pages, kind) if long else part.pages)
    untitled = part.title is None and bool(text.rows)
    offering = untitled and (body or _OFFERING.search(text.low, 0, 3000))
    stated = _stated(text, "quotation" if offering else kind, budget, part)
    if offering and stated:
        kind, doubt = (
            "quotation",
            _("The document has no title. Its kind is a guess from its text."),
        )
    elif part.title and part.title.words == "nabidka" and not stated and len(text.rows) < 25:
        kind = "quotation" if budget and part.pages[0].number in budget.pages else "other"
    read_as = "quotation" if body or part.kind == "quotation" else kind
    parties = parties_of(text, read_as, buyer) if text.rows else []
    document = Document(
        arrival.path,
        kind,
        part.pages[0].number,
        part.pages[-1].number,
        _title_place(text, part),
        date_of(text, kind),
        any(page.scanned for page in part.pages),
        tuple(dict.fromkeys(p.ico.value for p in parties if p.ico and p.role != "buyer")),
        topics_of(part) if kind == "affidavit" else (),
        doubt,
    )
    values = values_in(text) if kind in ("cover_sheet", "quotation") else []
    return Statement(document, tuple(parties), stated, tuple(values), not body or bool(stated))


def _ends(pages: Sequence[Page], kind: DocumentKind) -> list[Page]:
    """Parties, totals and dates stand near the ends of a long document."""
    if kind != "price_sheet":
        half = _LONG.get(kind, _LONG_PAGES) // 2
        return [*pages[:half], *pages[-half:]]
    first = [replace(page, lines=page.lines[:_COVER_LINES]) for page in pages[:2]]
    shown = _COVER_LINES if len(pages) <= 2 else 0
    return [*first, replace(pages[-1], lines=pages[-1].lines[shown:][-_COVER_LINES:])]


def _stated(text: Passage, kind: DocumentKind, budget: Budget | None, part: Part) -> Stated | None:
    """The words around an amount know more about VAT, and the table about which sum is whole."""
    if kind not in OFFERS:
        return None
    worded = stated_in(text, kind)
    if not budget or budget.place.page not in {page.number for page in part.pages}:
        return worded
    table = replace(budget.stated, kind=kind)
    total = worded and (worded.net or worded.gross)
    said = {found.value for found in (worded.net, worded.gross) if found} if worded else set()
    # The rows may be priced with VAT.
    if worded and total and (budget.covers(max(said)) or _DISCOUNT.search(total.place.text)):
        summed = [found for found in (table.net, table.gross) if found]
        if kind != "price_sheet" or not summed or any(each.value in said for each in summed):
            net, gross = _surer(worded.net, summed), _surer(worded.gross, summed)
            return replace(worded, net=net, gross=gross, currency=worded.currency or table.currency)
    if table.net or table.gross:
        return table
    if worded and kind != "price_sheet" and not part.pages[0].sheet:
        doubt = _("The rows do not add up to this total.")
        net, gross = (each and replace(each, doubt=doubt) for each in (worded.net, worded.gross))
        return replace(worded, net=net, gross=gross)
    return None


def _surer(
    worded: Found[Decimal] | None, summed: Sequence[Found[Decimal]]
) -> Found[Decimal] | None:
    """The table has checked its total against the rows."""
    same = next((each for each in summed if worded and each.value == worded.value), None)
    return replace(worded, doubt=same.doubt) if worded and worded.doubt and same else worded


def _title_place(text: Passage, part: Part) -> Place | None:
    if not part.title:
        return None
    spans = text.spans(part.title.row)
    return text.place(spans[part.title.phrase].start, spans[-1].end)
