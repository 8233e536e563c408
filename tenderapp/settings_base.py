"""What a command that only reads and writes files needs: no data folder, database or models."""

from typing import Any

from tenderapp.paths import ASSETS, font_folder

DEBUG = False
FIXTURES_DIR = ASSETS / "fixtures"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("fonts", font_folder())]

INSTALLED_APPS = ["offers.apps.WithoutModels"]
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "tenderapp.rendering.DocumentTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {"builtins": ["django.templatetags.i18n", "django.templatetags.static"]},
    }
]

LANGUAGE_CODE = "cs"
LANGUAGES = [("cs", "Čeština"), ("en", "English")]
TIME_ZONE = "Europe/Prague"
FORMAT_MODULE_PATH = "tenderapp.formats"
