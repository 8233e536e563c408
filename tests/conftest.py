import gc
import os
import shutil

import hypothesis
import pytest
from django.test import Client
from django.utils import translation

from offers.models.people import Authority, Membership, User
from offers.services.loading import create_tender
from tests.factories import PASSWORD, fire_brigade, tender_from
from tests.registers.mock import mock_registers  # noqa: F401

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")

# With thousands of collected tests in memory, Python's usual collections take much of a run.
gc.set_threshold(50_000, 20, 100)

# Playwright runs an event loop in the tests' thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def authority(db):
    return Authority.objects.create(name="Fictional Town")


@pytest.fixture
def make_user(authority):
    def make(username, tender=None, role=None, **more):
        user = User.objects.create_user(
            username, password=PASSWORD, **{"authority": authority} | more
        )
        if tender:
            Membership.objects.create(tender=tender, user=user, role=role)
        return user

    return make


@pytest.fixture
def officer(make_user):
    return make_user("officer", is_staff=True)


@pytest.fixture
def make_tender(officer):
    """Stores a tender file's JSON, with `officer` as its officer."""
    return lambda data: create_tender(
        tender=tender_from(data), user=officer, authority=officer.authority
    )


@pytest.fixture
def tender(make_tender):
    return make_tender(fire_brigade())


@pytest.fixture
def client_for():
    def make(user, language="en"):
        client = Client(headers={"accept-language": language})
        client.force_login(user)
        return client

    return make


@pytest.fixture
def client(client_for, officer):
    """The officer, signed in, in English."""
    return client_for(officer)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium, live_server):
    """A Czech browser, 1366 px wide. A script error or a breach of the CSP fails the test."""
    context = chromium.new_context(
        base_url=live_server.url,
        locale="cs-CZ",
        timezone_id="Europe/Prague",
        viewport={"width": 1366, "height": 768},
    )
    page, problems = context.new_page(), []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda line: "Content Security" in line.text and problems.append(line.text))
    yield page
    context.close()
    assert not problems


@pytest.fixture
def sign_in(page):
    def sign_in(user):
        page.goto("/sign-in/")
        page.fill("[name=username]", user.username)
        page.fill("[name=password]", PASSWORD)
        page.click("main button")
        page.wait_for_url(lambda url: "sign-in" not in url)

    return sign_in
