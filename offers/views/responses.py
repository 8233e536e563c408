"""The responses that many views give: a form's page, a download and a stored document."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from io import BytesIO
from typing import Any, Protocol

from django.contrib import messages
from django.db import transaction
from django.forms import BaseForm
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.forms.conflicts import SHOWN, Record, guard_of, unsaved_typing
from offers.models.tenders import Tender
from offers.services import files

ROWS_ON_A_PAGE = 50

# What a browser may show in place, known by its first bytes and never by its name.
_VIEWABLE = {
    b"%PDF-": "application/pdf",
    b"\x89PNG\r\n": "image/png",
    b"\xff\xd8\xff": "image/jpeg",
}


class Stored(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def sha256(self) -> str: ...


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form on a POST, and leave it unbound otherwise."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def form_page(
    request: HttpRequest,
    form: BaseForm,
    save: Callable[[], str],
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, or save it and go to the address that `save` returns.

    A refusal from `save` shows the form again, with all that was typed. So does a change that
    someone else has made meanwhile to the form's saved values, or to a `Record` in `replaces`.
    """
    guard = guard_of(request)
    for other in context.values():
        if isinstance(other, BaseForm) and other is not form and not other.is_bound:
            guard.show(other)
    with transaction.atomic() if SHOWN in request.POST else nullcontext():
        guard.check(form, context.get("replaces"))
        if form.is_valid():
            try:
                return redirect(save())
            except InputError as error:
                form.add_error(None, str(error).splitlines())
    # It is drawn once the view has let go of the tender's lock.
    return TemplateResponse(request, template, {"form": form, **context})


def changed_meanwhile(request: HttpRequest, record: Record) -> bool:
    """For a button that takes a record back. If this is true, the user has been told why not."""
    if change := guard_of(request).replaced(record):
        stopped = _("Nothing was done. Check the change, and then try again if you still mean to.")
        messages.warning(request, f"{change} {stopped}")
    return bool(change)


def repeat_typing(request: HttpRequest) -> None:
    """Show on the next page what was typed into a form that cannot come back."""
    with suppress(InputError):
        if typed := unsaved_typing(request.POST):
            messages.warning(request, typed)


def download(tender: Tender, content: bytes, name: str) -> FileResponse:
    """A generated file, named after the tender: `name` is its end, such as "report.pdf"."""
    start = slugify(tender.reference.replace("/", "-") or tender.title)[:60] or str(tender.pk)
    return FileResponse(BytesIO(content), as_attachment=True, filename=f"{start}-{name}")


def stored_file(tender: Tender, file: Stored, *, view: bool = False) -> HttpResponseBase:
    """A private document. Only a PDF or a photo is ever shown; all else is a download."""
    path = files.path_of(tender, file.sha256)
    if not path.is_file():
        raise InputError(
            _("Only the name and checksum of “%(name)s” were loaded, not the file itself.")
            % {"name": quoted(file.name)}
        )
    content = path.open("rb")
    start = content.read(8)
    content.seek(0)
    kind = next((kind for magic, kind in _VIEWABLE.items() if start.startswith(magic)), None)
    return FileResponse(
        content,
        as_attachment=not (view and kind),
        filename=file.name,
        content_type=kind or "application/octet-stream",
    )
