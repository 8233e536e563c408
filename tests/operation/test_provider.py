"""Sign-in through an OpenID Connect provider, which is a mock on the loopback address."""

import hashlib
import socket
import sys
import threading
from base64 import urlsafe_b64encode
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.contrib.auth import get_user
from django.test import Client

from offers.models.people import Identity, User
from offers.services import accounts
from tenderapp import oidc
from tests.access.test_accessibility import faults_of
from tests.factories import PASSWORD
from tests.installation import ROOT, Installation, Session

pytestmark = [
    pytest.mark.django_db,
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:get_jwt_config"),
]

FIRST = "/sign-in/office/first/"
ICO = "00000019"
NAME = {"first_name": "Jana", "last_name": "Nová"}


@pytest.fixture(scope="module")
def mock():
    """Its tokens are signed anew, so that a test can change a claim, the key or a whole reply."""
    import flask
    import oidc_provider_mock
    from joserfc import jws, jwt
    from joserfc.jwk import ECKey
    from werkzeug.serving import make_server

    app, key = oidc_provider_mock.app(require_nonce=True), ECKey.generate_key(auto_kid=True)
    state = SimpleNamespace(other_key=ECKey.generate_key(parameters={"kid": key.kid}))

    @app.after_request
    def change(response):
        if not response.is_json:
            return response
        body = {"keys": [key.as_dict()]} if "keys" in response.json else response.json
        if "id_token" in body:
            state.token_request = flask.request.form
            claims = flask.json.loads(jws.extract_compact(body["id_token"].encode()).payload)
            signer = state.other_key if state.foreign_key else key
            header = {"alg": "ES256", "kid": key.kid}
            body["id_token"] = jwt.encode(header, claims | state.claims, signer)
            body |= state.reply
        elif "issuer" in body:
            body |= state.metadata
        response.data = flask.json.dumps({k: v for k, v in body.items() if v is not None})
        return response

    server = make_server("127.0.0.1", 0, app, threaded=True)
    state.url = f"http://localhost:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield state
    server.shutdown()
    server.server_close()


@pytest.fixture
def provider(mock, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "localhost")
    settings.OIDC_PROVIDER = oidc.Provider(mock.url, "tenderapp", "secret")
    vars(mock).update(claims={}, reply={}, metadata={}, foreign_key=False)
    return mock


@pytest.fixture
def visitor():
    return Client(headers={"accept-language": "en"})


@pytest.fixture
def linked(provider, officer):
    Identity.objects.create(user=officer, issuer=provider.url, subject="7", label="jana")
    return officer


def way_back(visitor, provider, subject="7", then="/account/", **answer):
    there = visitor.get("/sign-in/office/", {"next": then}).url
    provider.asked = dict(parse_qsl(urlsplit(there).query))
    with Session(provider.url) as session:
        session.cookies["csrftoken"] = "unused"
        reply = session.post(there, {"sub": subject, **answer}, allow_redirects=False)
    return reply.headers["Location"]


def come(visitor, *arguments, **options):
    return visitor.get(way_back(visitor, *arguments, **options), follow=True)


def test_a_linked_person_signs_in_with_pkce_and_a_reply_works_once(linked, provider, visitor):
    back = way_back(visitor, provider)
    stranger = Client(headers={"accept-language": "en"})
    assert "another browser" in stranger.get(back, follow=True).text
    assert get_user(stranger).is_anonymous

    assert visitor.get(back).url == "/account/"
    assert get_user(visitor) == linked
    proof = hashlib.sha256(provider.token_request["code_verifier"].encode()).digest()
    assert provider.asked["code_challenge"] == urlsafe_b64encode(proof).decode().rstrip("=")
    assert "prompt" not in provider.asked
    assert "has expired" in visitor.get(back, follow=True).text

    visitor.post("/sign-out/")
    assert get_user(visitor).is_anonymous
    assert come(visitor, provider, then=provider.url).redirect_chain == [("/", 302)]
    assert provider.asked["prompt"] == "login"


def test_an_account_is_linked_only_by_its_password(provider, visitor, make_user, tender, officer):
    admin = make_user("admin", email="admin@example.org", is_superuser=True)
    provider.claims = {"preferred_username": "admin", "email": admin.email, "email_verified": True}
    assert come(visitor, provider).redirect_chain == [(FIRST, 302)]
    visitor.post(FIRST, {"username": "admin", "password": "wrong"})
    visitor.post(FIRST, NAME)
    assert get_user(visitor).is_anonymous
    assert (Identity.objects.count(), User.objects.count()) == (0, 2)

    assert visitor.post(FIRST, {"username": "officer", "password": PASSWORD}).url == "/account/"
    assert get_user(visitor) == officer
    assert "linked to an office account" in visitor.get(f"/tenders/{tender.pk}/history/").text
    assert visitor.post(FIRST, {"username": "admin", "password": PASSWORD}).url != "/account/"

    come(visitor, provider, subject="8")
    visitor.post(FIRST, {"username": "admin", "password": PASSWORD})
    assert dict(Identity.objects.values_list("subject", "user")) == {"7": officer.pk, "8": admin.pk}
    keeping = [user for user in User.objects.all() if user.check_password(PASSWORD)]
    assert keeping == [admin]


