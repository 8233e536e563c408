from datetime import date
from io import BytesIO

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from pypdf import PdfReader

from offers.evaluation import sentences
from offers.evaluation.findings import Finding
from offers.models import Authority, Bid, Clarification, Letterhead, Mark, Settlement
from offers.services import findings, people, reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.editing import editing, lock
from offers.services.reading import evaluation_of
from tests.factories import one_item, text_of
from tests.reports.letterheads import letterhead, paragraph, png, run
from tests.reports.samples import docx_text, furniture, pdf_text


def url(name, *rows):
    return reverse(name, args=[row.pk for row in rows])


def file_of(client, name, *rows):
    return b"".join(client.get(url(name, *rows)).streaming_content)


def upload(client, authority, content=None, **more):
    file = {"word_file": SimpleUploadedFile("papír.dotx", content)} if content else {}
    return client.post(url("letterhead", authority), file | more, follow=True)


@pytest.fixture
def manager(client_for, make_user):
    return client_for(make_user("manager", is_manager=True))


def test_only_the_authoritys_manager_changes_the_letterhead(
    client, client_for, make_user, manager, authority
):
    region = Authority.objects.create(name="Fictional Region")
    foreigner = client_for(make_user("foreigner", is_manager=True, authority=region))
    answers = [upload(who, authority, letterhead()).status_code for who in (client, foreigner)]
    assert (answers, Letterhead.objects.count()) == ([403, 404], 0)
    page = upload(manager, authority, letterhead(paragraph(run("Vážený pane"))), signatory="Eva")
    assert "papír.dotx" in text_of(page) and "body is left out" in text_of(page)
    assert "Eva" in docx_text(file_of(manager, "letterhead_sample", authority))


def test_a_letterhead_with_no_picture_keeps_the_logo(manager, authority):
    upload(manager, authority, logo_file=SimpleUploadedFile("a.png", png()))
    upload(manager, authority, letterhead(header_default=paragraph(run("Kocourkov"))))
    row = Letterhead.objects.get()
    assert bytes(row.template) and bytes(row.logo).startswith(b"\x89PNG")


def test_a_refused_file_changes_nothing_and_a_kept_one_can_be_removed(manager, authority):
    upload(manager, authority, letterhead(), signatory="Eva")
    before = list(Letterhead.objects.values())
    page = upload(manager, authority, b"%PDF-1.7", signatory="Petr")
    assert "papír.dotx: This is not a Word file" in text_of(page)
    page = upload(manager, authority, logo_file=SimpleUploadedFile("znak.svg", b"<svg/>"))
    assert "znak.svg: A picture cannot be read" in text_of(page)
    assert list(Letterhead.objects.values()) == before
    upload(manager, authority, remove_file="on", remove_logo="on", signatory="Eva")
    row = Letterhead.objects.get()
    assert (bytes(row.template), bytes(row.logo), row.signatory) == (b"", b"", "Eva")


@pytest.mark.slow
def test_every_letter_is_on_the_letterhead_and_an_issued_report_stays(
    client, manager, authority, make_tender, officer
):
    tender = make_tender(furniture())
    upload(manager, authority, letterhead(), signatory="Eva Smyšlená")
    draft = docx_text(file_of(client, "report_docx", tender))
    assert "Městský úřad Kocourkov" in draft and "Eva Smyšlená" in draft
    reports.finalise(tender=tender, user=officer)
    for route, *rows in (
        ["selection_letter"],
        ["written_report"],
        ["figures_letter"],
        ["report_docx"],
        ["exclusion_letter", Bid.objects.get(code="C")],
        ["clarification_letter", Clarification.objects.get()],
        ["declaration_letter", tender.committee.first()],
    ):
        header = docx.Document(BytesIO(file_of(client, route, tender, *rows))).sections[0].header
        assert "Kocourkov" in header.paragraphs[0].text
    pdf, copy = file_of(client, "report_pdf", tender), file_of(client, "report_docx", tender)
    assert "Eva Smyšlená" in pdf_text(pdf) and PdfReader(BytesIO(pdf)).pages[0].images
    upload(manager, authority, logo_file=SimpleUploadedFile("a.png", png((99, 99))), signatory="P")
    assert file_of(client, "report_pdf", tender) == pdf
    assert docx_text(file_of(client, "report_docx", tender)) == docx_text(copy)


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_backup_holds_the_letterhead(manager, authority, settings, tmp_path):
    settings.DOCUMENTS_DIR, content = tmp_path / "documents", letterhead()
    upload(manager, authority, content)
    call_command("backup", tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "backup.zip")
    assert bytes(Letterhead.objects.get().template) == content


