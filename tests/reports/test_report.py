import builtins
import re
from datetime import date, datetime
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation
from django.utils.safestring import mark_safe
from pypdf import PdfReader
from pypdf.generic import StreamObject

from offers.base.errors import InputError
from offers.base.values import PRAGUE
from offers.reports.blocks import Figure
from offers.reports.front import Issue, frame_for
from offers.reports.law import objection_deadline
from offers.reports.pdf import render_pdf
from offers.reports.report import full_report, published_report
from offers.reports.verification import verify_report
from tests.factories import bid, case, fire_brigade, large, one_item
from tests.reports.samples import (
    MEMBERS,
    UNIT_PRICES,
    evaluated,
    furniture,
    page_texts,
    pdf_text,
    tender_file,
    uneven_bids,
)

pytestmark = pytest.mark.slow

ISSUE = Issue(2, datetime(2026, 3, 12, 10, tzinfo=PRAGUE), "Oprava překlepu.")


@pytest.fixture(scope="module")
def report():
    with translation.override("cs"):
        return full_report(evaluated(furniture()), ISSUE)


@pytest.fixture(scope="module")
def text(report):
    return pdf_text(report)


@pytest.mark.parametrize(
    "expected",
    [
        pytest.param(
            [
                "§ 119 odst. 2",
                "Identifikace zadávacího řízení",
                "Nábytek pro radnici",
                "VZ-2026/7",
                "Otevřené řízení",
            ],
            id="the procedure",
        ),
        pytest.param(
            ["Jana Fiktivní Předseda", "Petr Smyšlený Člen", "Eva Vymyšlená Přizvaný odborník"],
            id="the people, experts included",
        ),
        pytest.param(
            ["A Alfa nábytek (fiktivní) IČO 12345679", "B Beta interiéry", "C Gama stoly"],
            id="the bids",
        ),
        pytest.param(
            ["1. Alfa nábytek (fiktivní) 148 120,25 31 105,25 179 225,50", "36 měs.", "4 137,19"],
            id="the data evaluated",
        ),
        pytest.param(
            ["70 × nejnižší hodnota / posuzovaná hodnota", "20 × posuzovaná hodnota / 10"],
            id="the method for each criterion",
        ),
        pytest.param(
            [
                "70 × 148 120,25 / 153 193,35 ≈ 67,6819",
                "10 × 24 / 36 ≈ 6,6667",
                "20 × 6,5 / 10 = 13,00",
            ],
            id="the comparison under each criterion",
        ),
        pytest.param(
            [
                "2. Beta interiéry (fiktivní) 153 193,35 87,35",
                "doporučuje vybrat dodavatele Alfa",
                "ověřila cenu stolu",
            ],
            id="the result",
        ),
        pytest.param(
            [
                "Výpis z obchodního rejstříku",
                "Objasněte cenu stolu",
                "nebyla ani na žádost objasněna",
            ],
            id="qualification and exclusion",
        ),
        pytest.param(
            ["9 000,00 Kč", "Podle předloženého vzorku", "Za zadavatele", "Oprava překlepu."],
            id="findings, marks and signatures",
        ),
    ],
)
def test_the_report_has_each_element_of_section_119(text, expected):
    assert [words for words in expected if words not in text] == []


def test_the_result_is_on_the_first_page_and_the_version_on_each(report):
    pages = page_texts(report)
    assert "nejvýhodnější nabídku podal účastník Alfa nábytek" in pages[0]
    for index, page in enumerate(pages, 1):
        assert "Verze 2 ze dne 12. 3. 2026" in page
        assert f"{index} / {len(pages)}" in page
        assert "NÁVRH" not in page


