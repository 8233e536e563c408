"""Reads the tables on some pages of a document. It runs in a child process, without Django."""

import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from offers.documents.content import Page
from offers.documents.formats import format_of
from offers.documents.grids import PriceTables, price_tables
from offers.documents.limits import reading
from offers.documents.pages import read_pages


def tables_on(path: Path, pages: Sequence[int]) -> PriceTables:
    if (format := format_of(path)) == "pdf":
        found = _of_pdf(path, set(pages))
    else:
        found = [page for page in read_pages(path, format) if page.number in pages]
    return price_tables(found) or PriceTables([])


def _of_pdf(path: Path, wanted: set[int]) -> list[Page]:
    """The other pages are cut out first, since a whole bid may have hundreds of scans."""
    from offers.documents.pdf import open_pdf

    with tempfile.TemporaryDirectory(prefix="tenderapp-") as folder:
        excerpt = Path(folder, "file")
        with reading(), closing(open_pdf(path)) as document:
            numbers = range(1, len(document) + 1)
            for number in reversed(numbers):
                if number not in wanted:
                    document.del_page(number - 1)
            document.save(excerpt)
        kept = zip(read_pages(excerpt, "pdf"), sorted(wanted.intersection(numbers)), strict=True)
        return [replace(page, number=number) for page, number in kept]
