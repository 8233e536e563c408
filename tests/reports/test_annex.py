import re
from datetime import datetime
from io import BytesIO

import pytest
from django.core.management import call_command
from django.utils import translation
from PIL import Image
from pypdf import PdfReader

from offers.base.formats import number
from offers.base.values import PRAGUE
from offers.reports.annex import item_annex
from offers.reports.front import Issue
from offers.reports.letterhead import Letterhead, using
from tests.factories import fire_brigade, large, one_item
from tests.reports.samples import evaluated, page_texts, pdf_text, tender_file

ISSUE = Issue(1, datetime(2026, 3, 12, 10, tzinfo=PRAGUE))


def named(name):
    data = one_item("1234.50", "99")
    data["items"][0]["name"] = name
    return item_annex(evaluated(data), ISSUE)


def test_every_figure_is_read_back_under_a_repeated_header(monkeypatch):
    monkeypatch.setattr("offers.reports.annex.PRICES_AT_ONCE", 100)
    evaluation, steps = evaluated(large(45, 12)), []
    pages = page_texts(item_annex(evaluation, None, lambda *step: steps.append(step)))
    text, ranked = " ".join(pages), evaluation.lots[0].ranked
    position = 0
    for bids in (ranked[:6], ranked[6:]):
        for item in evaluation.tender.items:
            found = re.compile(rf"{item.name} {item.code} · \S+ \S*?((?: ?▼? ?[\d,]+\.\d\d)+)")
            row = found.search(text, position)
            position = row.end()
            figures = [each.pricing.rows[item.code] for each in bids]
            figures += [each.bid.prices[item.code] for each in bids]
            assert row[1].replace("▼", "").split() == [number(each, 2) for each in figures]
        assert " ".join(number(each.pricing.contract.gross) for each in bids) in text
    for index, page in enumerate(pages, 1):
        assert re.search(r"Item [17]\. Supplier", page)
        assert "DRAFT – not finalised" in page and page.split()[-1] == str(index)
    assert len(pages) > 3
    assert len(steps) > 5 and steps == sorted(steps) and steps[-1][0] <= steps[-1][1]


@pytest.mark.parametrize(("name", "printed"), [("Xylene", True), ("Model X", False)])
def test_a_code_is_left_out_only_if_it_is_a_word_of_the_name(name, printed):
    assert ("X · " in pdf_text(named(name))) == printed


def test_the_command_writes_the_real_bid_in_czech_with_only_embedded_fonts(tmp_path):
    out = tmp_path / "annex.pdf"
    call_command("evaluate", tender_file(tmp_path, fire_brigade()), annex=out)
    text = pdf_text(out.read_bytes())
    assert "Příloha: porovnání všech položek" in text and "73 441,91" in text
    for font in PdfReader(out).pages[0]["/Resources"]["/Font"].values():
        assert "SourceSansPro" in font["/BaseFont"] and "/FontFile2" in font["/FontDescriptor"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("<b>Žluťoučký</b> &amp; (kůň) \\ #x", "<b>Žluťoučký</b> &amp; (kůň) \\ #x"),
        ("z\u030cidle\tdu\u00adbová\n\uf0b7 \u202eЖ", "židle dubová • Ж"),
        ("Stůl 株式 \U0001f600", "Stůl ☐☐ ☐"),
    ],
)
def test_text_stays_text_and_a_missing_character_is_explained(name, shown):
    text = pdf_text(named(name))
    assert shown in text
    assert ("stands for a character that this font lacks" in text) == ("☐" in shown)


def test_a_name_taller_than_a_page_goes_on_overleaf_and_a_long_word_is_broken():
    words = [f"w{n}" for n in range(130)]
    annex = named("\n".join([*words, "Ř" * 300]))
    assert re.findall(r"\bw\d+", pdf_text(annex)) == words
    assert pdf_text(annex).count("Ř") == 300 and "Ř" * 150 not in pdf_text(annex)
    heights = []
    for page in PdfReader(BytesIO(annex)).pages:
        page.extract_text(
            visitor_text=lambda text, _c, at, *_: "w" in text and heights.append(at[5])
        )
    assert min(heights) > 45


def test_a_version_has_the_same_bytes_each_time_and_the_logo():
    logo = BytesIO()
    Image.new("RGBA", (40, 10), "red").save(logo, "PNG")
    with translation.override("cs"), using(Letterhead(logo=logo.getvalue())):
        first, second = named("Stůl"), named("Stůl")
    assert first == second
    assert "Verze 1 ze dne 12. 3. 2026" in pdf_text(first) and "NÁVRH" not in pdf_text(first)
    assert len(PdfReader(BytesIO(first)).pages[0].images) == 1
