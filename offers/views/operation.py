"""The health check, and the answer to a request that is past a limit."""

import logging
import tempfile

from django.conf import settings
from django.core import exceptions
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from offers.models.tenders import Tender
from offers.services import workers
from offers.views.access import public

logger = logging.getLogger(__name__)


@public
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    fault = _fault()
    return HttpResponse(f"{fault or 'ok'}\n", "text/plain", status=503 if fault else 200)


def _fault() -> str:
    try:
        Tender.objects.exists()
        with tempfile.TemporaryFile(dir=settings.DATA_DIR, buffering=0) as file:
            file.write(b"ok")
        return "" if workers.alive() else "worker"
    except (Error, OSError) as error:
        logger.error("The health check failed: %s", error)
        return "database" if isinstance(error, Error) else "storage"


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
    else:
        message = _("The server did not understand the request.")
    # Without the request, which could fail again when the page reads it.
    return HttpResponse(render_to_string("refused.html", {"message": message}), status=400)


urlpatterns = [path("health/", health, name="health")]
