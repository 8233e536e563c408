import re
from datetime import timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from offers.evaluation.qualification.rules import assess
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification, Confirmation, Document, Reference
from offers.services.clarifications import request_clarification
from offers.services.demo import load_demo
from offers.services.editing import editing, lock
from offers.services.loading import create_tender
from offers.services.qualification import has_bytes
from offers.services.reading import evaluation_of
from tests.factories import one_item, tender_from, text_of

pytestmark = pytest.mark.slow

REQUIREMENTS = [
    {"code": "tax", "name": "No tax arrears", "kind": "basic"},
    {"code": "register", "name": "Register extract", "kind": "register"},
    {"code": "refs", "name": "Similar work", "kind": "references", "reference_value": "100"},
    {"code": "repair", "name": "Repair time", "kind": "condition", "at_most": "24", "unit": "h"},
]
DOSSIER = {
    "documents": [
        {"title": "Old certificate", "issued_on": "2025-10-14", "requirements": ["tax"]},
        {
            "title": "Extract <b>",
            "requirements": ["register"],
            "note": "Certified copy",
            "file": {"name": "extract.pdf", "sha256": "a" * 64, "size": 5},
        },
    ],
    "references": [
        {
            "requirement": "refs",
            "client": "Town",
            "value": "100.50",
            "started_on": "2025-01-01",
            "ended_on": "2025-12-31",
        }
    ],
    "offered": {"repair": "8"},
}
ASKED = {
    "text": "Why?",
    "requirements": ["repair", "refs"],
    "sent_on": "2026-02-20",
    "deadline": "2026-02-27",
}


def data_with(dossier=DOSSIER, prices=("1", "2", "3"), **more):
    data = one_item(*prices, procedure={"started_on": "2026-01-15"}, requirements=REQUIREMENTS)
    data["bids"][0]["qualification"] = dossier
    return data | more


class Site:
    """A stored tender, with short ways to its pages and states."""

    def __init__(self, tender):
        self.tender = tender
        self.bid, self.second, *_ = Bid.objects.filter(lot__tender=tender)
        self.ids = dict(tender.requirements.values_list("code", "pk"))

    def url(self, name, *rows):
        return reverse(name, args=[self.tender.pk, *(getattr(row, "pk", row) for row in rows)])

    def check(self, code):
        return self.url("requirement_check", self.bid, self.ids[code])

    def evaluation(self):
        self.tender.refresh_from_db()
        return evaluation_of(self.tender)

    def cell(self, code, bid=0):
        facts = self.evaluation().tender
        return next(c for c in assess(facts, facts.bids[bid]).cells if c.requirement.code == code)

    def winners(self):
        return [result.bid.id for result in self.evaluation().lots[0].winners]


@pytest.fixture
def site(make_tender):
    return Site(make_tender(data_with()))


def pdf(name, words="words"):
    return SimpleUploadedFile(name, f"%PDF-1.4 {words}".encode())


def seen(client, url):
    return re.search(r'name="seen" value="(\w+)"', client.get(url).content.decode())[1]


def decide(client, url, state, note=""):
    return client.post(url, {"state": state, "note": note, "seen": seen(client, url)})


def test_everything_travels_in_the_tender_file(make_tender):
    confirmation = {"requirement": "tax", "state": "too_old", "by": "Officer", "note": "Seen"}
    dossier = DOSSIER | {
        "clarifications": [
            ASKED | {"extended_to": "2026-03-02", "answered_on": "2026-03-01", "answer": "So."}
        ],
        "confirmations": [confirmation | {"at": "2026-02-20T10:00", "evidence": "b" * 64}],
    }
    data = data_with(dossier, check_winner_only=True)
    dumped = read_tender(write_tender(evaluation_of(make_tender(data)).tender).encode())
    assert dumped == tender_from(data | {"authority": {"name": "Fictional Town"}})


