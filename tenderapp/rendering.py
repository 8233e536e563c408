"""The template engine of the commands that run without a database."""

from django.template.backends.django import DjangoTemplates


class DocumentTemplates(DjangoTemplates):
    """Loads only the tags that documents use: the pages' tags may import models."""

    def get_templatetag_libraries(self, custom_libraries: dict[str, str]) -> dict[str, str]:
        django = {name: f"django.templatetags.{name}" for name in ("i18n", "l10n", "static", "tz")}
        return django | {"figures": "offers.templatetags.figures"}