def test_it_is_a_tagged_a4_pdf_a3_with_embedded_fonts(report):
    reader = PdfReader(BytesIO(report))
    root = reader.root_object
    assert re.search(rb'part="3".*conformance="A"', root["/Metadata"].get_data())
    assert root["/MarkInfo"]["/Marked"] and root["/StructTreeRoot"] and root["/Lang"] == "cs"
    assert {file.name: file.associated_file_relationship for file in reader.attachment_list} == {
        "tender.json": "/Source",
        "result.json": "/Data",
        "comparison.xlsx": "/Supplement",
    }
    page = reader.pages[0]
    assert [round(size) for size in page.mediabox[2:]] == [595, 842]
    for font in page["/Resources"]["/Font"].values():
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_the_command_writes_a_czech_draft_of_the_real_bid(tmp_path, capsys):
    source = tender_file(tmp_path, fire_brigade() | {"procedure": {"kind": "small_scale"}})
    pdf, xlsx = tmp_path / "out.pdf", tmp_path / "out.xlsx"
    call_command("evaluate", source, pdf=pdf, xlsx=xlsx)
    pages = page_texts(pdf.read_bytes())
    assert "63 511,20 + 9 930,71 = 73 441,91 Kč" in " ".join(pages)
    assert all("NÁVRH" in page and "§" not in page for page in pages)
    assert xlsx.read_bytes() == PdfReader(pdf).attachments["comparison.xlsx"][0]
    call_command("verify", pdf, lang="en")
    assert "agrees" in capsys.readouterr().out


def test_a_failed_command_leaves_the_old_files_as_they_were(tmp_path):
    source, old = tender_file(tmp_path, one_item("1")), tmp_path / "old.pdf"
    old.write_bytes(b"old")
    with pytest.raises(CommandError, match=r"nowhere.out\.xlsx"):
        call_command("evaluate", source, pdf=old, xlsx=tmp_path / "nowhere" / "out.xlsx")
    with pytest.raises(CommandError, match="name of their own"):
        call_command("evaluate", source, pdf=source, lang="en")
    assert old.read_bytes() == b"old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.pdf", "tender.json"]


def test_missing_system_libraries_are_named(monkeypatch):
    real = builtins.__import__

    def failing(name, *args, **kwargs):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", failing)
    with pytest.raises(InputError, match=r"apt install libpango-1\.0-0"):
        full_report(evaluated(one_item("1")))


def test_the_body_does_not_grow_with_the_items():
    small, big = (full_report(evaluated(large(items, 2))) for items in (1300, 2600))
    assert len(page_texts(big)) == len(page_texts(small)) < 5
    assert "Item 7" not in pdf_text(big)


def test_fifteen_bids_with_awkward_names_repeat_the_header_and_verify():
    names = ["<img src='x'> & syn", "שלום 12 בע״מ", "株式会社 Ωμέγα", "\u202eOtočená", "X" * 150]
    names.append("".join(map(chr, [*range(0x20, 0x180), *range(0x2010, 0x2028)])))
    names += [f"Sdružení {n} " + "pro výstavbu a rekonstrukce " * 9 for n in range(9)]
    bids = [
        bid(f"b{n}", {"X": str(1234 + n)}, supplier={"name": name}) for n, name in enumerate(names)
    ]
    report = full_report(evaluated(one_item(bids=bids)))
    first, second = page_texts(report)[:2]
    assert "<img src='x'> & syn" in first
    assert "Above the first bid" in first and "Above the first bid" in second
    assert verify_report(report).problems == []


def test_each_lot_has_its_result_even_with_no_valid_bid():
    data = case("price-lots-rates-and-fees")["tender"]
    data["bids"] = [
        each | {"excluded": "No licence."} if each.get("lot") == "2" else each
        for each in data["bids"]
    ]
    report = full_report(evaluated(data))
    assert "Lot 1 Supplier A1 9,500.00 Lot 2 No bid could be evaluated" in page_texts(report)[0]
    assert "No licence." in pdf_text(report)
    assert verify_report(report).problems == []


def test_a_draft_says_on_its_first_page_what_is_still_open():
    first = page_texts(full_report(evaluated(one_item("5", "5"))))[0]
    assert "the tie has not been decided" in first and "Record how the tie was decided" in first


