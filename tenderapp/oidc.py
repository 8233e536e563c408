"""The settings of the office's OpenID Connect provider."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

_PREFIX = "TENDERAPP_OIDC_"
_NEEDED = ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")


@dataclass(frozen=True)
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    authority: str = ""
    """The IČO of the authority in which a newcomer may make an account. Blank allows none."""


def provider(environment: Mapping[str, str]) -> Provider | None:
    values = [environment.get(_PREFIX + name, "").strip() for name in (*_NEEDED, "AUTHORITY")]
    if not any(values):
        return None
    for name, value in zip(_NEEDED, values, strict=False):
        if not value:
            raise SystemExit(f"Sign-in through a provider also needs {_PREFIX}{name}.")
    if not is_private(values[0]):
        raise SystemExit(f"{_PREFIX}ISSUER must look like https://login.example.org/office.")
    return Provider(*values)


def is_private(address: str) -> bool:
    """Nobody on the network can read what is sent there."""
    try:
        url = urlsplit(address)
    except ValueError:
        return False
    local = url.hostname in ("localhost", "127.0.0.1", "::1")
    return bool(url.hostname) and (url.scheme == "https" or (url.scheme == "http" and local))