def test_a_confirmation_survives_a_dump_and_a_load(client, site, officer):
    decide(client, site.check("refs"), "met")
    dumped = read_tender(write_tender(site.evaluation().tender).encode())
    assert (
        Site(create_tender(tender=dumped, user=officer)).cell("refs").confirmation.by == "officer"
    )


def test_a_loaded_confirmation_without_a_checksum_still_lapses(client, make_tender):
    confirmation = {"requirement": "repair", "state": "met", "by": "Officer", "at": "2026-02-20"}
    site = Site(make_tender(data_with(DOSSIER | {"confirmations": [confirmation]})))
    assert site.cell("repair").confirmation
    client.post(site.check("repair"), {"evidence": "1", "offered": "24,5"})
    assert (site.cell("repair").lapsed, site.cell("repair").state) == (True, "not_met")


def test_the_matrix_takes_as_many_queries_for_twenty_bids_as_for_three(client, make_tender):
    counts = []
    for size in (3, 20):
        data = data_with(prices=["1"] * size)
        for bid in data["bids"]:
            bid["qualification"] = DOSSIER | {"clarifications": [ASKED]}
        url = Site(make_tender(data)).url("qualification")
        with CaptureQueriesContext(connection) as queries:
            assert text_of(client.get(url)).count("Too old") == size
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_several_uploads_are_described_and_one_serves_two_requirements(client, site):
    files = [pdf("list_extract.pdf"), pdf("other.pdf", "other"), pdf("copy.pdf", "other")]
    url = client.post(site.url("documents_upload", site.second), {"uploads": files}).url
    first, second = site.second.documents.all()
    assert (first.title, second.title) == ("list extract", "other")
    form = {
        f"{first.pk}-title": "Declaration",
        f"{first.pk}-kind": "espd",
        f"{first.pk}-requirements": [site.ids["tax"], site.ids["register"]],
        f"{second.pk}-kind": "evidence",
    }
    refused = client.post(url, form)
    assert "There is a problem" in text_of(refused)
    assert b'value="Declaration"' in refused.content
    assert site.cell("tax", 1).state == "missing"
    client.post(url, form | {f"{second.pk}-title": "Other"})
    assert [site.cell(code, 1).state for code in ("tax", "register")] == ["met", "met"]
    shown = client.get(site.url("document_file", first))
    assert shown["Content-Type"] == "application/pdf"
    assert shown["Content-Disposition"].startswith("inline")
    assert b"".join(shown.streaming_content) == b"%PDF-1.4 words"


def test_one_empty_file_refuses_the_whole_upload(client, site):
    files = [pdf("good.pdf"), SimpleUploadedFile("empty.pdf", b"")]
    response = client.post(site.url("documents_upload", site.second), {"uploads": files})
    assert "“empty.pdf” is empty" in text_of(response)
    assert not site.second.documents.exists()


def test_a_document_from_a_tender_file_says_so_and_can_be_uploaded_again(client, site, officer):
    client.post(site.url("documents_upload", site.second), {"uploads": [pdf("a.pdf")]})
    copy = Site(create_tender(tender=site.evaluation().tender, user=officer))
    document = copy.second.documents.get()
    link = f'href="{copy.url("document_file", document)}"'.encode()
    for name in ("dossier", "bid"):
        page = client.get(copy.url(name, copy.second))
        assert "named “a.pdf” but did not contain it" in text_of(page)
        assert link not in page.content
    form = {"title": "Changed", "kind": "evidence", "file": pdf("a.pdf", "forged")}
    refused = client.post(copy.url("document_edit", document), form)
    assert "is not the file that was recorded" in text_of(refused)
    client.post(copy.url("documents_upload", copy.second), {"uploads": [pdf("renamed.pdf")]})
    assert copy.second.documents.get().title == "a"
    assert link in client.get(copy.url("dossier", copy.second)).content


