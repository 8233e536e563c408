"""Through the pages: each way to a wrong winner is stopped, and leads to where it is resolved."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.models.bids import Bid
from offers.models.tenders import Tender
from tests.evaluation.helpers import in_sections
from tests.factories import bid, case, one_item, text_of
from tests.forms import OpenForm
from tests.reports.samples import body_of, docx_text, page_texts, pdf_text

pytestmark = pytest.mark.slow


def url(route, tender, *more, **query):
    return reverse(route, args=[tender.pk, *more], query=query)


def key(code):
    return Bid.objects.get(code=code).pk


def finalised(client, tender):
    return OpenForm(client, url("finalise", tender)).send(language="en")


def blockers(client, tender):
    return client.get(url("report", tender)).context["blockers"]


def report(client, tender):
    return body_of(client.get(url("report_pdf", tender)))


def test_a_bid_with_only_a_total_is_not_passed_over(client, make_tender):
    tender = make_tender(case("guard-incomplete-bid")["tender"])
    assert not finalised(client, tender)
    assert "The bid states a total of 250,000.00" in page_texts(report(client, tender))[0]
    [obstacle] = blockers(client, tender)
    assert OpenForm(client, obstacle["url"]).send(action="stated", note="Only a cover sheet.")
    assert finalised(client, tender)
    text = pdf_text(report(client, tender))
    assert "recommended to select Supplier B, whose bid ranks first at 250,000.00" in text


def test_no_page_or_document_takes_some_rows_for_the_total(client, make_tender):
    data = in_sections(["700", "300"], ["123", None], ["800", "400"], estimated_value="1000")
    stated = {"contract": {"gross": "1089"}}
    data["bids"][1] |= {"stated": stated, "evaluate_on": "stated", "evaluate_on_reason": "Cover"}
    tender = make_tender(data | {"compare": "gross", "vat_rounding": "section"})
    pages = ["tender", "comparison", "findings", "scoring", "bids", "real_calls", "report"]
    texts = [text_of(client.get(url(route, tender))) for route in pages]
    texts.append(text_of(client.get(url("sensitivity", tender, months=1))))
    texts.append(text_of(client.get(url("bid", tender, key("B")))))
    texts += [
        pdf_text(report(client, tender)),
        docx_text(body_of(client.get(url("written_report", tender)))),
    ]
    assert "Supplier B leads" in texts[1]
    assert [text for text in texts if "148.83" in text or "below the estimated" in text] == []
    assert "value" not in json.loads(body_of(client.get(url("ocds", tender))))["bids"]["details"][0]
    assert finalised(client, tender)


def test_an_incomplete_bid_stays_in_the_item_comparison(client, make_tender):
    tender = make_tender(in_sections(["700", "300"], ["123", None]))
    assert "700.00 123.00" in text_of(client.get(url("comparison", tender)))
    assert "Supplier B (Incomplete)" in pdf_text(report(client, tender))


def test_a_warranty_below_the_limit_does_not_win(client, make_tender):
    data = case("guard-below-minimum")["tender"]
    del data["criteria"][1]["at_least"]
    data["bids"][1]["prices"]["x"] = "75"
    tender = make_tender(data)
    criterion = OpenForm(client, url("criterion_edit", tender, tender.criteria.get(code="w").pk))
    assert criterion.send(name="Warranty", at_least="60", better="higher")
    assert "Supplier A leads" in text_of(client.get(url("comparison", tender)))
    assert not finalised(client, tender)
    [obstacle] = blockers(client, tender)
    assert not OpenForm(client, obstacle["url"]).send(note="Never mind.")

    exclusion = OpenForm(client, url("exclude", tender, key("B")))
    [(finding, _text)] = exclusion.response.context["form"].fields["findings"].choices
    assert exclusion.send(ground="conditions", findings=finding)
    assert "offers 12, and the tender requires at least 60" in Bid.objects.get(code="B").excluded
    assert finalised(client, tender)


def test_excluding_one_of_two_bids_does_not_clear_the_other(client, make_tender):
    data = case("guard-second-bid")["tender"]
    del data["bids"][1]["excluded"], data["bids"][1]["exclusion_ground"]
    tender = make_tender(data)
    for code, done in (("A2", False), ("A1", True)):
        form = OpenForm(client, url("exclude", tender, key(code)))
        assert form.send(ground="second_bid", reasons="Two bids.")
        assert finalised(client, tender) == done
    assert "select Supplier B" in pdf_text(report(client, tender))


def test_a_joint_bidder_who_also_bids_alone_is_noticed(client, make_tender):
    data = one_item("5", "6")
    data["bids"][1]["supplier"]["ico"] = "12345679"
    tender = make_tender(data)
    members = "Fictional Gama s.r.o.\nBeta, IČO 123 45 679"
    assert OpenForm(client, url("bid_edit", tender, key("A"))).send(members=members)
    assert OpenForm(client, url("bid_edit", tender, key("A")))["members"].splitlines() == [
        "Fictional Gama s.r.o.",
        "Beta; 12345679",
    ]
    assert len(blockers(client, tender)) == 2


def test_a_cancelled_lot_gets_no_notice_of_selection(client, make_tender):
    data = case("guard-cancelled-lot")["tender"]
    del data["lots"][1]["cancelled"]
    tender = make_tender(data | {"conclusion": {"why_cancelled": "Lot 2 has no grant."}})
    assert client.get(url("selection_letter", tender)).status_code == 400
    assert not finalised(client, tender)
    [obstacle] = blockers(client, tender)
    reasons = {f"cancelled-{tender.lots.get(code='2').pk}": "No grant.", "why_cancelled": ""}
    assert OpenForm(client, obstacle["url"]).send(reasons)
    assert finalised(client, tender)
    notice = docx_text(body_of(client.get(url("selection_letter", tender))))
    assert "Supplier A" in notice and "Supplier B" not in notice
    assert "This lot is to be cancelled" in notice
    release = json.loads(body_of(client.get(url("ocds", tender))))
    assert [lot["status"] for lot in release["tender"]["lots"]] == ["complete", "cancelled"]
    assert [award["relatedBid"] for award in release["awards"]] == ["A"]


def test_a_large_procedure_needs_a_named_reason_for_each_shortcut(client, make_tender):
    tender = make_tender(case("guard-large-open-procedure")["tender"])
    assert not finalised(client, tender)
    found = blockers(client, tender)
    draft, overview = (
        page_texts(report(client, tender))[0],
        text_of(client.get(url("tender", tender))),
    )
    for number, obstacle in enumerate(found):
        words = " ".join(obstacle["text"].split())
        assert words in overview and words in draft
        assert not finalised(client, tender)
        form = OpenForm(client, obstacle["override_url"])
        assert not form.send(reason=" ")
        assert form.send(reason=f"Reason {number}.")
    assert len(found) == 3 and finalised(client, tender)
    first = page_texts(report(client, tender))[0]
    assert all(f"Reason {number}. – officer" in first for number in range(3))


def test_a_reason_can_be_taken_back(client, make_tender):
    tender = make_tender(one_item("5", estimated_value="4000000"))
    address = blockers(client, tender)[0]["override_url"]
    assert OpenForm(client, address).send(reason="Exempt.") and not blockers(client, tender)
    assert OpenForm(client, address).send(reason="") and blockers(client, tender)


def test_a_stale_tab_does_not_replace_a_colleagues_reason(client, make_tender):
    tender = make_tender(one_item("5", estimated_value="4000000"))
    theirs, mine = (OpenForm(client, blockers(client, tender)[0]["override_url"]) for _tab in "12")
    assert theirs.send(reason="Theirs.") and not mine.send(reason="Mine.")
    assert tender.overrides.get().reason == "Theirs."


def test_the_winners_low_price_is_assessed_even_if_nobody_asked(client, make_tender):
    data = case("guard-large-open-procedure")["tender"]
    del data["bids"][0]["qualification"]
    tender = make_tender(data)
    low = next(each for each in blockers(client, tender) if "abnormally low" in each["text"])
    assert OpenForm(client, low["url"]).send(note="It is the usual market price.")
    assert low["text"] not in [each["text"] for each in blockers(client, tender)]
    assert "It is the usual market price. – officer" in page_texts(report(client, tender))[0]


def test_the_exclusion_form_proposes_only_what_was_found(client, make_tender):
    requirements = [{"code": f"r{n}", "name": f"Paper {n}", "kind": "basic"} for n in range(8)]
    data = one_item(requirements=requirements)
    tender = make_tender(data | {"bids": [bid("A", {"X": "5"}, stated={"contract": {"net": "4"}})]})
    form = OpenForm(client, url("exclude", tender, key("A")))
    assert "No document" not in text_of(form.response)
    assert "more than the stated 4.00" in text_of(form.response)
    assert not form.send()
    assert not Bid.objects.get().excluded


@pytest.mark.parametrize(("compare", "warned"), [({}, True), ({"compare": "gross"}, False)])
def test_an_authority_without_vat_is_warned_of_net_prices(make_user, client_for, compare, warned):
    client = client_for(make_user("newcomer", authority=None, is_superuser=True))
    data = one_item("5", title="T", authority={"name": "Fictional School", "vat_payer": False})
    file = SimpleUploadedFile("tender.json", json.dumps(data | compare).encode())
    sent = client.post(reverse("tender_new"), {"way": "file", "file": file})
    assert sent.status_code == 302, sent.context["form"].errors
    tender = Tender.objects.get()
    assert tender.compare == compare.get("compare", "net")
    for route in ("tender", "setup", "report", "finalise"):
        text = text_of(client.get(url(route, tender)))
        assert ("not a VAT payer, but prices are compared without VAT" in text) == warned


def test_minor_findings_are_folded_away(client, make_tender):
    tender = make_tender(case("guard-minor-findings")["tender"])
    page = client.get(url("findings", tender))
    assert [group.bid.id for group in page.context["page"]] == ["C"]
    assert "need no decision Supplier A: A unit price is far" in text_of(page)
    assert "Findings that nobody has settled: 1." in text_of(client.get(url("report", tender)))
    printed = pdf_text(report(client, tender))
    assert "big: the unit price is 250.00" in printed and "small: the unit price" not in printed
    assert OpenForm(client, url("thresholds", tender)).send(unbalanced_share="0")
    assert len(client.get(url("findings", tender)).context["page"]) == 2
