"""The compact form of a report of many lots."""

import re
from copy import deepcopy
from dataclasses import astuple

import pytest

from offers.reports import lot_chapters, proof
from offers.reports.blocks import Facts, Table
from offers.reports.lot_chapters import Reader, evaluation_chapters
from offers.reports.report import editable_report, full_report, report_attachments
from offers.reports.sections import outcome
from offers.reports.verification import verify_report
from tests.factories import bid, fire_brigade
from tests.reports.samples import (
    UNIT_PRICES,
    docx_text,
    evaluated,
    furniture,
    kinds,
    pdf_text,
    uneven_bids,
)

KINDS = kinds() | {"furniture": furniture(), "uneven": uneven_bids(), "calls": fire_brigade()}
READERS = [Reader(), Reader(full=False, reasons=False), Reader(full=False, checks=False)]


def five_lots():
    """The furniture five times. Lot 4 is cancelled, and lot 5 has no bid."""
    one = furniture()
    data = one | {"lots": [{"code": code} for code in "12345"], "items": [], "bids": []}
    data["lots"][3]["cancelled"] = "Chybí peníze."
    for lot in "12345":
        data["items"] += [x | {"code": x["code"] + lot, "lot": lot} for x in one["items"]]
        for each in deepcopy(one["bids"]) if lot != "5" else ():
            each.pop("stated", None)
            prices = {code + lot: price for code, price in each["prices"].items()}
            data["bids"].append(each | {"id": each["id"] + lot, "lot": lot, "prices": prices})
    return data


def contents(blocks):
    """The texts of paragraphs and cells, without headings, captions and columns' labels."""
    for block in blocks:
        if isinstance(block, Table):
            yield from (x for row in block.rows for cell in row.cells for x in astuple(cell))
        elif isinstance(block, Facts):
            yield from (value for _label, value in block.pairs)
        elif block.kind != "heading":
            yield from getattr(block, "lines", None) or [block.text]


def figures(texts):
    return set(re.findall(r"−?\d[\d,.]*\d", " ".join(texts)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_compact_form_says_all_that_the_long_one_does_and_no_other_figure(kind, monkeypatch):
    evaluation = evaluated(KINDS[kind])

    def said(reader, many):
        monkeypatch.setattr(proof, "MANY_LOTS", many)
        chapters = evaluation_chapters(evaluation, reader)
        return [text for _title, blocks in chapters for text in contents(blocks)]

    for reader in READERS:
        long, compact = said(reader, 99), said(reader, 1)
        for lot in evaluation.lots:
            long += [outcome.verdict(lot.tender, lot), *contents(outcome.ranking(lot.tender, lot))]
        lost = {text for text in long if text not in "\n".join(compact)}
        # A rank says the first; the rest are the labels of repeated totals, and their sum.
        repeated = r"Evaluated|With(out)? VAT|VAT|Total .*|Evaluated price|The stated total, wh.*"
        assert {
            x for x in lost if not re.fullmatch(rf"{repeated}|\S+ \+ \S+ = \S+\sCZK", x)
        } == set()
        assert figures(compact) - {lot.lot.code for lot in evaluation.lots} <= figures(long)
        assert figures(long) <= figures(compact)


def test_what_lots_share_is_printed_once_and_each_has_its_outcome():
    text = docx_text(editable_report(evaluated(five_lots())))
    assert "Alfa nábytek (fiktivní) IČO 12345679, Smyšlená 1, Kocourkov 1, 2, 3, 4" in text
    assert text.count("Výpis z obchodního rejstříku") == 1
    assert "Lots: 1, 2, 3 Conditions of participation: Alfa" in text
    assert text.count("1. Alfa nábytek (fiktivní) 148,120.25 31,105.25 179,225.50 97.00 A") == 4
    recommended = text.partition("rank first. The result")[2]
    assert "Alfa nábytek (fiktivní) IČO 12345679 1, 2, 3 Lot 4 – " in recommended
    assert "Lot 5 – No bid could be evaluated" in recommended and "Chybí peníze." in recommended


def test_too_many_prices_are_left_to_the_workbook(monkeypatch):
    evaluation, price = evaluated(five_lots()), "1,873.43"
    assert price.replace(",", "") == UNIT_PRICES["A"]["chair"]
    assert price in docx_text(editable_report(evaluation))
    monkeypatch.setattr(lot_chapters, "PRICES_IN_BODY", 23)
    text = docx_text(editable_report(evaluation))
    assert price not in text and text.count("one by one in the attached workbook") == 4


@pytest.mark.slow
def test_it_verifies_and_another_score_on_its_pages_fails():
    data = five_lots()
    files = report_attachments(evaluated(data))
    report = full_report(evaluated(data), attachments=files)
    assert verify_report(report).problems == []
    assert "The runner-up" in pdf_text(report)
    for each in data["bids"][1::3]:
        each["values"]["warranty"] = "25"
    forged = full_report(evaluated(data), attachments=files)
    row = "2. | Beta interiéry (fiktivní) | 153,193.35 | 32,170.60 | 185,363.95 | 87.35"
    assert row in verify_report(forged).problems[0]


def test_a_stated_total_without_items_is_not_listed_as_zero():
    stated = bid("A", stated={"contract": {"net": "1234"}}, evaluate_on="stated")
    text = docx_text(editable_report(evaluated({"bids": [stated]})))
    assert "1. Supplier A 1,234.00" in text and "Supplier A 0.00" not in text