def test_overruling_the_proposal_needs_a_reason(client, site):
    assert "Say why in the note" in text_of(decide(client, site.check("tax"), "met"))
    decide(client, site.check("tax"), "met", "Verified in the tax register.")
    cell = site.cell("tax")
    assert (cell.proposed, cell.state) == ("too_old", "met")
    assert (cell.why, cell.confirmation.by) == ("Verified in the tax register.", "officer")
    client.post(site.check("tax"), {"withdraw": "1"})
    assert site.cell("tax").state == "too_old"


def test_nobody_confirms_evidence_that_they_have_not_seen(client, site):
    pages = [site.check("repair"), site.url("dossier", site.bid), site.url("qualification")]
    before = [seen(client, url) for url in pages]
    client.post(site.check("repair"), {"evidence": "1", "offered": "9"})
    for url, checksum in zip(pages, before, strict=True):
        response = client.post(url, {"state": "met", "seen": checksum})
        assert "The evidence has changed" in text_of(response)
    assert not Confirmation.objects.exists()


def test_all_proposals_are_confirmed_at_once_but_no_open_question(client, site):
    url = site.url("qualification")
    response = client.post(url, {"seen": seen(client, url)}, follow=True)
    assert "You have confirmed 4 proposals" in text_of(response)
    assert site.cell("tax").confirmation.state == "too_old"
    assert site.cell("repair", 1).confirmation is None
    assert site.cell("tax", 1).confirmation is None, "nothing of this bid has been read yet"


def test_a_supplier_s_documents_serve_its_bid_for_another_lot(client, make_tender):
    only_first = {"code": "own", "name": "Only in the first lot", "lot": "1"}
    data = data_with(lots=[{"code": "1"}, {"code": "2"}], requirements=[*REQUIREMENTS, only_first])
    data["items"] = [data["items"][0] | {"lot": lot} for lot in "12"]
    first, second, third = data["bids"]
    papers = [*DOSSIER["documents"], {"title": "Sample", "requirements": ["own"]}]
    first |= {"lot": "1", "qualification": DOSSIER | {"documents": papers}}
    second |= {"lot": "2", "supplier": first["supplier"]}
    third |= {"lot": "2"}
    site = Site(make_tender(data))
    client.post(
        site.url("dossier", site.bid), {"seen": seen(client, site.url("dossier", site.bid))}
    )
    url, strangers = (
        site.url("dossier", site.second),
        site.url("dossier", Bid.objects.get(code="C")),
    )

    assert "Use the same documents as in Lot 1" in text_of(client.get(url))
    assert client.post(strangers, {"source": "A"}).status_code == 400
    assert client.post(url, {"source": "A"}).status_code == 302
    assert client.post(url, {"source": "A"}).status_code == 400
    cells = [site.cell(code, 1) for code in ("tax", "register", "refs", "repair")]
    assert [cell.state for cell in cells] == ["too_old", "met", "met", "to_check"]
    assert not any(cell.confirmation for cell in cells)
    assert (site.bid.documents.count(), site.second.documents.count()) == (3, 3)


def test_a_confirmation_lapses_with_its_own_evidence_only(client, site):
    url = site.url("dossier", site.bid)
    client.post(url, {"seen": seen(client, url)})
    extract = Document.objects.get(name="extract.pdf")
    client.post(site.check("tax"), {"evidence": "1", "documents": [extract.pk]})
    client.post(site.url("reference_delete", Reference.objects.get()))
    assert [code for code in site.ids if site.cell(code).lapsed] == ["tax", "refs"]
    assert "confirm again" in text_of(client.get(site.url("qualification")))


def test_a_reference_is_entered_in_czech_and_judged(client_for, officer, site):
    client = client_for(officer, "cs")
    form = {"client": "Obec", "value": "99,50", "per": "total", "proof": "affidavit"}
    url = site.url("reference_new", site.second, site.ids["refs"])
    backwards = {"started_on": "2025-02-01", "ended_on": "2025-01-01"}
    assert "Konec je dříve než začátek" in text_of(client.post(url, form | backwards))
    page = client.post(url, form | {"started_on": "2025-02-01"}, follow=True)
    assert "Její hodnota je 99,50 Kč, tedy méně než 100,00 Kč" in text_of(page)


