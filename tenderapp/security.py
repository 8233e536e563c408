"""The content security policy."""

from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]

FRAMING = "frame-ancestors 'self'"
POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    f"form-action 'self'; {FRAMING}"
)
# A browser shows these in a page of its own making, which the policy would break.
SHOWN_BY_BROWSER = {"application/pdf", "image/jpeg", "image/png"}


def content_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        shown = response.get("Content-Type") in SHOWN_BY_BROWSER
        response.setdefault("Content-Security-Policy", FRAMING if shown else POLICY)
        return response

    return middleware
