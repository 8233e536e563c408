import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import money, number, plain
from offers.base.identifiers import check_ico
from offers.documents.combining import propose
from offers.documents.proposals import Document, Found, Proposal
from offers.documents.reading import FileReading, read_drop
from offers.management.base import TenderappCommand
from offers.management.commands.read_sheet import item_json

_SHOWN = 300


class Command(TenderappCommand):
    help = "Shows what is read from one supplier's bid: its files, folders, archives or e-mails."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", type=Path, nargs="+", metavar="PATH")
        parser.add_argument("--buyer", default="", metavar="ICO", help="The buyer's IČO.")
        parser.add_argument("--json", action="store_true", help="Print JSON instead of text.")

    def handle(self, *args: Any, **options: Any) -> None:
        buyer = check_ico(options["buyer"])
        files = [each for path in options["paths"] for each in _files(path)]
        with tempfile.TemporaryDirectory(prefix="tenderapp-") as store:
            readings = read_drop(files, Path(store), buyer)
        if not readings:
            raise InputError(_("There is no file to read."))
        proposal = propose(readings)
        priced = [each for each in readings if each.arrival.path in proposal.price_files]
        if options["json"]:
            self.stdout.write(jsonfile.render(_as_json(proposal, priced)))
        else:
            self.stdout.write("\n".join(quoted(line, _SHOWN) for line in _lines(proposal, priced)))


def _files(path: Path) -> Iterator[tuple[str, Path]]:
    if not path.is_dir():
        yield path.name, path
        return
    for file in sorted(path.rglob("*")):
        if file.is_file() and not file.is_symlink():
            yield f"{path.resolve().name}/{file.relative_to(path).as_posix()}", file


def _inner(proposal: Proposal, path: str) -> str:
    """A file's path inside the archive or e-mail that was given."""
    outer = (each.path for each in proposal.files if not each.container)
    return next((path[len(name) + 1 :] for name in outer if path.startswith(f"{name}/")), path)


def _plain(found: Found[Any] | None) -> str | None:
    if not found:
        return None
    value = found.value
    if isinstance(value, Decimal):
        return plain(value)
    return value if isinstance(value, str) else str(value.isoformat())


def _facts(proposal: Proposal) -> dict[str, Found[Any] | None]:
    return {key: getattr(proposal, key) for key in ("name", "ico", "received_at", "net", "gross")}


def _warnings(proposal: Proposal, priced: Sequence[FileReading]) -> list[str]:
    return [
        f"{_inner(proposal, each.arrival.path)}: {warning}"
        for each in priced
        for warning in (each.budget.warnings if each.budget else ())
    ]


def _as_json(proposal: Proposal, priced: Sequence[FileReading]) -> dict[str, object]:
    return {
        "supplier": {"name": _plain(proposal.name), "ico": _plain(proposal.ico)},
        "received_at": _plain(proposal.received_at),
        "stated": {"net": _plain(proposal.net), "gross": _plain(proposal.gross)},
        "currency": proposal.currency or None,
        "sources": {
            key: _source(proposal, found) for key, found in _facts(proposal).items() if found
        },
        "values": [
            {"label": each.label, "number": _plain(each.number), "unit": each.unit or None}
            | _source(proposal, each.number)
            for each in proposal.values
        ],
        "items": [
            {"file": _inner(proposal, each.arrival.path)} | item_json(item.as_row())
            for each in priced
            for item in (each.budget.items if each.budget else ())
        ],
        "documents": [_document(proposal, each) for each in proposal.documents],
        "differences": [{"kind": d.kind, "message": d.message} for d in proposal.differences],
        "warnings": _warnings(proposal, priced),
        "unread": [{"file": _inner(proposal, u.file), "why": u.why} for u in proposal.unread],
    }


def _source(proposal: Proposal, found: Found[Any]) -> dict[str, object]:
    place = found.place
    return {
        "file": _inner(proposal, place.file),
        "page": place.page,
        "box": list(place.box) if place.box else None,
        "sheet": place.sheet or None,
        "cell": place.cell or None,
        "text": place.text,
        "doubt": found.doubt or None,
    }


def _document(proposal: Proposal, document: Document) -> dict[str, object]:
    return {
        "file": _inner(proposal, document.file),
        "kind": document.kind,
        "first_page": document.first_page,
        "last_page": document.last_page,
        "dated": _plain(document.dated),
        "scanned": document.scanned,
        "icos": document.icos,
        "topics": document.topics,
        "doubt": document.doubt or (document.dated and document.dated.doubt) or None,
    }


def _lines(proposal: Proposal, priced: Sequence[FileReading]) -> Iterator[str]:
    labels = (_("Supplier"), _("IČO"), _("Received"), _("Without VAT"), _("With VAT"))
    for label, found in zip(labels, _facts(proposal).values(), strict=True):
        shown = _plain(found) or "–"
        if found and isinstance(found.value, Decimal):
            shown = money(found.value, proposal.currency).rstrip()
        yield f"{label}: {shown}" + (f"  ({found.doubt})" if found and found.doubt else "")
    for value in proposal.values:
        yield f"{value.label}: {number(value.number.value)} {value.unit}".rstrip()
    yield f"{_('Items')}: {sum(len(each.budget.items) for each in priced if each.budget)}"
    yield ""
    for each in proposal.documents:
        pages = "–".join(map(str, sorted({each.first_page, each.last_page})))
        file = _inner(proposal, each.file)
        yield f"{each.kind:<20} {_plain(each.dated) or '':<10}  {file} [{pages}]"
    notes = [difference.message for difference in proposal.differences]
    notes += [f"{_inner(proposal, each.file)}: {each.why}" for each in proposal.unread]
    notes += _warnings(proposal, priced)
    yield from ["", *notes] if notes else []
