from typing import Any

from django.core.management.commands import migrate
from django.utils import translation
from django.utils.translation import gettext as _

from offers.management.base import terminal_language
from offers.services import schema


class Command(migrate.Command):
    help = "Upgrades the database. An SQLite database is copied first."
    stealth_options = ("no_copy",)

    def handle(self, *args: Any, **options: Any) -> None:
        wanted = not any(map(options.get, ("no_copy", "plan", "check_unapplied", "prune")))
        with translation.override(terminal_language()):
            if wanted and schema.outdated() and (copy := schema.save_copy("upgrade")):
                self.stdout.write(_("The database was copied to %(path)s.") % {"path": copy})
        super().handle(*args, **options)
