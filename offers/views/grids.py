"""What the pages with editable tables and guarded forms have in common."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from offers.forms import items as grids
from offers.forms.conflicts import GuardedForm
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.editing import LockedError, holding
from offers.services.items import save_rows
from offers.services.shared import change_shared
from offers.views.access import Request, View
from offers.views.responses import form_page, posted

ROWS_IN_A_GRID = 100


def lock_tender_on_post(view: View) -> View:
    """Only an officer may POST. The tender's row is locked meanwhile, so that nobody saves between
    the check for a conflict and the write."""

    @wraps(view)
    def locked(request: Request, tender: Tender, **kwargs: Any) -> HttpResponseBase:
        if request.method != "POST":
            return view(request, tender, **kwargs)
        if request.role != Role.OFFICER:
            raise PermissionDenied
        with holding(tender):
            return view(request, tender, **kwargs)

    return locked


def refuse_if_locked(request: Request) -> None:
    """A form is not offered on a locked tender. One that was already open keeps its text."""
    if request.tender.locked and request.method != "POST":
        raise LockedError


def correction_page(
    request: Request,
    form: GuardedForm,
    *,
    back: str,
    template: str = "entry_page.html",
    **words: str,
) -> HttpResponse:
    """The form of a supplier or an authority, which other tenders share."""
    if request.tender.locked:
        raise LockedError

    def save() -> str:
        change_shared(user=request.user, row=form.instance, names=form.changed_values())
        messages.success(request, _("The changes were saved."))
        return back

    return form_page(request, form, save, template, back=back, **words)


def grid_page(
    request: Request,
    template: str,
    make_grid: Callable[..., grids.RowGrid],
    parent: object,
    rows: QuerySet[Any],
    context: dict[str, Any],
) -> HttpResponse:
    """A page of rows. The last page, unless it is a search's, ends in blank rows."""
    page = Paginator(rows, ROWS_IN_A_GRID).get_page(request.GET.get("page"))
    adding = not page.has_next() and not context.get("words")
    grid = make_grid(
        parent, list(page), adding=adding, editable=request.can_edit, **posted(request)
    )

    def save() -> str:
        save_rows(tender=request.tender, user=request.user, changes=grid.changes())
        messages.success(request, _("The changes were saved."))
        return request.get_full_path()

    shared = {"page": page, "last_page": page.paginator.num_pages, "most": grids.MAX_NEW_ROWS}
    return form_page(request, grid, save, template, **shared | context)
