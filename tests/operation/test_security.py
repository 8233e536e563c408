from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.test import Client
from django.utils import timezone

from offers.admin import site
from offers.models.tenders import Tender
from offers.services import workers
from tests.factories import PASSWORD, text_of


def attempt(password, username="officer", address="127.0.0.1"):
    browser = Client(headers={"accept-language": "en"}, REMOTE_ADDR=address)
    return browser.post("/sign-in/", {"username": username, "password": password})


def test_five_wrong_passwords_pause_that_name_at_that_address(officer, make_user):
    assert [attempt("wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    refused = attempt(PASSWORD)
    assert refused.status_code == 429
    assert "paused for 15 minutes" in text_of(refused)
    assert attempt(PASSWORD, make_user("colleague").username).status_code == 302
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt(PASSWORD).status_code == 302


def test_a_pause_does_not_lock_the_user_out_elsewhere(officer):
    for _ in range(5):
        attempt("wrong", address="127.0.0.2")
    assert attempt(PASSWORD).status_code == 302


@pytest.mark.parametrize("username", ["a\x00b", "x" * 1000, ""])
def test_an_impossible_name_is_only_a_failed_sign_in(db, username):
    assert attempt("wrong", username).status_code == 200


def test_a_session_expires(client):
    left = Session.objects.get().expire_date - timezone.now()
    assert timedelta(hours=11) < left <= timedelta(hours=12)
    assert client.get("/").status_code == 200
    Session.objects.update(expire_date=timezone.now())
    assert client.get("/").url.startswith("/sign-in/")


@pytest.mark.parametrize("password", ["short one", "123456789012345", "password1234"])
def test_a_weak_password_is_refused(password):
    with pytest.raises(ValidationError):
        validate_password(password)


@pytest.mark.parametrize("path", ["/", "/admin/", "/no-such-page/", "/static/icon.svg"])
def test_every_answer_carries_the_policy(client, path):
    response = client.get(path)
    assert response["Content-Security-Policy"].startswith("default-src 'self'")
    assert "unsafe" not in response["Content-Security-Policy"]
    assert response["X-Content-Type-Options"] == "nosniff"


@pytest.mark.browser
def test_the_admin_works_under_the_policy(page, sign_in, make_user, tender):
    sign_in(make_user("root", is_superuser=True, is_staff=True))
    for model in site._registry:
        address = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        assert page.goto(address).ok
        if row := model.objects.first():
            assert page.goto(f"{address}{row.pk}/change/").ok


def test_a_request_past_a_limit_is_told_the_limit(client):
    form = "application/x-www-form-urlencoded"
    files = {"f": [SimpleUploadedFile("a", b"a") for _ in range(101)]}
    for response, words in [
        (client.post("/language/", "a=1&" * 30_001, form), "30000 fields"),
        (client.post("/language/", "a" * 11 * 2**20, form), "10 MB"),
        (client.post("/language/", files), "100 files"),
    ]:
        assert response.status_code == 400
        assert words in text_of(response)
    assert client.post("/language/", "a=1&" * 20_000, form).status_code == 302


def test_the_health_check_names_what_is_wrong(db, settings, monkeypatch):
    def health():
        response = Client().get("/health/")
        return response.status_code, response.content.strip()

    def unreachable():
        raise OperationalError

    assert health() == (503, b"worker")
    with workers.registered():
        assert health() == (200, b"ok")
        settings.DATA_DIR /= "gone"
        assert health() == (503, b"storage")
        monkeypatch.setattr(Tender.objects, "exists", unreachable)
        assert health() == (503, b"database")
