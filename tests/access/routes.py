"""Every URL pattern of the site, and an address for each."""

import re
from dataclasses import dataclass

from django.apps import apps
from django.urls import URLPattern, get_resolver

from offers.admin import site

_ARGUMENT = re.compile(r"<(?:\w+:)?(\w+)>")
# The admin's two patterns that are regular expressions.
_LITERAL = {
    "admin/^(?P<app_label>offers)/$": "admin/offers/",
    "admin/(?P<url>.*)$": "admin/no/such/page/",
}
_MODEL_OF = {"file_id": "bidfile"}
_VALUES = {"name": "o2-2026", "setup": "warranty"}


@dataclass(frozen=True)
class Route:
    text: str
    pattern: URLPattern

    @property
    def name(self):
        return ("admin:" if self.in_admin else "") + (self.pattern.name or self.text)

    @property
    def in_admin(self):
        """The admin marks each view that it has wrapped in its own check."""
        view = self.pattern.callback
        marked = getattr(view, "model_admin", view)
        return site in (getattr(marked, "admin_site", None), getattr(view, "__self__", None))

    @property
    def access(self):
        return "staff" if self.in_admin else getattr(self.pattern.callback, "access", None)

    @property
    def arguments(self):
        return [] if self.text in _LITERAL else _ARGUMENT.findall(self.text)

    @property
    def of_tender(self):
        return "tender_id" in self.arguments

    def model(self, argument):
        """`bid_id` is a Bid, and the admin's `object_id` is a row of the model in its path."""
        if argument == "object_id":
            return apps.get_model(*self.text.split("/")[1:3])
        return apps.get_model("offers", _MODEL_OF.get(argument, argument.removesuffix("_id")))

    def address(self, pk_of):
        """`pk_of(route, argument)` chooses each row. An unknown argument raises LookupError."""

        def value(match):
            return str(_VALUES.get(match[1]) or pk_of(self, match[1]))

        return "/" + (_LITERAL.get(self.text) or _ARGUMENT.sub(value, self.text))


def routes(patterns=None):
    """Without those that an earlier pattern with the same text hides."""
    found = {}
    for route in _flattened(get_resolver().url_patterns if patterns is None else patterns, ""):
        found.setdefault(route.text, route)
    return list(found.values())


def _flattened(patterns, prefix):
    for pattern in patterns:
        if isinstance(pattern, URLPattern):
            yield Route(prefix + str(pattern.pattern), pattern)
        else:
            yield from _flattened(pattern.url_patterns, prefix + str(pattern.pattern))


def autocompletes():
    """The admin's autocomplete for every relation that leads to a model which it lists."""
    return [
        f"/admin/autocomplete/?app_label=offers&model_name={model._meta.model_name}"
        f"&field_name={field.name}"
        for model in apps.get_app_config("offers").get_models()
        for field in model._meta.get_fields()
        if field.concrete and field.is_relation and site.is_registered(field.related_model)
    ]
