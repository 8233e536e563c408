"""No key of the tender file is lost on the way. A new key needs a value in every_key.json."""

import io
import json
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from django.core.management import call_command

from offers.evaluation import tender as core
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.tenders import Tender
from offers.services.archive import write_archive
from offers.services.reading import read_checked

pytestmark = pytest.mark.slow

SAMPLE = Path(__file__).with_name("every_key.json")


def keys_declared(hint, within=()):
    """The fields of every dataclass that a value of this type can hold."""
    if isinstance(hint, type) and is_dataclass(hint) and hint not in within:
        hints = get_type_hints(hint)
        for field in fields(hint):
            yield f"{hint.__module__}.{hint.__name__}.{field.name}"
            yield from keys_declared(hints[field.name], (*within, hint))
    for argument in get_args(hint):
        yield from keys_declared(argument, within)


def keys_set(value):
    """The fields that differ from their default in at least one record."""
    if is_dataclass(value):
        kind = type(value)
        for field in fields(value):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if getattr(value, field.name) != default:
                yield f"{kind.__module__}.{kind.__name__}.{field.name}"
            yield from keys_set(getattr(value, field.name))
    elif isinstance(value, tuple | list | dict):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from keys_set(entry)


def run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def empty_the_database():
    call_command("flush", interactive=False)
    assert not Tender.objects.exists()


def assert_same(found, sample):
    # As text first: that names the key which differs, and tells 0.710 from 0.71.
    assert json.loads(write_tender(found)) == json.loads(write_tender(sample))
    assert found == sample


@pytest.mark.django_db(transaction=True)
def test_every_key_survives_the_file_the_database_an_archive_and_a_backup(settings, tmp_path):
    settings.DOCUMENTS_DIR = tmp_path / "documents"
    sample = read_tender(SAMPLE.read_bytes())
    unset = sorted(set(keys_declared(core.Tender)) - set(keys_set(sample)))
    assert not unset, f"In {SAMPLE.name}, give a value other than the default to {unset}"

    assert_same(read_tender(write_tender(sample).encode()), sample)

    run("load_tender", SAMPLE)
    assert_same(read_checked(Tender.objects.get()), sample)

    with (tmp_path / "archive.zip").open("wb") as target:
        write_archive(Tender.objects.get(), target)
    empty_the_database()
    run("load_archive", tmp_path / "archive.zip")
    assert_same(read_checked(Tender.objects.get()), sample)

    run("backup", tmp_path / "backup.zip")
    empty_the_database()
    run("restore", tmp_path / "backup.zip")
    assert_same(read_checked(Tender.objects.get()), sample)

    assert_same(read_tender(run("dump_tender", sample.reference).encode()), sample)
