from typing import Any

from django.core.management.commands import migrate
from django.utils import translation
from django.utils.translation import gettext as _

from offers.management.base import terminal_language
from offers.services import schema


class Command(migrate.Command):
    help = "Upgrades the database. An SQLite database is copied first."

    def handle(self, *args: Any, **options: Any) -> None:
        only_looking = options["plan"] or options["check_unapplied"] or options["prune"]
        with translation.override(terminal_language()):
            if not only_looking and schema.outdated() and (copy := schema.save_copy("upgrade")):
                self.stdout.write(_("The database was copied to %(path)s.") % {"path": copy})
        super().handle(*args, **options)
