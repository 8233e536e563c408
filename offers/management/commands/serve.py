import errno
import ipaddress
import secrets
import socket
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.management import processes
from offers.management.base import TenderappCommand
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import schema, workers
from offers.services.demo import load_demo

MAX_PROCESSES = 64


class Command(TenderappCommand):
    help = "Upgrades the database if need be, and serves the web app."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="Load the sample tenders, once.")
        parser.add_argument("--host", default="127.0.0.1", help="By default 127.0.0.1.")
        parser.add_argument("--port", type=int, default=8000, help="By default 8000.")
        parser.add_argument(
            "--processes",
            type=int,
            default=processes.usual_count(),
            help="How many processes answer requests. Here, by default %(default)s.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not 1 <= options["processes"] <= MAX_PROCESSES:
            raise InputError(_("--processes takes 1 to %(limit)s.") % {"limit": MAX_PROCESSES})
        with _listen(options["host"], options["port"]) as listener:
            with schema.exclusively():
                if schema.outdated():
                    call_command("migrate", verbosity=0, stdout=self.stdout)
                self._add_first_user()
                if options["demo"]:
                    processes.run_apart(_load_demo_once)
            host, port = listener.getsockname()[:2]
            if not ipaddress.ip_address(host).is_loopback and not settings.PUBLIC_URL:
                settings.ALLOWED_HOSTS = ["*"]
                self.stderr.write(
                    _("Passwords and bids cross the network unencrypted. Set up a TLS proxy.")
                )
            processes.serve(
                listener, options["processes"], started=lambda: self._announce(host, port)
            )

    def _add_first_user(self) -> None:
        if User.objects.exists():
            return
        password = "-".join(secrets.token_hex(3) for _group in range(4))
        User.objects.create_superuser("admin", password=password)
        self._say(
            _("Sign in as “admin” with the password %(password)s") % {"password": password},
            _("It is shown only now. “tenderapp changepassword admin” sets another."),
        )

    def _announce(self, host: str, port: int) -> None:
        workers.await_one()
        address = ipaddress.ip_address(host)
        name = f"[{host}]" if address.version == 6 else host
        name = socket.gethostname() if address.is_unspecified else name
        self._say(
            _("Data folder: %(path)s") % {"path": settings.DATA_DIR},
            _("Tenderapp is running at %(url)s (Ctrl+C stops it).")
            % {"url": f"http://{name}:{port}/"},
        )
        if settings.PUBLIC_URL:
            self._say(
                _("Users open it through the proxy at %(url)s") % {"url": settings.PUBLIC_URL}
            )

    def _say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = _(
                "Port %(port)s is in use, perhaps by Tenderapp. Choose another with --port."
            )
        else:
            message = _("This computer cannot listen on %(host)s, port %(port)s.")
        raise InputError(message % {"host": quoted(host), "port": port}) from None


def _load_demo_once() -> None:
    """A demo tender that the office has deleted stays deleted."""
    loaded = Path(settings.DATA_DIR) / "demo-loaded"
    if not (loaded.exists() and Tender.objects.exists()):
        load_demo(user=User.objects.filter(is_superuser=True).order_by("pk").first())
        loaded.touch()
