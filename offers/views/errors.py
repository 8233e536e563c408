"""Shows a refusal that no form has caught as a page, not as a server error."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from offers.base.errors import InputError
from offers.services.editing import LockedError


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, InputError):
            return None
        status = 409 if isinstance(error, LockedError) else 400
        return render(request, "refused.html", {"message": str(error)}, status=status)
