"""Documents and finalising as jobs. Here every tender counts as large, and the PDFs are stubs."""

import errno
import os
from datetime import date
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.urls import reverse

from offers.models.bids import Supplier
from offers.models.history import HistoryEntry
from offers.models.jobs import Job
from offers.models.letterheads import Letterhead
from offers.models.people import Role, User
from offers.services import annex, downloads, jobs, reports, workers
from offers.services.deleting import delete_tender
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from offers.services.shared import change_shared
from tests.access.test_accessibility import faults_of
from tests.factories import large, one_item, text_of
from tests.forms import OpenForm


def url(route, tender, query=""):
    return reverse(route, args=[tender.pk]) + query


def retitle(tender, user):
    with editing(tender, user) as writer:
        writer.change(writer.tender, title=f"{writer.tender.title} again")


def run_jobs():
    for job in Job.objects.order_by("pk"):
        jobs.run.call(job.pk)


@pytest.fixture
def tender(make_tender):
    return make_tender(one_item("5", "6"))


@pytest.fixture
def queued(settings, monkeypatch):
    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
    monkeypatch.setattr(reports, "_SMALL_BIDS", 0)


@pytest.fixture
def made(monkeypatch):
    """One entry for each PDF that was set. A file's bytes are its number."""
    calls = []

    def render(*arguments):
        calls.append(arguments)
        return b"%d" % len(calls)

    for name in ("full_report", "published_report", "participants_report"):
        monkeypatch.setattr(f"offers.reports.report.{name}", render)
        monkeypatch.setattr(reports, name, render)
    monkeypatch.setattr("offers.services.archive.full_report", render)
    monkeypatch.setattr(reports, "_require_verified", lambda report: None)
    return calls


def kept_files(settings, tender):
    return list(Path(settings.DATA_DIR, "kept", tender.key.hex).glob("*.*"))


def test_a_small_tender_gets_its_file_and_its_version_at_once(client, tender, made):
    assert client.get(url("report_pdf", tender, "?progress")).getvalue() == b"1"
    answer = client.post(url("finalise", tender, "?progress"), finalising(client, tender))
    assert answer.url == url("report", tender)
    assert tender.versions.exists() and not Job.objects.exists()


def test_a_tender_is_small_up_to_a_thousand_prices(make_tender):
    sizes = [evaluation_of(make_tender(large(items, 10))) for items in (100, 101)]
    assert list(map(reports.is_small, sizes)) == [True, False]


def test_a_workbook_is_made_at_once_for_a_larger_tender_than_a_report(make_tender):
    tender = make_tender(large(501, 2))
    wanted = map(downloads.Download, ("workbook", "report"))
    assert [downloads.is_quick(tender, each) for each in wanted] == [True, False]


def test_a_file_is_kept_until_anything_that_it_shows_changes(
    client, client_for, tender, officer, made, monkeypatch, settings
):
    def rename(row):
        row.name = "Renamed"
        change_shared(user=officer, row=row, names=["name"])

    address = url("published_pdf", tender)
    changes = [
        lambda: None,
        lambda: retitle(tender, officer),
        lambda: rename(Supplier.objects.first()),
        lambda: rename(tender.authority),
        lambda: Letterhead.objects.create(authority=tender.authority, signatory="Eva Fiktivní"),
        lambda: Letterhead.objects.update(template=b"another"),
        lambda: monkeypatch.setattr(downloads.timezone, "localdate", lambda: date(2040, 1, 1)),
        lambda: monkeypatch.setattr(downloads, "__version__", "9"),
    ]
    for number, change in enumerate(changes, 1):
        change()
        assert [int(client.get(address).getvalue()) for _click in range(2)] == [number] * 2
    assert len(kept_files(settings, tender)) == 1
    assert int(client_for(officer, "cs").get(address).getvalue()) == len(changes) + 1
    assert int(client.get(url("participants_pdf", tender)).getvalue()) == len(changes) + 2


def test_a_kept_archive_has_the_whole_history(client, tender, made):
    def history():
        with ZipFile(BytesIO(client.get(url("archive", tender)).getvalue())) as archive:
            return archive.read("history.jsonl").count(b"\n")

    assert history() == history() == tender.history.count() and len(made) == 1
    entry = tender.history.first()
    entry.pk = None
    HistoryEntry.objects.bulk_create([entry])
    assert history() == tender.history.count()


def test_kept_files_go_after_a_day_and_with_their_tender(
    client, tender, officer, made, settings, django_capture_on_commit_callbacks
):
    for route in ("published_pdf", "participants_pdf"):
        client.get(url(route, tender)).getvalue()
    old, new = kept_files(settings, tender)
    os.utime(old, (0, 0))
    workers.tidy()
    assert kept_files(settings, tender) == [new]
    with django_capture_on_commit_callbacks(execute=True):
        delete_tender(tender=tender, user=officer)
    assert not new.parent.exists()


