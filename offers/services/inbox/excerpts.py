"""Reads the tables on some pages of a PDF. It runs in a child process, so it has no Django."""

import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from offers.documents.grids import PriceTables, price_tables
from offers.documents.limits import reading
from offers.documents.pages import read_pages


def tables_on(path: Path, pages: Sequence[int]) -> PriceTables:
    """The other pages are cut out first, since a whole bid may have hundreds of scans."""
    from offers.documents.pdf import open_pdf

    with tempfile.TemporaryDirectory(prefix="tenderapp-") as folder:
        excerpt, wanted = Path(folder, "file"), set(pages)
        with reading(), closing(open_pdf(path)) as document:
            numbers = range(1, len(document) + 1)
            for number in reversed(numbers):
                if number not in wanted:
                    document.del_page(number - 1)
            document.save(excerpt)
        kept = zip(read_pages(excerpt, "pdf"), sorted(wanted.intersection(numbers)), strict=True)
        return price_tables([replace(page, number=n) for page, n in kept]) or PriceTables([])
