"""The page for any form that cannot be saved just now. It holds all that was sent."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import SkipFile, TemporaryFileUploadHandler
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

from offers.base.errors import InputError
from offers.forms.conflicts import typed_texts
from offers.services.storage import is_busy, is_disk_full, short_wait

_TEXTS_SHOWN = 50

logger = logging.getLogger(__name__)


class UnsavedMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        with short_wait() as request.writes:
            return self.get_response(request)

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        _parsed = request.POST
        return _page(request, full=True) if _lost_uploads(request) else None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        full = is_disk_full(error)
        return _page(request, full=full) if full or is_busy(error) else None


class UploadHandler(TemporaryFileUploadHandler):
    """Skips a file that the disk has no room for, so that the form's other fields still arrive."""

    lost: tuple[str, ...] = ()

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        vars(self).pop("file", None)
        with self._room():
            super().new_file(*args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        with self._room():
            super().receive_data_chunk(raw_data, start)
            self.file.flush()

    @contextmanager
    def _room(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not is_disk_full(error):
                raise
            file: UploadedFile | None = vars(self).pop("file", None)
            with suppress(OSError):
                if file is not None:
                    file.close()
            self.lost += (self.field_name,)
            raise SkipFile from None


def _lost_uploads(request: HttpRequest) -> list[str]:
    return [name for each in request.upload_handlers for name in getattr(each, "lost", ())]


def _page(request: Any, *, full: bool) -> HttpResponse:
    """It writes nothing. A password is asked for again, and so is a file."""
    if full:
        logger.error("The disk is full: %s %s", request.method, request.path)
    sent = [(name, text) for name, texts in request.POST.lists() for text in texts]
    asks_password = any("password" in name for name, _text in sent)
    typed = []
    with suppress(InputError):
        typed = [] if asks_password else typed_texts(request.POST)
    context = {
        "full": full,
        "partly": request.writes.committed,
        "asks_password": asks_password,
        "fields": [] if asks_password else [x for x in sent if x[0] != "csrfmiddlewaretoken"],
        "uploads": {
            name: [file.name for file in request.FILES.getlist(name)]
            for name in (*request.FILES, *_lost_uploads(request))
        }.items(),
        "typed": typed[:_TEXTS_SHOWN],
        "more": max(len(typed) - _TEXTS_SHOWN, 0),
    }
    response = render(request, "unsaved.html", context, status=507 if full else 409)
    add_never_cache_headers(response)
    return response
