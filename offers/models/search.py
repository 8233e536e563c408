"""Searching that ignores case and accents.

The text becomes a pattern that lists every form of each letter. So neither database needs to know
the letters, whatever its locale.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import Any

from django.db import models
from django.db.models.lookups import Regex

LOOKUP = "loosely_contains"

_LONGEST = 200
_ACCENT = "[\u0300-\u036f]"
_SPACES = "[ \t\r\n\u00a0\u2009\u202f]+"
# Unicode does not take these apart.
_STROKED = str.maketrans("łđøı", "ldoi")


def containing(text: str, *fields: str) -> models.Q:
    """Rows with the text in any of the fields."""
    return models.Q(*((f"{field}__{LOOKUP}", text) for field in fields), _connector=models.Q.OR)


def contains(whole: str, text: str) -> bool:
    return bool(re.search(_pattern(text), whole))


class _LooselyContains(Regex):
    def get_prep_lookup(self) -> Any:
        return _pattern(str(self.rhs))


models.CharField.register_lookup(_LooselyContains, LOOKUP)
models.TextField.register_lookup(_LooselyContains, LOOKUP)


def _pattern(text: str) -> str:
    text = re.sub(_ACCENT, "", unicodedata.normalize("NFC", text[:_LONGEST]))
    words = "".join(char if char.isprintable() else " " for char in text).split()
    return _SPACES.join("".join(map(_any_form, word)) for word in words)


def _any_form(char: str) -> str:
    """A file from a Mac may hold a letter and its accent as two characters."""
    forms = _forms().get(_bare(char))
    return f"[{forms}]{_ACCENT}*" if forms else re.escape(char)


@cache
def _forms() -> dict[str, str]:
    forms: dict[str, str] = defaultdict(str)
    # Latin, Greek and Cyrillic letters all stand before U+2000.
    for char in filter(str.isalpha, map(chr, range(0x2000))):
        forms[_bare(char)] += char
    return dict(forms)


def _bare(char: str) -> str:
    return re.sub(_ACCENT, "", unicodedata.normalize("NFD", char.casefold())).translate(_STROKED)
