import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.services import reports
from offers.services.editing import editing
from tests.factories import one_item, text_of
from tests.reports.samples import body_of, docx_text, furniture, pdf_text


def url(route, tender, *more):
    return reverse(route, args=[tender.pk, *more])


def test_the_page_lists_blockers_and_counts_the_deadline(client, make_tender, officer):
    tender = make_tender(one_item("5", "5", "6", procedure={"kind": "open"}))
    assert "last day for" not in text_of(client.get(url("report", tender)))
    with editing(tender, officer) as writer:
        writer.change(Bid.objects.get(code="C"), excluded="No licence.")
    text = text_of(client.get(url("report", tender), {"delivered_on": "2026-03-19"}))
    assert "First place is shared" in text and "Nobody is recorded" in text
    assert "Finalise the evaluation" not in text
    assert "last day for objections is April 7, 2026" in text
    assert "last day for" not in text_of(
        client.get(url("report", tender), {"delivered_on": "9999-12-31"})
    )
    small = make_tender(one_item("5", procedure={"kind": "small_scale"}))
    assert "no statutory period" in text_of(client.get(url("report", small)))


def test_cautions_name_silent_members_and_lead_to_the_bids_dossier(client, make_tender):
    data = furniture()
    data["committee"][2]["function"] = "member"
    data["bids"][1]["qualification"] = {"clarifications": [{"text": "?", "deadline": "2026-04-01"}]}
    tender = make_tender(data)
    response = client.get(url("report", tender))
    assert "no mark for “Provedení”: Eva Vymyšlená." in text_of(response)
    dossier = url("dossier", tender, Bid.objects.get(code="B").pk)
    page = " ".join(response.content.decode().split())
    assert f'{dossier}">Beta interiéry (fiktivní): a drafted request' in page


def test_what_changed_since_the_page_was_read_must_be_seen_first(client, make_tender):
    tender = make_tender(one_item("5"))
    seen = client.get(url("finalise", tender)).context["form"]["seen"].value()
    client.post(url("conclusion", tender), {"recommendation": "Ours."})
    refused = client.post(url("finalise", tender), {"language": "en", "seen": seen})
    assert "in the meantime" in text_of(refused)
    again = {"language": "en", "seen": refused.context["form"]["seen"].value()}
    for _click in range(2):
        assert client.post(url("finalise", tender), again).url == url("report", tender)
    assert "Ours." in pdf_text(reports.content_of(tender.versions.get(), "report.pdf"))


def test_an_observer_gets_every_document_of_this_tender_only(client_for, make_user, make_tender):
    tender, other = make_tender(furniture()), make_tender(furniture())
    client = client_for(make_user("observer", tender, Role.OBSERVER))

    def rows(tender):
        return {
            "exclusion_letter": Bid.objects.get(lot__tender=tender, code="C"),
            "clarification_letter": Clarification.objects.get(bid__lot__tender=tender),
            "declaration_letter": tender.committee.first(),
        }

    for route, row in rows(tender).items():
        assert "Gama stoly" in docx_text(body_of(client.get(url(route, tender, row.pk))))
        assert client.get(url(route, tender, rows(other)[route].pk)).status_code == 404
    for route in ("selection_letter", "written_report"):
        assert "148,120.25" in docx_text(body_of(client.get(url(route, tender))))
    assert "DRAFT" in pdf_text(body_of(client.get(url("published_pdf", tender))))
    assert json.loads(body_of(client.get(url("ocds", tender))))["tender"]["id"] == "VZ-2026/7"
    for route in ("finalise", "reopen", "conclusion"):
        assert client.post(url(route, tender)).status_code == 403


def test_the_annex_is_made_by_a_job_and_lapses_with_an_edit(client, make_tender, officer):
    tender = make_tender(one_item("5.123"))
    assert "Download the annex" in text_of(client.post(url("annex", tender), follow=True))
    assert "5.123" in pdf_text(body_of(client.get(url("annex_pdf", tender))))
    with editing(tender, officer) as writer:
        writer.change(tender, title="Another")
    assert "Make the annex" in text_of(client.get(url("annex", tender)))
    assert "Another" in pdf_text(body_of(client.get(url("annex_pdf", tender))))


