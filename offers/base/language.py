"""Translation for code that does not know Django. It shares Django's catalogue and language."""

import gettext as catalogues
from collections.abc import Callable
from functools import cache
from pathlib import Path

LOCALE = Path(__file__).parent.parent / "locale"

_source: Callable[[], str | None] = str


def follow(source: Callable[[], str | None]) -> None:
    """From now on, ask `source` which language is in use."""
    global _source
    _source = source


def current_language() -> str:
    return "cs" if (_source() or "").startswith("cs") else "en"


@cache
def _catalogue(language: str) -> catalogues.NullTranslations:
    return catalogues.translation("django", LOCALE, [language], fallback=True)


def gettext(message: str) -> str:
    return _catalogue(current_language()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(current_language()).ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    return _catalogue(current_language()).pgettext(context, message)


def gettext_noop(message: str) -> str:
    """Mark a message for the catalogue; `gettext` translates it when it is shown."""
    return message