def test_an_old_certificate_is_cured_through_a_clarification(client, site):
    url, today = site.url("clarification_new", site.bid), timezone.localdate()
    draft = client.get(url).context["form"].initial
    assert "No tax arrears: “Old certificate” is dated" in draft["text"]
    client.post(url, draft | {"kind": "clarification", "requirements": [site.ids["tax"]]})
    request = Clarification.objects.get()
    assert site.cell("tax").state == "awaiting"

    extend = site.url("clarification_extend", request)
    assert "must be later" in text_of(client.post(extend, {"extended_to": today}))
    client.post(extend, {"extended_to": today + timedelta(days=40)})
    assert site.cell("tax").evidence.clarifications[0].due == today + timedelta(days=40)

    url = site.url("clarification_answer", request)
    replaced = [each.pk for each in client.get(url).context["form"].initial["replaced"]]
    answer = {"answered_on": today, "answer": "Enclosed.", "issued_on": today}
    client.post(url, answer | {"uploads": [pdf("new.pdf")], "replaced": replaced})
    assert site.cell("tax").state == "met"
    assert Document.objects.get(superseded=True).title == "Old certificate"
    assert "Enclosed." in text_of(client.get(site.url("clarification", request)))


def test_exclusion_moves_the_ranking_and_can_be_taken_back(client, site):
    url = site.url("exclude", site.bid)
    assert "There is a problem" in text_of(client.post(url, {"ground": "unfit", "reasons": " "}))
    page = client.post(url, {"ground": "conditions", "reasons": "No certificate."}, follow=True)
    assert "In first place: Supplier B" in text_of(page)
    assert site.winners() == ["B"]
    assert site.url("exclusion_letter", site.bid).encode() in page.content
    client.post(site.url("readmit", site.bid))
    assert site.winners() == ["A"]


def test_a_low_price_exclusion_needs_a_request_that_was_sent(client, site, officer):
    url, form = site.url("exclude", site.bid), {"ground": "low_price", "reasons": "Unjustified."}
    asked = {"tender": site.tender, "user": officer, "bid": site.bid, "text": "Why so low?"}
    request_clarification(**asked, sent_on=timezone.localdate())
    draft = request_clarification(**asked, kind="low_price")
    assert request_clarification(**asked, kind="low_price") == draft
    assert "only after a written request" in text_of(client.post(url, form))
    client.post(site.url("clarification", draft))
    answer = {"answered_on": timezone.localdate(), "answer": "No reason."}
    client.post(site.url("clarification_answer", draft), answer)
    client.post(url, form)
    assert site.winners() == ["B"]
    refused = client.post(site.url("clarification_delete", draft))
    assert "only after a written request" in text_of(refused)


def test_checking_only_the_winner_follows_the_ranking(client, site):
    def columns():
        return [c["bid"].code for c in client.get(site.url("qualification")).context["columns"]]

    client.post(site.url("qualification_scope"), {"scope": "winner"})
    assert columns() == ["A"]
    client.post(site.url("exclude", site.bid), {"ground": "unfit", "reasons": "Conflict."})
    assert columns() == ["B"]
    client.post(site.url("qualification_scope"), {"scope": "all"})
    assert columns() == ["B", "C"]


def test_requirements_are_added_changed_and_deleted(client, site):
    for _twice in range(2):
        client.post(site.url("requirements"), {"template": "general"})
    assert site.tender.requirements.count() == 10
    url = site.url("requirement_new") + "?kind=condition"
    backwards = {"name": "Uptime", "at_least": "99.5", "at_most": "1"}
    assert "below the lowest" in text_of(client.post(url, backwards))
    client.post(url, {"name": "Uptime", "at_least": "99.5", "unit": "%"})
    assert "At least 99.5 %" in text_of(client.get(site.url("qualification")))
    client.post(site.url("requirement_edit", site.ids["tax"]), {"name": "T", "max_age_months": 6})
    assert site.cell("tax").state == "met"
    client.post(site.url("requirement_delete", site.ids["refs"]))
    assert not Reference.objects.exists()