def test_two_clicks_start_one_job_whose_page_hands_over_the_file(client, tender, queued, made):
    address = url("report_pdf", tender, "?progress")
    page = client.get(address).url
    assert client.get(address).url == page and not made
    assert "worker is not running" in text_of(client.get(page))
    run_jobs()
    assert client.get(page)["Refresh"] == f"0; url={address}"
    assert client.get(address).getvalue() == b"1" and len(made) == 1


def test_a_program_gets_the_file_of_a_large_tender_itself(client, tender, queued, made):
    assert client.get(url("report_pdf", tender)).getvalue() == b"1"
    assert client.post(url("finalise", tender), finalising(client, tender)).status_code == 302
    assert tender.versions.exists() and not Job.objects.exists()


def test_a_file_that_is_outdated_when_it_is_ready_is_only_offered(
    client, client_for, make_user, tender, officer, queued, made
):
    page = client.get(url("report_pdf", tender, "?progress")).url
    run_jobs()
    retitle(tender, officer)
    answer, earlier = client.get(page), Job.objects.get().then
    assert "may be out of date" in text_of(answer) and "Refresh" not in answer
    assert client.get(earlier).getvalue() == b"1"
    assert client_for(make_user("outsider")).get(earlier).status_code == 404
    assert client.get(earlier.replace("report.pdf", "participants.pdf")).status_code == 302
    assert client.get(url("report_pdf", tender, "?made=../x")).getvalue() == b"2"


def test_a_full_disk_is_named_and_keeps_no_half_file(
    client, tender, queued, made, monkeypatch, settings
):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    page = client.get(url("published_pdf", tender, "?progress")).url
    monkeypatch.setattr(os, "fsync", fail)
    run_jobs()
    assert "no room left on its disk" in text_of(client.get(page))
    assert kept_files(settings, tender) == []


def test_an_annex_of_nothing_is_refused_without_a_job(client, make_tender, queued, monkeypatch):
    monkeypatch.setattr(reports, "_SMALL_LOTS", 0)
    tender = make_tender(one_item())
    assert client.get(url("annex_pdf", tender, "?progress")).status_code == 400
    assert not Job.objects.exists() and annex.content_of(tender) is None


def finalising(client, tender):
    return OpenForm(client, url("finalise", tender)).data({"language": "en"})


def click(client, tender, values=None):
    return client.post(url("finalise", tender, "?progress"), values or finalising(client, tender))


def test_two_officers_and_a_double_click_make_one_version(
    client, client_for, make_user, tender, queued, made
):
    other = client_for(make_user("colleague", tender, Role.OFFICER))
    values = finalising(client, tender)
    first, again, second = (click(each, tender, values).url for each in (client, client, other))
    assert first == again != second and not made
    assert "is finalising the evaluation" in text_of(client.get(url("report", tender)))
    run_jobs()
    assert "Version 1 of the report is final" in text_of(client.get(first, follow=True))
    assert "no second version" in text_of(other.get(second, follow=True))
    assert tender.versions.get().language == "en"


def test_an_obstacle_shows_on_the_form_at_once(client, make_tender, queued):
    answer = click(client, make_tender(one_item("5", "5")))
    assert "First place is shared" in str(answer.context["form"].non_field_errors())
    assert answer.context["form"]["language"].value() == "en" and not Job.objects.exists()


@pytest.mark.parametrize(
    ("meanwhile", "cause"),
    [
        (retitle, "changed the tender in the meantime, so nothing was finalised"),
        (lambda tender, user: user.memberships.update(role=Role.OBSERVER), "role does not allow"),
        (lambda tender, user: User.objects.update(is_active=False), "role does not allow"),
    ],
)
def test_a_change_while_the_job_renders_finalises_nothing(
    client, tender, officer, queued, made, monkeypatch, meanwhile, cause
):
    monkeypatch.setattr(reports, "_require_verified", lambda report: meanwhile(tender, officer))
    page = click(client, tender).url
    run_jobs()
    User.objects.update(is_active=True)
    assert cause in text_of(client.get(page))
    assert cause in text_of(client.get(url("report", tender)))
    tender.refresh_from_db()
    assert not tender.locked and not tender.versions.exists()


def test_finalising_goes_first_and_a_waiting_job_says_what_is_ahead(client, tender, queued):
    draft = client.get(url("report_pdf", tender, "?progress")).url
    final = click(client, tender).url
    with workers.registered():
        assert "1 other job to work on first" in text_of(client.get(draft))
        assert "to work on first" not in text_of(client.get(final))
        assert "not running" not in text_of(client.get(final))


@pytest.mark.browser
@pytest.mark.parametrize("scripts", [True, False])
def test_one_click_gives_the_file(
    chromium, live_server, page, sign_in, tender, officer, queued, made, scripts
):
    sign_in(officer)
    options = {"storage_state": page.context.storage_state(), "java_script_enabled": scripts}
    with chromium.new_context(base_url=live_server.url, locale="cs-CZ", **options) as context:
        tab = context.new_page()
        tab.goto(url("report", tender))
        tab.get_by_role("link", name="Stáhnout návrh").click()
        tab.locator("progress").wait_for()
        with tab.expect_download() as download:
            run_jobs()
        assert Path(download.value.path()).read_bytes() == b"1"
        assert not scripts or faults_of(tab) == []
