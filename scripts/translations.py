"""Brings the Czech catalogue in step with the source, and compiles it.

With --check it changes nothing, and fails on an untranslated string or a stale catalogue.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import django
import polib
from django.conf import settings
from django.core.management import call_command

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = Path("offers/locale/cs/LC_MESSAGES/django.po")
COMPILED = CATALOGUE.with_suffix(".mo")


def extracted():
    """The catalogue as it should be for today's source."""
    settings.configure(LOCALE_PATHS=["offers/locale"])
    django.setup()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name in ("offers", "templates", "tenderapp"):
            shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("__pycache__"))
        call_command("makemessages", locale=["cs"], no_location=True, no_obsolete=True, verbosity=0)
        catalogue = polib.pofile(CATALOGUE, wrapwidth=100)
    catalogue.metadata.pop("POT-Creation-Date", None)
    catalogue.sort(key=lambda entry: (entry.msgid, entry.msgctxt or ""))
    return catalogue


def texts(catalogue):
    return {
        (entry.msgctxt or "", entry.msgid): entry.msgstr or entry.msgstr_plural
        for entry in catalogue
    }


def faults(wanted):
    yield from (f"Untranslated: {entry.msgid!r}" for entry in wanted if not entry.translated())
    kept = polib.pofile(CATALOGUE)
    if texts(kept).keys() != texts(wanted).keys():
        yield f"{CATALOGUE} is stale: run python scripts/translations.py"
    if texts(polib.mofile(COMPILED)) != texts(kept.translated_entries()):
        yield f"{COMPILED} is stale: run python scripts/translations.py"


def main():
    if not shutil.which("msgfmt"):
        print("gettext is missing; on Debian: sudo apt-get install gettext", file=sys.stderr)
        return 77
    os.chdir(ROOT)
    wanted, checking = extracted(), "--check" in sys.argv
    if not checking:
        wanted.save(str(CATALOGUE))
    output = os.devnull if checking else COMPILED
    malformed = subprocess.run(["msgfmt", "--check-format", "-o", output, CATALOGUE]).returncode
    found = list(faults(wanted))
    print("\n".join(found) or f"All {len(wanted)} strings are translated.")
    return 1 if found or malformed else 0


if __name__ == "__main__":
    sys.exit(main())
