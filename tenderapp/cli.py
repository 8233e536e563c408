"""The `tenderapp` command."""

import gc
import io
import os
import sys

from tenderapp import __version__

FILE_COMMANDS = {"evaluate", "rate", "read_bid", "read_sheet", "verify"}
COMMANDS_ON_TABLES = {
    "changepassword",
    "createsuperuser",
    "dump_tender",
    "load_archive",
    "load_tender",
    "prune_documents",
}
DATA_COMMANDS = COMMANDS_ON_TABLES | {"backup", "migrate", "restore", "serve"}

USAGE = """\
usage: tenderapp COMMAND [options]

  serve            Start the web app; with --demo, with sample tenders
  evaluate         Evaluate a tender file
  read_sheet       Show how a price sheet is read
  read_bid         Show what is read from a bid as it arrived
  rate             Price call records under a tariff file
  verify           Recompute a report from the tender file inside it
  load_tender      Load a tender file into the database
  dump_tender      Print a stored tender as a tender file
  load_archive     Load a tender's archive, with its documents and reports
  backup           Save the database and the documents to one file
  restore          Bring back a backup
  prune_documents  Remove the bytes of deleted uploads
  createsuperuser  Add an administrator
  changepassword   Set a user's password

"tenderapp COMMAND --help" lists a command's options. Django's own commands work too."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # JSON is UTF-8, and a pipe's own encoding may lack Czech letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command in {"help", "-h", "--help"} and len(sys.argv) < 3:
        print(USAGE)
    elif command in {"version", "--version"}:
        print(__version__)
    elif command in FILE_COMMANDS:
        _run_on_files(command)
    else:
        _run(command)


def _run_on_files(command: str) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tenderapp.settings_base"
    # These commands build many objects that live to the end, which the collector would revisit.
    gc.set_threshold(100_000, 50, 100)
    from django.apps import apps
    from django.conf import settings
    from django.core.management import load_command_class

    # All that is needed of django.setup(), which would also import the ORM, forms and mail.
    apps.populate(settings.INSTALLED_APPS)
    load_command_class("offers", command).run_from_argv(sys.argv)
    gc.freeze()


def _run(command: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tenderapp.settings")
    if command in DATA_COMMANDS:
        # Bids stay private even in a data folder that others may open.
        os.umask(0o077)

    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import DatabaseError

    from offers.base.errors import InputError

    try:
        if command in COMMANDS_ON_TABLES and not {"-h", "--help"} & set(sys.argv):
            _require_tables()
        execute_from_command_line()
    except (ImproperlyConfigured, InputError) as error:
        sys.exit(str(error))
    except DatabaseError as error:
        sys.exit(f"The database cannot be used: {error}")


def _require_tables() -> None:
    import django

    django.setup()
    from django.utils import translation

    from offers.management.base import terminal_language
    from offers.services import schema

    with translation.override(terminal_language()):
        schema.require_current()
