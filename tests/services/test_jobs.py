import signal
from datetime import timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone, translation
from django.utils.translation import gettext
from django_tasks_db.models import DBTaskResult

from offers.base.errors import InputError
from offers.models.jobs import Job
from offers.models.people import Role
from offers.services import jobs, workers
from offers.services.editing import editing
from tests.factories import text_of


def note(job, text="x", then=""):
    with editing(job.tender, job.user) as writer:
        writer.note(text)
        jobs.finish(job, gettext("Go back"), then=then)


def refuse(job):
    raise InputError("Row 7: <b>no</b> price.")


def crash(job):
    raise KeyError("secret")


@pytest.fixture
def start(tender, officer):
    def start(work, user=officer, **arguments):
        return jobs.start(
            work,
            tender=tender,
            user=user,
            title="Import",
            back="/back/",
            then="/",
            arguments=arguments,
        )

    return start


@pytest.fixture
def queued(transactional_db, settings):
    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}


def notes(tender):
    return tender.history.filter(subject="x").count()


def test_a_finished_job_leads_on_to_its_result(start, client, tender):
    response = client.get(start(note).get_absolute_url(), follow=True)
    assert response.redirect_chain == [("/", 302)]
    assert "Go back" in text_of(response)
    assert notes(tender) == 1
    assert client.get(start(note, then="/else/").get_absolute_url()).url == "/else/"


def test_a_refusal_is_shown_as_text(start, client):
    page = client.get(start(refuse).get_absolute_url()).content.decode()
    assert "Row 7: &lt;b&gt;no&lt;/b&gt; price." in page
    assert 'href="/back/"' in page


def test_a_crash_goes_to_the_log_and_not_to_the_page(start, client, caplog):
    page = text_of(client.get(start(crash).get_absolute_url()))
    assert "Something went wrong" in page
    assert "secret" not in page
    assert "KeyError: 'secret'" in caplog.text


def test_the_role_is_checked_when_the_job_runs(start, make_user, tender):
    job = start(note, user=make_user("observer", tender, Role.OBSERVER))
    assert "role does not allow" in job.message
    assert notes(tender) == 0


def test_only_its_user_sees_a_job(start, client_for, make_user, tender):
    url = start(refuse).get_absolute_url()
    assert client_for(make_user("colleague", tender, Role.OFFICER)).get(url).status_code == 404


def test_a_queued_job_shows_progress_and_keeps_its_language(queued, start, client):
    with translation.override("cs"):
        job = start(note)
    url, polled = job.get_absolute_url(), {"HX-Request": "true"}
    assert "Waiting for its turn" in text_of(client.get(url))
    Job.objects.update(state=Job.State.RUNNING)
    jobs.report(job, "Reading", 1200, 2000)
    assert 'value="1200" max="2000"' in client.get(url, headers=polled).content.decode()
    workers.run_waiting("worker")
    assert client.get(url, headers=polled)["HX-Refresh"] == "true"
    assert Job.objects.get().message == "Zpět"


def test_a_double_click_starts_one_job(queued, start):
    assert start(note) == start(note) != start(note, text="y")
    assert DBTaskResult.objects.count() == 2


def test_a_worker_takes_one_job_under_its_name_and_leaves_ctrl_c_alone(queued, start):
    start(note)
    start(note, text="y")
    handler = signal.getsignal(signal.SIGINT)
    workers.run_waiting("worker")
    tasks = DBTaskResult.objects.values_list("status", "worker_ids")
    assert sorted(tasks) == [("READY", []), ("SUCCESSFUL", ["worker"])]
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_job_is_taken_over_only_from_a_dead_worker(queued, start, tender):
    start(note)
    with workers.registered() as first:
        DBTaskResult.objects.get().claim(first)
        workers.run_waiting("second")
        assert notes(tender) == 0
    workers.run_waiting("second")
    assert notes(tender) == 1


def test_a_job_cut_off_after_its_write_does_not_write_again(queued, start, tender):
    note(start(note))
    DBTaskResult.objects.get().claim("dead")
    workers.run_waiting("second")
    assert notes(tender) == 1
    assert DBTaskResult.objects.get().status == "SUCCESSFUL"


def test_a_job_that_keeps_killing_its_worker_is_given_up(queued, start, tender):
    start(note)
    Job.objects.update(attempts=jobs.MAX_ATTEMPTS)
    workers.run_waiting("worker")
    assert "interrupted several times" in Job.objects.get().message
    assert notes(tender) == 0


def test_old_jobs_are_cleared(start):
    old, new = start(note), start(note)
    Job.objects.filter(pk=old.pk).update(created_at=timezone.now() - timedelta(days=8))
    workers.tidy()
    assert list(Job.objects.all()) == [new]


@pytest.mark.browser
def test_the_progress_page_moves_on_by_itself(queued, start, page, sign_in, officer):
    sign_in(officer)
    job = start(note)
    page.goto(job.get_absolute_url())
    with page.expect_event("requestfailed"):
        page.route("**/jobs/**", lambda route: route.abort(), times=1)
    Job.objects.update(state=Job.State.RUNNING)
    jobs.report(job, "Čtení řádků", 1, 4)
    page.get_by_text("Čtení řádků").wait_for()
    assert Axe().run(page).violations_count == 0
    workers.run_waiting("worker")
    page.locator(".notice.success").wait_for()
    assert "/jobs/" not in page.url