def test_the_verify_page_says_where_a_file_came_from(
    client, client_for, make_user, make_tender, officer
):
    tender = make_tender(one_item("5"))
    draft = body_of(client.get(url("report_pdf", tender)))
    version = reports.finalise(tender=tender, user=officer)
    issued, published = (
        reports.content_of(version, name) for name in ("report.pdf", "published.pdf")
    )

    def verify(content, client=client):
        return client.post(reverse("verify"), {"report": SimpleUploadedFile("a.pdf", content)})

    for content, phrases in (
        (issued, ["The arithmetic agrees", "This installation issued this file"]),
        (draft, ["The arithmetic agrees", "did not issue"]),
        (published, ["cannot be recomputed", "This installation issued this file"]),
        (issued + b"% more\n", ["Something was added after it"]),
        (issued[:-900], ["damaged", "did not issue"]),
    ):
        text = text_of(verify(content))
        assert all(phrase in text for phrase in phrases), phrases
    link = url("version", tender, version.pk).encode()
    assert link not in verify(issued, client_for(make_user("stranger"))).content
    reports.reopen(tender=tender, user=officer, reason="Why")
    response = verify(issued)
    assert link in response.content and "no longer in force" in text_of(response)


@pytest.mark.browser
def test_an_officer_finalises_verifies_and_reopens_in_czech(page, sign_in, officer, make_tender):
    tender = make_tender(furniture())
    sign_in(officer)

    def check():
        assert [each["id"] for each in Axe().run(page).response["violations"]] == []

    def finalise():
        page.get_by_role("link", name="Uzavřít hodnocení").click()
        check()
        page.get_by_role("button", name="Uzavřít a uzamknout").click()
        page.get_by_text("připravena k podpisu").wait_for()

    page.goto(url("report", tender))
    check()
    finalise()
    with page.expect_download() as download:
        page.get_by_role("link", name="Stáhnout zprávu (PDF)").click()
    page.get_by_role("link", name="Znovu otevřít hodnocení").click()
    page.get_by_label("Proč se hodnocení").fill("Doplnění doporučení.")
    page.get_by_role("button", name="Znovu otevřít hodnocení").click()
    page.get_by_role("link", name="Napsat doporučení").click()
    page.fill("[name=recommendation]", "Komise s výsledkem souhlasí.")
    page.get_by_role("button", name="Uložit").click()
    finalise()
    check()
    page.get_by_role("link", name="Co se změnilo").click()
    assert "Komise s výsledkem souhlasí." in page.inner_text("main")
    check()
    page.goto(reverse("verify"))
    page.set_input_files("[name=report]", download.value.path())
    page.get_by_role("button", name="Ověřit").click()
    page.get_by_text("Výpočet souhlasí").wait_for()
    assert "již neplatí" in page.inner_text("main")
    check()


def test_finalising_shows_the_ranking_its_open_findings_and_a_running_deadline(client, make_tender):
    procedure = {"kind": "small_scale", "deadline": "2099-01-10T10:00:00+01:00"}
    text = text_of(
        client.get(url("finalise", make_tender(one_item("29", "280", procedure=procedure))))
    )
    assert "1. Supplier A The price may be abnormally low 29.00" in text
    assert "2. Supplier B 280.00" in text and "has not passed yet" in text


@pytest.mark.parametrize(
    ("kind", "said"),
    [("open", "Do not sign"), ("framework_call_off", "§ 135(4)"), ("dynamic_call_off", "§ 141(5)")],
)
def test_only_a_call_off_may_be_signed_while_objections_run(
    client, make_tender, officer, kind, said
):
    tender = make_tender(one_item("5", "6", procedure={"kind": kind}))
    with editing(tender, officer) as writer:
        writer.change(Bid.objects.get(code="B"), excluded="No licence.")
    text = text_of(client.get(url("report", tender)))
    assert said in text and ("Do not sign" in text) == (kind == "open")
