"""What the commands share: their language, and errors without a traceback."""

import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from offers.base.errors import InputError
from offers.base.jsonfile import MAX_MEGABYTES


class TenderappCommand(BaseCommand):
    requires_system_checks = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        parser: ArgumentParser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument(
            "--lang", choices=["cs", "en"], help="The language; by default the terminal's."
        )
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        with translation.override(options.get("lang") or terminal_language()):
            try:
                return super().execute(*args, **options)
            except InputError as error:
                raise CommandError(str(error)) from None
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                raise CommandError(f"{place}{error.strerror or error}") from None


def read_json_file(path: Path) -> bytes:
    """The file's bytes, but no more than is needed to see that it is past the limit."""
    with path.open("rb") as file:
        return file.read(MAX_MEGABYTES * 2**20 + 1)


def terminal_language() -> str:
    locale = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG")
    return "cs" if (locale or "").startswith("cs") else "en"
