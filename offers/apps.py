from django.apps import AppConfig
from django.utils.translation import get_language, gettext_lazy

from offers.base import language


class OffersConfig(AppConfig):
    name = "offers"
    default = True
    verbose_name = gettext_lazy("Tenders and bids")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from django.db.backends.signals import connection_created

        from offers.services.storage import wait_in_steps

        language.follow(get_language)
        connection_created.connect(wait_in_steps)


class WithoutModels(OffersConfig):
    """For the commands that only read and write files, and so need not wait for the models."""

    default = False

    def import_models(self) -> None:
        self.models = {}

    def ready(self) -> None:
        language.follow(get_language)
