"""The health check."""

import logging
import tempfile

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse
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
