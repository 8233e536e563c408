"""Counts the facts that are found in made-up documents: `python -m tests.documents.wordings FILE`.

A document starts with "=== NAME" and a line of the right facts; one that is left out must be blank.
"---" turns the page, "#" makes a line large, and three spaces part two cells. Each is read as a
PDF, with its words where the text has them, and as a Word file, which has no positions.
"""

import re
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

from offers.documents.arrivals import Arrival
from offers.documents.combining import propose
from offers.documents.content import Page
from offers.documents.layout import lines_of
from offers.documents.reading import read_content
from offers.documents.texts import text_lines

FOLDER = Path(__file__).with_name("worded")
BUYER = "99999994"
LETTER, LEADING = 5.2, 13


def printed_page(number, text):
    pieces = []
    for row, line in enumerate(text.splitlines()):
        top, height = 40 + row * LEADING * 1.5, 16 if line.startswith("#") else 11.5
        for word in re.finditer(r"\S+", line.replace("#", " ")):
            left, right = (40 + LETTER * at for at in word.span())
            pieces.append((left, top, right, top + height, word[0]))
    return Page(number, lines_of(pieces), 595, 842)


def flowing_page(number, text):
    rows = [text_lines(row.lstrip("#"), 14 if row[:1] == "#" else 10) for row in text.splitlines()]
    return Page(number, [line for lines in rows for line in lines])


def reading_of(text, path="bid.pdf", buyer="", page=printed_page):
    pages = [page(number, each) for number, each in enumerate(text.split("\n---\n"), 1)]
    return read_content(Arrival(path, "0" * 64, 1, "pdf"), pages, buyer)


def documents(file):
    for block in file.read_text(encoding="utf-8").split("=== ")[1:]:
        name, facts, text = block.split("\n", 2)
        yield name, dict(fact.split("=") for fact in facts.split("; ")), text


def facts_of(text, page, buyer=""):
    proposal = propose([reading_of(text, buyer=buyer, page=page)])
    found = {key: getattr(proposal, key) for key in ("name", "ico", "net", "gross")}
    found["date"] = next((each.dated for each in proposal.documents if each.dated), None)
    facts = {key: (shown(each.value), each.doubt) for key, each in found.items() if each}
    if set(kinds := [each.kind for each in proposal.documents]) != {"other"}:
        facts["kind"] = (",".join(kinds), "")
    if values := [f"{shown(each.number.value)} {each.unit}" for each in proposal.values]:
        facts["values"] = (",".join(values), "")
    return facts


def shown(value):
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def outcomes(file):
    for name, right, text in documents(file):
        for page in (printed_page, flowing_page):
            facts = facts_of(text, page)
            for key in sorted({*right, *facts}):
                value, doubt = facts.get(key, (None, ""))
                outcome = "wrong with a doubt" if doubt else "wrong"
                if value is None or value == right.get(key):
                    outcome = "found" if value else "missed"
                yield outcome, f"{name}, {page.__name__}, {key}: {value} for {right.get(key)}"


if __name__ == "__main__":
    results = list(outcomes(Path(sys.argv[1])))
    print(*(f"{outcome}: {what}" for outcome, what in results if outcome != "found"), sep="\n")
    print(dict(Counter(outcome for outcome, _what in results)))