def test_a_decided_tie_names_the_selected_bid_and_the_reason():
    decision = {"selected": "B", "among": ["A", "B"], "reason": "Drawn before a notary."}
    report = full_report(evaluated(one_item("5", "5", tie_decisions=[decision])))
    assert verify_report(report).problems == []
    text = pdf_text(report)
    assert "recommended to select Supplier B" in text
    assert "Drawn before a notary." in text


def test_a_cancelled_tender_recommends_no_supplier_and_verifies_without_bids():
    words = {"conclusion": {"why_cancelled": "No funds."}}
    pages = page_texts(full_report(evaluated(one_item("5", "6", **words)), ISSUE))
    assert "is to be cancelled" in pages[0]
    assert "Reasons for cancelling No funds." in " ".join(pages)
    assert "recommended to select" not in " ".join(pages)
    assert verify_report(full_report(evaluated(one_item(**words)), ISSUE)).problems == []


def test_remarks_of_an_import_are_printed_and_uneven_bids_verify():
    data, file = uneven_bids(), {"name": "a.xlsx", "sha256": "0" * 64, "size": 1}
    source = {"sha256": file["sha256"], "remarks": ["Row 7 has the quantity 2."]}
    data["bids"][0] |= {"files": [file], "sources": [source]}
    report = full_report(evaluated(data))
    assert "differs from the tender Row 7 has the quantity 2." in pdf_text(report)
    assert verify_report(report).problems == []


@pytest.mark.parametrize("address", ["file:///{own}", "asset:css/../../manage.py", "asset:other/x"])
def test_the_renderer_fetches_only_the_apps_assets(address, tmp_path):
    from weasyprint.urls import FatalURLFetchingError

    own = tmp_path / "own.svg"
    own.write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    image = Figure(mark_safe(f'<img src="{address.format(own=own)}" alt="x">'))
    with pytest.raises(FatalURLFetchingError):
        render_pdf(frame_for(evaluated({}).tender, "Title", None), [image])


def test_no_unit_price_or_person_can_be_extracted_from_the_published_version(report):
    evaluation = evaluated(furniture())
    with translation.override("cs"):
        published = published_report(evaluation, ISSUE)
    secrets = [price for prices in UNIT_PRICES.values() for price in prices.values()]
    for result in evaluation.bids.values():
        sections = result.pricing.contract.sections.values()
        secrets += map(str, [*result.pricing.rows.values(), *(part.net for part in sections)])
    secrets += [*MEMBERS, "Kocourkov"]

    assert found_in(report, secrets) == secrets
    assert found_in(published, secrets) == []
    assert not PdfReader(BytesIO(published)).attachments
    assert "1. Alfa nábytek (fiktivní) 148 120,25 97,00" in pdf_text(published)


def found_in(pdf, secrets):
    """Looks at the pages' text and at every object of the file, in any spelling of a number."""
    reader = PdfReader(BytesIO(pdf))
    parts = [pdf_text(pdf)]
    for id in range(1, reader.trailer["/Size"]):
        found = reader.get_object(id)
        parts.append(str(found))
        if isinstance(found, StreamObject):
            parts.append(found.get_data().decode(errors="ignore"))
    everything = re.sub(r"[ \xa0]", "", "\n".join(parts))
    spellings = {s: (s.replace(" ", ""), s.replace(".", ",")) for s in secrets}
    pattern = r"(?<![\d.]){}(?!\d)"
    return [
        s
        for s in secrets
        if any(
            re.search(pattern.format(re.escape(x)) if "." in x else re.escape(x), everything)
            for x in spellings[s]
        )
    ]


@pytest.mark.parametrize(
    ("delivered", "last"),
    [
        ("2026-03-03", "2026-03-18"),
        ("2026-03-06", "2026-03-23"),  # a Saturday
        ("2026-03-19", "2026-04-07"),  # Good Friday, the weekend and Easter Monday
        ("2026-12-09", "2026-12-28"),  # Christmas
        ("2026-12-17", "2027-01-04"),  # New Year's Day, a Friday
    ],
)
def test_the_objection_deadline_skips_weekends_and_holidays(delivered, last):
    assert objection_deadline(date.fromisoformat(delivered)) == date.fromisoformat(last)