def test_readers_and_a_locked_tender_change_nothing(client, client_for, make_user, site, officer):
    url, checksum = site.check("repair"), seen(client, site.check("repair"))
    posts = [{"state": "met", "seen": checksum}, {"evidence": "1"}, {"withdraw": "1"}]
    reader = client_for(make_user("reader", site.tender, Role.COMMITTEE))
    assert b"seen" not in reader.get(url).content
    assert [reader.post(url, form).status_code for form in posts] == [403] * 3
    with editing(site.tender, officer) as writer:
        lock(writer)
    assert all("locked" in text_of(client.post(url, form)) for form in posts)
    assert not Confirmation.objects.exists()


def test_another_tenders_rows_are_out_of_reach(client, site, make_tender):
    other = Site(make_tender(data_with()))
    document = other.bid.documents.last()
    for name in ("document_file", "document_edit", "document_delete"):
        assert client.get(site.url(name, document)).status_code == 404
    assert client.get(site.url("requirement_check", site.bid, other.ids["tax"])).status_code == 404
    form = {"title": "X", "kind": "evidence", "requirements": [other.ids["tax"]]}
    assert "valid choice" in text_of(client.post(site.url("document_new", site.bid), form))
    refused = client.post(reverse("admin:offers_document_add"), form | {"bid": site.bid.pk})
    assert "belongs to another tender" in text_of(refused)


def test_the_admin_uploads_a_private_document(client, client_for, make_user, site):
    form = {"bid": site.second.pk, "title": "Scan", "kind": "evidence", "file": pdf("scan.pdf")}
    client.post(
        reverse("admin:offers_document_add"), form | {"requirements": [site.ids["register"]]}
    )
    assert site.cell("register", 1).evidence.documents[0].file.name == "scan.pdf"
    document = site.second.documents.get()
    url, change = site.url("document_file", document), "admin:offers_document_change"
    reader = client_for(make_user("reader", site.tender, Role.OBSERVER, is_staff=True))
    for each in (client, reader):
        assert url.encode() in each.get(reverse(change, args=[document.pk])).content
    assert client_for(make_user("stranger")).get(url).status_code == 404
    for model in ("requirement", "document", "reference", "clarification"):
        assert (
            client.get(reverse(f"admin:offers_{model}_changelist"), {"q": "a"}).status_code == 200
        )
        assert client.get(reverse(f"admin:offers_{model}_add")).status_code == 200


@pytest.mark.browser
@pytest.mark.looks
def test_the_pages_pass_axe_and_fit_a_phone(page, sign_in, officer, make_tender):
    site = Site(make_tender(data_with(DOSSIER | {"clarifications": [ASKED]})))
    request = Clarification.objects.get()
    sign_in(officer)
    urls = [
        site.url("qualification"),
        site.url("requirements"),
        site.url("requirement_new") + "?kind=references",
        *(site.url(name, site.bid) for name in ("dossier", "documents_describe", "exclude")),
        site.url("clarification_new", site.bid),
        site.check("refs"),
        site.check("repair"),
        site.url("clarification", request),
        site.url("clarification_answer", request),
    ]
    page.set_viewport_size({"width": 375, "height": 800})
    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}
    for url in urls:
        assert page.goto(url).ok
        found = Axe().run(page, options=options)
        assert found.violations_count == 0, f"{url}\n{found.generate_report()}"
        assert page.evaluate("document.documentElement.scrollWidth") == 375, url


def test_the_demo_stores_its_fictional_files_and_dates_nothing_of_the_real_bid(officer):
    tender = next(each for each in load_demo(user=officer) if each.reference.endswith("KIS"))
    documents = Document.objects.filter(bid__lot__tender=tender)
    assert [has_bytes(tender, each) for each in documents.exclude(sha256="")] == [True, True]
    real = documents.filter(bid__code="telefonica")
    assert set(real.values_list("issued_on", "sha256")) == {(None, "")}
