"""The pages for a refusal that no form has caught, and for a request that is past a limit."""

from django.conf import settings
from django.core import exceptions
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.services.editing import LockedError
from offers.services.storage import is_disk_full
from offers.views.responses import repeat_typing


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError | Http404 | exceptions.PermissionDenied):
            repeat_typing(request)
        if not isinstance(error, InputError):
            return None
        status = 409 if isinstance(error, LockedError) else 400
        return render(request, "refused.html", {"message": str(error)}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, exceptions.TooManyFilesSent):
        message = _("Send at most %(limit)s files at once.") % {
            "limit": settings.DATA_UPLOAD_MAX_NUMBER_FILES
        }
    elif isinstance(exception, exceptions.TooManyFieldsSent | exceptions.RequestDataTooBig):
        message = _("A form may hold at most %(fields)s fields and %(size)s MB of text.") % {
            "fields": settings.DATA_UPLOAD_MAX_NUMBER_FIELDS,
            "size": settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20,
        }
    elif isinstance(exception, exceptions.DisallowedHost):
        message = _("The server does not answer to this name. Its administrator sets the address.")
    elif is_disk_full(exception):  # The session could not be saved.
        message = _("The server's disk is full")
    else:
        message = _("The server did not understand the request.")
    # Without the request, which could fail again when the page reads it.
    return HttpResponse(render_to_string("refused.html", {"message": message}), status=400)