def test_linking_is_paused_by_wrong_passwords_and_expires(provider, visitor, officer):
    come(visitor, provider)
    tries = [visitor.post(FIRST, {"username": "x", "password": "x"}) for _ in range(5)]
    assert [each.status_code for each in tries] == [200] * 4 + [429]
    session = visitor.session
    session["unlinked-person"] |= {"until": 0}
    session.save()
    page = visitor.post(FIRST, {"username": "officer", "password": PASSWORD}, follow=True)
    assert "has expired" in page.text
    assert not Identity.objects.exists()


def test_a_newcomer_gets_no_right_no_role_and_nobodys_name(provider, visitor, tender, settings):
    type(tender.authority).objects.update(ico=ICO)
    settings.OIDC_PROVIDER = replace(settings.OIDC_PROVIDER, authority=ICO)
    provider.claims = {"preferred_username": "Officer", "given_name": "Jana", "roles": ["admin"]}
    assert 'value="Jana"' in come(visitor, provider).text
    visitor.post(FIRST, NAME | {"is_superuser": "on"})
    user = get_user(visitor)
    assert (user.with_username, user.authority) == ("Jana Nová (Officer-2)", tender.authority)
    assert not any(getattr(user, right) for right in accounts.RIGHTS)
    assert not user.has_usable_password()
    assert visitor.get(f"/tenders/{tender.pk}/").status_code == 404


def test_a_link_does_not_outlast_deactivation_a_password_or_its_issuer(linked, provider, visitor):
    User.objects.update(is_active=False)
    assert "deactivated" in come(visitor, provider).text
    User.objects.update(is_active=True)
    Identity.objects.update(issuer=f"{provider.url}/earlier")
    assert come(visitor, provider).redirect_chain == [(FIRST, 302)]
    assert get_user(visitor).is_anonymous
    linked.save()
    assert Identity.objects.exists()
    linked.set_password("another long password")
    linked.save()
    assert not Identity.objects.exists()


@pytest.mark.parametrize(
    ("change", "logged"),
    [
        ({"claims": {"aud": "other", "azp": "tenderapp"}}, "aud"),
        ({"claims": {"iss": "other"}}, "iss"),
        ({"claims": {"nonce": "other"}}, "nonce"),
        ({"claims": {"exp": 1000}}, "Expired"),
        ({"claims": {"sub": ""}}, "sub"),
        ({"foreign_key": True}, "BadSignature"),
        ({"reply": {"id_token": None, "userinfo": {"sub": "7"}}}, "no ID token"),
        ({"metadata": {"issuer": "other"}}, "calls itself other"),
        ({"metadata": {"jwks_uri": "no address"}}, "not an HTTPS address"),
    ],
)
def test_a_wrong_answer_signs_nobody_in(linked, provider, visitor, caplog, change, logged):
    back = way_back(visitor, provider)
    vars(provider).update(change)
    assert "could not be accepted" in visitor.get(back, follow=True).text
    assert get_user(visitor).is_anonymous
    assert logged in next(x.message for x in caplog.records if x.name == "offers.services.oidc")


def test_a_provider_that_refuses_or_is_down_leaves_passwords(provider, visitor, officer, settings):
    assert "was cancelled" in come(visitor, provider, action="deny").text
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        down = f"http://127.0.0.1:{closed.getsockname()[1]}"
        settings.OIDC_PROVIDER = replace(settings.OIDC_PROVIDER, issuer=down)
        assert "does not answer" in visitor.get("/sign-in/office/", follow=True).text
        visitor.post("/sign-in/", {"username": "officer", "password": PASSWORD})
    assert get_user(visitor) == officer


def test_without_a_provider_nothing_shows(visitor):
    assert "office" not in visitor.get("/sign-in/").text
    for step in ("", "back/", "first/"):
        assert visitor.get(f"/sign-in/office/{step}").status_code == 404


def test_without_a_provider_nothing_is_imported(tmp_path):
    python = Installation(tmp_path, command=[sys.executable], PYTHONPATH=str(ROOT))
    loaded = python.run("-c", "import sys, tenderapp.wsgi, tenderapp.urls; print(*sys.modules)")
    assert {"offers.urls", "authlib", "requests"} & set(loaded.split()) == {"offers.urls"}


def test_settings_that_are_partial_or_unencrypted_stop_the_start():
    whole = {"ISSUER": "https://login.invalid", "CLIENT_ID": "a", "CLIENT_SECRET": "b"}
    for change in ({"CLIENT_SECRET": ""}, {"ISSUER": "http://login.invalid"}):
        with pytest.raises(SystemExit, match=next(iter(change))):
            oidc.provider({f"TENDERAPP_OIDC_{k}": v for k, v in (whole | change).items()})


@pytest.mark.browser
def test_a_browser_gets_there_and_back(page, provider, officer, settings, live_server):
    type(officer.authority).objects.update(ico=ICO)
    settings.OIDC_PROVIDER = replace(settings.OIDC_PROVIDER, authority=ICO)
    own = (live_server.url, provider.url)
    # The mock's page would fetch a style sheet from the internet.
    page.route(lambda url: not url.startswith(own), lambda route: route.abort())
    page.goto("/account/")
    assert faults_of(page) == []
    page.get_by_role("link", name="Přihlásit se účtem úřadu").click()
    page.fill("input[name=sub]", "jana@example.org")
    page.press("input[name=sub]", "Enter")
    page.wait_for_url(f"**{FIRST}")
    assert faults_of(page) == []
    page.fill("[name=username]", officer.username)
    page.fill("[name=password]", PASSWORD)
    page.get_by_role("button", name="Propojit účty").click()
    page.wait_for_url("**/account/")
    assert "jana@example.org" in page.inner_text("main")
