"""A taken lock and a full disk save nothing, say so, and keep what was typed."""

import errno
import os
import threading
import time
from contextlib import contextmanager

import lxml.html
import pytest
from django.core.files import temp
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import reverse

from offers.models.bids import Bid, UnitPrice
from offers.models.tenders import Item, Tender
from offers.services import editing
from offers.services.storage import short_wait
from tests.factories import one_item, text_of
from tests.forms import OpenForm

NOTE = 'Two\r\n<b>"lines"</b>'


@pytest.fixture
def tender(make_tender):
    return make_tender(one_item(None))


@contextmanager
def lock_taken():
    taken, done = threading.Event(), threading.Event()

    def hold():
        with transaction.atomic():
            list(Tender.objects.select_for_update())
            taken.set()
            done.wait(60)
        connection.close()

    holder = threading.Thread(target=hold)
    holder.start()
    taken.wait(60)
    try:
        yield done
    finally:
        done.set()
        holder.join()


def send_again(client, page, **files):
    (form,) = lxml.html.fromstring(page.content.decode()).xpath("//main//form")
    return client.post(form.action, dict(form.form_values()) | files)


def no_room(*args, **kwargs):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.django_db(transaction=True)
def test_any_form_outlives_a_taken_lock(tender, client, settings):
    settings.LOCK_WAIT_SECONDS, bid = 0.05, Bid.objects.get().pk
    sent = {
        reverse("prices", args=[tender.pk, bid]): {"c-prices-X": "12,5"},
        reverse("bid_edit", args=[tender.pk, bid]): {"notes": NOTE},
        reverse("admin:offers_item_change", args=[Item.objects.get().pk]): {"unit": "metre"},
    }
    data = {url: OpenForm(client, url).data(typed) for url, typed in sent.items()}
    with lock_taken():
        pages = [client.post(url, each) for url, each in data.items()]
    assert tender.history.count() == 1
    for page, typed in zip(pages, ["12,5", '"lines"', "metre"], strict=True):
        assert page.status_code == 409
        assert "Nothing was saved. Try again" in text_of(page) and typed in text_of(page)
        assert send_again(client, page).status_code == 302
    assert (str(UnitPrice.objects.get().price), Item.objects.get().unit) == ("12.5", "metre")
    assert Bid.objects.get().notes.splitlines() == NOTE.splitlines()


@pytest.mark.django_db(transaction=True)
def test_a_request_that_has_saved_something_waits_to_finish(tender, settings):
    settings.LOCK_WAIT_SECONDS = 0.01
    with short_wait() as writes:
        Tender.objects.update(title="First")
        with lock_taken() as done:
            threading.Timer(0.2, done.set).start()
            Tender.objects.update(title="Second")
    assert writes.committed and Tender.objects.get().title == "Second"


@pytest.mark.django_db(transaction=True)
def test_a_full_database_saves_nothing(tender, client, monkeypatch):
    url, note = reverse("bid_edit", args=[tender.pk, Bid.objects.get().pk]), "x" * 19_000
    data = OpenForm(client, url).data({"notes": note})
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA max_page_count = 1")
        else:
            full = "DO $$ BEGIN RAISE disk_full; END $$"
            monkeypatch.setattr(editing, "keep_evidence", lambda writer: cursor.execute(full))
        try:
            page = client.post(url, data)
        finally:
            monkeypatch.undo()
            connection.close()
    assert page.status_code == 507
    assert "disk is full Nothing was saved." in text_of(page)
    assert (Bid.objects.get().notes, tender.history.count()) == ("", 1)
    assert send_again(client, page).status_code == 302
    assert Bid.objects.get().notes == note


@pytest.mark.parametrize("where", [(os, "fsync"), (temp, "NamedTemporaryFile")])
def test_a_document_or_an_upload_without_room(tender, client, monkeypatch, settings, where):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    url, content = reverse("import_bids", args=[tender.pk]), b"Code;Unit price\nX;5\n"
    data = {"files": SimpleUploadedFile("a.csv", content), "lot": "1"}
    with monkeypatch.context() as patch:
        patch.setattr(*where, no_room)
        page = client.post(url, data)
    assert page.status_code == 507
    assert 'name="lot" value="1"' in page.text and "Choose the files again" in page.text
    assert send_again(client, page, files=SimpleUploadedFile("a.csv", content)).status_code == 302


def test_a_password_is_never_sent_back(client, monkeypatch):
    monkeypatch.setattr("django.contrib.auth.forms.authenticate", no_room)
    client.logout()
    page = client.post(reverse("login"), {"username": "officer", "password": "a secret"})
    assert page.status_code == 507 and "a secret" not in page.text


@pytest.mark.django_db(transaction=True)
def test_the_locks_holder_can_use_a_connection_that_waits_for_it(tender, settings):
    """The garbage collector does so, in any thread, when it frees that connection's cursor."""
    settings.LOCK_WAIT_SECONDS, waiting = 5, connection.connection

    def use_then_release(done):
        time.sleep(0.2)
        if connection.vendor == "sqlite":
            waiting.execute("SELECT 1").close()
        done.set()

    with lock_taken() as done, short_wait():
        threading.Thread(target=use_then_release, args=[done]).start()
        assert Tender.objects.update(title="Saved") == 1
