"""Files that were made from a tender, kept so that the next download need not make them again.

They can always be made anew, so they are in no backup. A slot, such as the Czech draft, holds one
file, whose key stands for everything that it was made from.
"""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.conf import settings
from filelock import FileLock

from offers.models.tenders import Tender

SECONDS = 86_400


def find(tender: Tender, slot: str, key: str) -> IO[bytes] | None:
    """It comes open, as a newer file may replace it at any moment."""
    if not re.fullmatch("[0-9a-f]{64}", key):
        return None
    try:
        return (_folder(tender) / f"{slot}.{key}").open("rb")
    except FileNotFoundError:
        return None


@contextmanager
def turn(tender: Tender, slot: str) -> Iterator[None]:
    """One process at a time fills a slot, so the next finds the file made."""
    _root().mkdir(mode=0o700, exist_ok=True)
    _folder(tender).mkdir(exist_ok=True)
    with FileLock(_folder(tender) / f"{slot}-lock"):
        yield


@contextmanager
def writing(tender: Tender, slot: str, key: str) -> Iterator[IO[bytes]]:
    """Call it in the slot's `turn`. The file takes its name only when it is whole."""
    folder = _folder(tender)
    handle, unfinished = tempfile.mkstemp(dir=folder, prefix=f"{slot}.")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        whole = Path(unfinished).replace(folder / f"{slot}.{key}")
    finally:
        Path(unfinished).unlink(missing_ok=True)
    for path in set(folder.glob(f"{slot}.*")) - {whole}:
        with suppress(OSError):
            path.unlink()


def forget(tender: Tender) -> None:
    shutil.rmtree(_folder(tender), ignore_errors=True)


def tidy() -> None:
    """Remove what is a day old, and what belongs to no tender."""
    folders = list(_root().glob("*"))
    living = {key.hex for key in Tender.objects.values_list("key", flat=True)}
    for folder in folders:
        if folder.name not in living:
            shutil.rmtree(folder, ignore_errors=True)
    for path in _root().glob("*/*.*"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - SECONDS:
                path.unlink()


def _root() -> Path:
    return Path(settings.DATA_DIR) / "kept"


def _folder(tender: Tender) -> Path:
    return _root() / tender.key.hex
