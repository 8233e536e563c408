"""Finds the supplier's name where a sheet has a field for it."""

import re
from collections.abc import Iterable

from offers.base.values import NAME_LENGTH
from offers.sheets.cells import Sheet
from offers.sheets.labels import fold
from offers.sheets.rows import text_of

_LABEL = re.compile(
    r"(?:nazev |obchodni firma )?(?:dodavatele?|ucastnika?|uchazece?|zhotovitele?|supplier|bidder)"
    r"(?: name)?"
)
_NO_NAME = re.compile(r"(?:vypln|dopln|fill|ico?\b|dic\b).*|[0-9 ]*")
_NEXT_FIELD = re.compile(r"[\s,;(]+(?:I[ČC]O?|DI[ČC])\b[.:\s]*(?:CZ)?\d.*")
_ROWS_SEARCHED = 40


def supplier_named(sheets: Iterable[Sheet]) -> str:
    """What follows a label such as "Dodavatel:" in its cell or its row, or "" if nothing does."""
    for sheet in sheets:
        for row in sheet.rows[:_ROWS_SEARCHED]:
            texts = [text for cell in row[:30] if (text := text_of(cell))]
            label, colon, rest = texts[0].partition(":") if texts else ("", "", "")
            if _LABEL.fullmatch(fold(label[:40])) and (colon or len(texts) == 2):
                name = _NEXT_FIELD.sub("", (rest.strip() or "".join(texts[1:2]))[:NAME_LENGTH])
                if not _NO_NAME.fullmatch(fold(name)):
                    return name
    return ""
