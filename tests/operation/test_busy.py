"""Reading goes on while saves wait for the lock."""

import select
import sqlite3
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from secrets import token_hex

import lxml.html
import requests
from django.contrib import messages
from django.http import HttpResponse

from tenderapp.messages import Storage
from tests.installation import Session

# More than both processes have threads.
SAVES = 40
TABS = ["", "setup/", "items/", "bids/", "qualification/", "evaluation/", "report/", "history/"]


@contextmanager
def tenders_locked(installation):
    if url := installation.environment["DATABASE_URL"]:
        import psycopg

        connection, statement = psycopg.connect(url), "SELECT 1 FROM offers_tender FOR UPDATE"
    else:
        connection = sqlite3.connect(installation.data / "tenderapp.sqlite3")
        statement = "BEGIN IMMEDIATE"
    with closing(connection):
        connection.execute(statement)
        yield


def send(session, path, data):
    """The request is with the server when this returns. Its answer is not awaited."""
    request = session.prepare_request(requests.Request("POST", session.url + path, data=data))
    connection = HTTPConnection(session.url.removeprefix("http://"), timeout=120)
    connection.request("POST", path, request.body.encode(), request.headers)
    return connection


def test_health_and_pages_answer_before_any_of_the_waiting_saves(installation):
    installation.environment["DJANGO_SETTINGS_MODULE"] = "tests.operation.patient_settings"
    with installation.serve("--demo", "--processes", "2") as server:
        admin = Session(server.url).sign_in("admin", server.password)
        path = "/tenders/1/people/committee/new/"
        (form,) = lxml.html.fromstring(admin.get(path).text).xpath("//main//form")
        names = [f"Member {number:02}" for number in range(SAVES)]
        with tenders_locked(installation):
            saves = [send(admin, path, dict(form.form_values(), name=name)) for name in names]
            assert Session(server.url).get("/health/", timeout=120).text == "ok\n"
            assert Session(server.url).get("/sign-in/", timeout=120).ok
            for page in ["/", "/users/", "/admin/", *(f"/tenders/1/{tab}" for tab in TABS)]:
                assert admin.get(page, allow_redirects=False, timeout=120).status_code == 200
            answered, *_ = select.select([save.sock for save in saves], [], [], 0)
            assert answered == []
        assert [save.getresponse().status for save in saves] == [302] * SAVES
        people = admin.get("/tenders/1/people/").text
        assert [name for name in names if name not in people] == []


def test_a_message_too_long_for_a_cookie_is_shown_once_without_a_write(client, rf):
    request, response, text = rf.get("/"), HttpResponse(), token_hex(4000)
    request.session = client.session
    storage = Storage(request)
    storage.add(messages.WARNING, text)
    storage.update(response)
    client.cookies.update(response.cookies)
    page = client.get("/")
    assert text in page.text
    assert not request.session.modified
    assert not page.wsgi_request.session.modified
    assert text not in client.get("/").text
