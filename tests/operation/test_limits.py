"""docs/limits.md states the limits that the code has."""

import re
from dataclasses import astuple, is_dataclass
from importlib import import_module

import pytest
from django.conf import settings

from tests.installation import ROOT

ROWS = re.findall(
    r"^\| (.+) \| (.+) \| `?([\w.]+)`?: (.+) \|$",
    (ROOT / "docs" / "limits.md").read_text(encoding="utf-8"),
    re.MULTILINE,
)


def numbers_of(value):
    if isinstance(value, range):
        return {value[0], value[-1]}
    return set(astuple(value)) if is_dataclass(value) else {value}


def test_the_table_is_read():
    assert len(ROWS) > 25


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_a_stated_limit_is_the_one_in_the_code(row):
    _name, limit, module, names = row
    source = settings if module == "settings" else import_module(f"offers.{module}")
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", limit)}
    for name in re.findall(r"\w+", names):
        assert numbers_of(getattr(source, name)) <= stated, name