@pytest.fixture
def asked(make_tender):
    """A has three open questions and an answered one. B has one."""
    data, due = one_item("5", "6", procedure={"kind": "open"}), {"deadline": "2099-03-10"}
    answered = {"sent_on": "2026-03-01", "answered_on": "2026-03-04", "answer": "It is oak."}
    questions = [
        {"text": "Why so cheap?", "kind": "low_price", **due},
        {"text": "Which colour?", **due},
        {"text": "Which size?", "sent_on": "2026-03-03", "deadline": "2099-03-05"},
        {"text": "Which wood?", **answered, **due},
    ]
    data["bids"][0]["qualification"] = {"clarifications": questions}
    data["bids"][1]["qualification"] = {"clarifications": [{"text": "Which glue?", **due}]}
    return make_tender(data)


def question(word):
    return Clarification.objects.get(text__contains=word)


def test_a_suppliers_open_questions_make_one_letter_and_are_sent_together(client, asked):
    assert client.get(url("report", asked)).content.count(b"/report/requests/") == 3
    text = docx_text(file_of(client, "clarification_letter", asked, question("colour")))
    words = ("cheap", "colour", "size", "wood", "glue")
    assert [word for word in words if word in text] == ["cheap", "colour", "size"]
    assert "§ 46 and § 113" in text and "We sent you this question on 3 Mar" in text
    assert text.count("Answer this question by") == 3
    client.post(url("clarification", asked, question("colour")))
    sent = [question(word).sent_on for word in ("cheap", "colour", "size", "glue")]
    assert sent[0] and sent[1:] == [sent[0], date(2026, 3, 3), None]
    answer = {"answered_on": sent[0], "answer": "Red, large.", "also": [question("size").pk]}
    client.post(url("clarification_answer", asked, question("colour")), answer)
    assert (question("size").answer, question("cheap").answered_on) == ("Red, large.", None)


def test_an_answered_request_prints_as_answered(client, asked):
    text = docx_text(file_of(client, "clarification_letter", asked, question("wood")))
    assert "has been answered" in text and "It is oak." in text
    assert "Deliver your answer" not in text and "excluded" not in text


def test_an_items_name_is_whole_in_a_request_and_cut_between_words_elsewhere():
    start = "Dodávka a montáž kancelářského stolu s elektrickým nastavením výšky a se dvěma"
    finding = Finding("missing_price", item="X", name=f"{start} průchodkami")
    assert f"{start} průchodkami (X)" in sentences.request([finding])
    assert f"{start}… (X)" in finding.message


def test_a_name_replaces_the_username_in_what_is_not_final(client, make_tender, officer):
    def worked_on():
        data = furniture(committee=[])
        for bid in data["bids"]:
            bid["values"]["design"] = [{"mark": 5, "by": "officer", "reason": "As the sample."}]
        data["bids"][0]["qualification"]["confirmations"][0]["by"] = "officer"
        tender = make_tender(data)
        people.join_committee(tender=tender, user=officer)
        group = evaluation_of(tender).bids["B"].group("row_mismatch")
        bid = Bid.objects.get(lot__tender=tender, code="B")
        findings.accept(
            tender=tender, user=officer, bid=bid, kind=group.kind, figures=group.figures, note="Ok"
        )
        return tender

    def names(tender):
        rows = (model.objects.filter(bid__lot__tender=tender) for model in (Mark, Settlement))
        return {tender.committee.get().name, *(row.by for each in rows for row in each)}

    tender, final = worked_on(), worked_on()
    with editing(final, officer) as writer:
        lock(writer)
    client.post(reverse("account"), {"first_name": "Jana", "last_name": "Nová"})
    assert (names(tender), names(final)) == ({"Jana Nová"}, {"officer"})
    # It came in the file, so it may be another installation's user.
    assert evaluation_of(tender).bids["A"].bid.qualification.confirmations[0].by == "officer"
    reports.reopen(tender=final, user=None, reason="An objection.")
    assert names(final) == {"Jana Nová"}


@pytest.mark.slow
def test_the_written_report_is_answered_after_finalising_and_survives_an_archive(
    client, make_tender, officer
):
    data = furniture()
    data["procedure"]["kind"] = "negotiated_without_notice"
    tender = make_tender(data)
    version = reports.finalise(tender=tender, user=officer)
    assert docx_text(file_of(client, "written_report", tender)).count("[Fill in") == 4
    answers = {"why_not_electronic": "A sample came by post.", "subcontractors": "Fictional Vans"}
    assert "is required" in text_of(client.post(url("written_answers", tender), answers))
    answers |= {"why_negotiated": "Extreme urgency.", "other_conflicts": "The adviser left."}
    answers |= {"contract_price": "CZK 148,000 without VAT"}
    assert client.post(url("written_answers", tender), answers).status_code == 302
    text = docx_text(file_of(client, "written_report", tender))
    assert all(answer in text for answer in answers.values())
    assert "[Fill in" not in text and "divided into lots" not in text
    assert b"Extreme urgency" not in reports.content_of(version, "tender.json")

    tender.refresh_from_db()
    write_archive(tender, archive := BytesIO())
    tender.memberships.all().delete()
    loaded = load_archive(source=archive, user=officer)
    assert loaded.locked and docx_text(file_of(client, "written_report", loaded)) == text
