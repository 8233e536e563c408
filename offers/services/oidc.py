"""Asks the office's OpenID Connect provider who a visitor is.

Authlib keeps the state, the nonce and the PKCE verifier in the visitor's session, and checks the ID
token. Nothing about the provider is cached, so its new keys and addresses apply at once.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from tenderapp.oidc import is_private

_SECONDS = 10
# A provider may also list "none", and signatures by a shared secret.
_SIGNATURES = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Person:
    """Only the issuer and the subject identify someone. The rest is what they are called."""

    issuer: str
    subject: str
    label: str
    first_name: str
    last_name: str


def begin(request: HttpRequest, *, back: str, then: str, afresh: bool) -> str:
    """The provider's page for this visitor. With `afresh`, it asks even someone whom it knows."""
    with _asking() as client:
        made = client.create_authorization_url(back, **{"prompt": "login"} if afresh else {})
        client.save_authorize_data(request, redirect_uri=back, then=then, **made)
    return str(made["url"])


def finish(request: HttpRequest) -> tuple[Person, str]:
    """Who has come back from the provider, and the `then` with which they left."""
    from authlib.oidc.core import UserInfo

    if request.GET.get("error") == "access_denied":
        raise InputError(_("The sign-in was cancelled, or your office does not allow it."))
    begun = _client().framework.get_state_data(request.session, request.GET.get("state"))
    if not begun:
        raise InputError(_("This sign-in has expired, or began in another browser. Try again."))
    with _asking() as client:
        issuer = client.server_metadata["issuer"]
        expected = {"iss": issuer, "aud": client.client_id}
        options = {name: {"essential": True, "value": value} for name, value in expected.items()}
        claims = client.authorize_access_token(request, claims_options=options)["userinfo"]
        # Authlib leaves a reply's own "userinfo" in place when the reply has no ID token.
        if not isinstance(claims, UserInfo):
            raise ValueError("the reply has no ID token")
        subject = claims["sub"]
        if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
            raise ValueError("the token's subject is not usable")

    def text(*names: str) -> str:
        return quoted(next(filter(None, map(claims.get, names)), ""), 140).strip()

    label = text("preferred_username", "email", "name", "sub")
    return Person(issuer, subject, label, text("given_name"), text("family_name")), begun["then"]


def _client() -> Any:
    from authlib.integrations.django_client import OAuth

    provider = settings.OIDC_PROVIDER
    assert provider
    return OAuth().register(
        "office",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": _SECONDS,
        },
    )


@contextmanager
def _asking() -> Iterator[Any]:
    """A client that has read the provider's description. Any failure refuses the sign-in."""
    from requests import RequestException

    try:
        client = _client()
        _adapt(client, client.load_server_metadata())
        yield client
    except Exception as error:
        # A reply of the wrong shape can raise nearly anything inside the library.
        _log.warning("Sign-in through the provider failed: %s", quoted(repr(error), 500))
        if isinstance(error, RequestException):
            message = _(
                "Your office’s sign-in service does not answer. Try again later, or tell the "
                "administrator."
            )
        else:
            message = _(
                "The answer of your office’s sign-in service could not be accepted. The cause is "
                "in the server’s log."
            )
        raise InputError(message) from None


def _adapt(client: Any, metadata: dict[str, Any]) -> None:
    provider = settings.OIDC_PROVIDER
    assert provider
    if metadata["issuer"].rstrip("/") != provider.issuer.rstrip("/"):
        raise ValueError(f"the provider calls itself {metadata['issuer']}")
    for name in ("authorization_endpoint", "token_endpoint", "jwks_uri"):
        if not is_private(metadata[name]):
            raise ValueError(f"the provider's {name} is not an HTTPS address")
    metadata["id_token_signing_alg_values_supported"] = _SIGNATURES
    methods = metadata.get("token_endpoint_auth_methods_supported", [])
    if "client_secret_post" in methods and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
