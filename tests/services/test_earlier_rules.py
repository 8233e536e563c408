"""An archive that release 0.1.0 issued, of a tender that today's rules evaluate differently."""

from io import BytesIO
from pathlib import Path

import pytest
from django.urls import reverse

from offers.base.errors import InputError
from offers.evaluation.obstacles import obstacles
from offers.evaluation.resultfile import result_json, rules_of
from offers.reports.verification import verify_report
from offers.services import reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.reading import evaluation_of
from tests.factories import text_of

ARCHIVE = Path(__file__).with_name("issued") / "archive-0.1.0.zip"


@pytest.fixture
def issued(officer):
    with ARCHIVE.open("rb") as file:
        return load_archive(source=file, user=officer)


def test_its_report_still_verifies(issued):
    found = verify_report(reports.content_of(issued.versions.get(), "report.pdf"))
    assert (found.problems, found.evaluation.rules) == ([], 1)


def test_it_has_no_report_for_the_participants_and_says_what_to_do(issued, client):
    advice = "reopen the evaluation and finalise it again"
    for route in ("report", "participants_pdf"):
        assert advice in client.get(reverse(route, args=[issued.pk])).content.decode()
    page = client.get(reverse("version", args=[issued.pk, issued.versions.get().pk]))
    assert "has no report for the participants" in text_of(page)
    write_archive(issued, archive := BytesIO())
    assert b"published.pdf" in archive.getvalue() and b"participants" not in archive.getvalue()


def test_it_shows_what_it_issued_until_it_is_reopened(issued, officer, client):
    before = evaluation_of(issued)
    assert (before.bids["B"].status, obstacles(before)) == ("incomplete", [])
    assert before.bids["A"].group("unbalanced_price").open_count == 1
    assert "Fictional Alfa leads" in text_of(client.get(f"/tenders/{issued.pk}/evaluation/"))

    reports.reopen(tender=issued, user=officer, reason="An objection")
    after = evaluation_of(issued)
    assert after.lots[0].selected.bid.id == "B"
    assert [(each.kind, each.bid) for each in obstacles(after)] == [("second_bid", "A")]
    assert result_json(after)["rules"] == 3


@pytest.mark.parametrize("rules", [0, 4, "2", True, None])
def test_rules_that_this_version_does_not_know_are_refused(rules):
    with pytest.raises(InputError, match="which this version does not know"):
        rules_of({"rules": rules})
