import json
import random
import re
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import ContentStream

from offers.base.errors import InputError
from offers.evaluation.resultfile import result_json
from offers.reports import pdf_reading
from offers.reports.report import full_report, report_attachments
from offers.reports.verification import result_problems, verify_report
from tests.factories import one_item
from tests.reports.samples import evaluated, furniture

TRUE, OTHER = one_item("100", "120"), one_item("130", "120")


@pytest.fixture(scope="module")
def report():
    return full_report(evaluated(TRUE))


@pytest.fixture(scope="module")
def other():
    return full_report(evaluated(OTHER))


def pages_of(pdf):
    return list(PdfReader(BytesIO(pdf)).pages)


def files_of(pdf):
    return {name: found[0] for name, found in PdfReader(BytesIO(pdf)).attachments.items()}


def assembled(pages, files):
    writer, content = PdfWriter(), BytesIO()
    for page in pages:
        writer.add_page(page)
    for name, data in files.items():
        writer.add_attachment(name, data)
    writer.write(content)
    return content.getvalue()


def problems(pdf):
    return " ".join(verify_report(pdf).problems)


def test_a_true_report_passes_even_when_saved_again(report):
    assert problems(report) == ""
    assert problems(assembled(pages_of(report), files_of(report))) == ""


@pytest.mark.parametrize(
    "name",
    ["report-0.1.0.pdf", "report-0.1.0-odd-characters.pdf", "report-resources-checksum.pdf"],
)
def test_a_report_that_was_issued_earlier_still_passes(name):
    """Never make these again. The second was made on a machine with no fonts of its own."""
    assert problems((Path(__file__).parent / name).read_bytes()) == ""


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("tender.json", b'"100"', b'"101"', "bids.A.price: 100.00 is stored, 101.00 is computed"),
        ("tender.json", b"Case", b"Another", "attachment tender.json does not have the checksum"),
        ("result.json", b'"rank": 2', b'"rank": 1', "bids.B.rank: 1 is stored, 2 is computed"),
        ("comparison.xlsx", b"PK", b"KP", "attachment comparison.xlsx does not have the checksum"),
    ],
)
def test_an_altered_attachment_fails_with_its_cause(report, name, old, new, cause):
    files = files_of(report)
    files[name] = files[name].replace(old, new)
    assert cause in problems(assembled(pages_of(report), files))


def test_a_second_attachment_of_the_same_name_fails(report):
    writer, content = PdfWriter(clone_from=BytesIO(report)), BytesIO()
    writer.add_attachment("result.json", b"{}")
    writer.write(content)
    with pytest.raises(InputError, match="two different attachments"):
        verify_report(content.getvalue())


def test_pages_from_another_evaluation_fail(report, other):
    found = problems(assembled(pages_of(other), files_of(report)))
    assert "not made from the attached tender file: 1, 2" in found
    assert "1. | Supplier A | 100.00" in found
    mixed = [pages_of(report)[0], pages_of(other)[1], *pages_of(report)[2:]]
    assert "not made from the attached tender file: 2." in problems(
        assembled(mixed, files_of(report))
    )


def test_wrong_figures_fail_although_every_checksum_fits():
    forged = full_report(evaluated(OTHER), attachments=report_attachments(evaluated(TRUE)))
    found = verify_report(forged).problems
    assert len(found) == 2
    assert all("do not show this row of the recomputed result" in each for each in found)


def test_reordered_and_redrawn_pages_fail(report):
    assert "reordered" in problems(assembled(pages_of(report)[::-1], files_of(report)))
    writer = PdfWriter(clone_from=BytesIO(report))
    drawing = ContentStream(None, writer)
    drawing.set_data(writer.pages[0].get_contents().get_data() + b"\n1 g 0 0 99 99 re f")
    writer.pages[0].replace_contents(drawing)
    assert "changed after the report was made: 1." in problems(
        assembled(writer.pages, files_of(report))
    )


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        (
            FreeText(text="90.00", rect=(300, 500, 400, 520)),
            "These pages were changed after the report was made: 1.",
        ),
        ({"/Subtype": "/Widget", "/FT": "/Sig", "/Rect": [0, 0, 0, 0]}, ""),
    ],
)
def test_a_text_box_over_a_page_fails_and_a_signature_field_passes(report, annotation, expected):
    writer, content = PdfWriter(clone_from=BytesIO(report)), BytesIO()
    writer.add_annotation(0, annotation)
    writer.write(content)
    assert problems(content.getvalue()) == expected


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda pdf: pdf[: len(pdf) // 2], "damaged"),
        (lambda pdf: pdf[:-8], "damaged"),
        (lambda pdf: pdf[:2000] + bytes(50) + pdf[2050:], "damaged"),
        (lambda pdf: b"", "empty"),
        (lambda pdf: b"PK\x03\x04", "not a PDF"),
        (lambda pdf: assembled(pages_of(pdf), {}), "no attachment tender.json"),
        (
            lambda pdf: assembled(pages_of(pdf), files_of(pdf) | {"tender.json": b"{"}),
            "tender.json: The file is not valid JSON",
        ),
    ],
)
def test_the_command_names_the_damage(report, tmp_path, damage, cause):
    (tmp_path / "report.pdf").write_bytes(damage(report))
    with pytest.raises(CommandError, match=cause):
        call_command("verify", tmp_path / "report.pdf", lang="en")


def test_a_changed_byte_in_any_stream_is_noticed(report):
    chance = random.Random(6)
    for found in re.finditer(rb"(?s)\nstream\n(.{40,}?)\nendstream", report):
        damaged = bytearray(report)
        damaged[chance.randrange(found.start(1) + 2, found.end(1))] ^= 0x55
        with pytest.raises(InputError, match="damaged"):
            verify_report(bytes(damaged))


def test_a_pdf_that_unpacks_past_the_limit_is_refused(report, monkeypatch):
    monkeypatch.setattr(pdf_reading, "MAX_UNPACKED_MEGABYTES", 1)
    files = report_attachments(evaluated(TRUE))
    files["result.json"] = replace(files["result.json"], content=bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        verify_report(full_report(evaluated(TRUE), attachments=files))


def test_pages_that_draw_past_the_limit_are_refused(report, monkeypatch):
    monkeypatch.setattr(pdf_reading, "MAX_DRAWING_STEPS", 100)
    with pytest.raises(InputError, match="far more"):
        verify_report(report)


def test_an_older_result_may_lack_keys_and_findings_and_be_worded_otherwise():
    evaluation = evaluated(furniture())
    stored = json.loads(json.dumps(result_json(evaluation)))
    del stored["sensitivity"], stored["bids"]["A"]["criteria"]
    finding = stored["bids"]["B"]["findings"][0]
    finding["message"] = "As it was once worded."
    del finding["state"]
    assert list(result_problems(stored, evaluation)) == []
    finding["computed"] = "1.00"
    assert "bids.B.findings" in next(result_problems(stored, evaluation))
    stored["bids"]["B"]["findings"] = []
    assert list(result_problems(stored, evaluation)) == []
    stored["winners"]["1"] = []
    assert "winners.1" in next(result_problems(stored, evaluation))


@pytest.mark.parametrize("stored", [{}, [], {"winners": {}, "bids": {"A": {}, "B": {}}}])
def test_an_emptied_result_does_not_pass(stored):
    assert "every bid" in next(result_problems(stored, evaluated(TRUE)))
