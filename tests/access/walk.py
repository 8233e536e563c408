"""Makes one request as somebody, sees what it changed, and takes the change back."""

import os
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import urlencode

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.forms import model_to_dict
from django.test import Client

from offers.models.base import TenderPart
from offers.models.bids import Supplier
from tests.access.submissions import Form, forms_of
from tests.access.world import SECRET, rows_of

FORMS_TRIED = 3
_WRITE = re.compile(r'\s*(INSERT( OR \w+)? INTO|UPDATE|DELETE FROM) "offers_')
# On SQLite, a page that writes to any table or opens a transaction waits for every save.
_WAIT = re.compile(r"\s*(INSERT|UPDATE|DELETE|SAVEPOINT)")
_TOKEN = re.compile(r"\b[A-Za-z0-9]{64}\b")
# Not content: they record that something happened, or stand for a row that is compared itself.
_UNCOMPARED = {"revision", "trail", "changed_at", "supplier_id"}


@dataclass
class Visit:
    label: str
    status: int
    location: str
    text: str
    is_page: bool
    wrote: bool
    """It wrote to one of the app's tables, or stored a file."""
    leaks: bool
    """It shows the secret word, which the request did not send."""
    changed: set
    """The models in which the tender under test differs afterwards."""

    @property
    def crashed(self):
        return self.status == 500

    def looks(self):
        """The answer without what differs between any two: ids and the CSRF token."""
        return self.status, re.sub(r"\d+", "0", self.location + _TOKEN.sub("", self.text))


class Walk:
    def __init__(self, world, routes):
        self.world = world
        self.client = Client(raise_request_exception=False, headers={"accept-language": "en"})
        self.remember()
        self.routes = routes
        self.seen = {route.name: self._first_look(route) for route in self.routes}
        self.forms = {}
        for route in self.routes:
            for form in forms_of(world.address(route), self.seen[route.name].text):
                self.forms.setdefault(form.path, {})[repr(form)] = form

    @staticmethod
    def insider(route):
        return "superuser" if route.access in ("manages_users", "is_superuser") else "officer"

    def _first_look(self, route):
        """The admin's form for a new row comes filled in as a near copy of one that exists."""
        address = self.world.address(route)
        if route.in_admin and route.name.endswith("_add"):
            values = model_to_dict(self.world.row(route, "object_id")) | {"code": "new"}
            plain = {
                name: v for name, v in values.items() if v and not isinstance(v, list | datetime)
            }
            address += f"?{urlencode(plain)}"
        return self.visit(self.insider(route), address)

    def requests(self, who, route, address=None):
        """A GET and then each POST, to the route's own address unless another is given."""
        address = address or self.world.address(route)
        return [self.visit(who, address), *self.submit(who, route, address)]

    def submit(self, who, route, address=None):
        """Send the forms that any page has for this route, or else an empty one."""
        address = address or self.world.address(route)
        forms = self.forms.get(self.world.address(route)) or {"": Form(address)}
        return [
            self.visit(who, address + form.query, form.data())
            for form in list(forms.values())[:FORMS_TRIED]
        ]

    def visit(self, who, address, data=None):
        self.client.cookies.clear()
        self.client.cookies.load(self.world.cookies[who])
        statements = []

        def watch(execute, sql, *rest):
            statements.append(sql)
            return execute(sql, *rest)

        with transaction.atomic():
            with connection.execute_wrapper(watch):
                send = self.client.get if data is None else self.client.post
                response = send(address, data)
                text = response.getvalue().decode(errors="replace")
            wrote = any(map((_WAIT if data is None else _WRITE).match, statements))
            after = self._state() if wrote else self.before
            transaction.set_rollback(True)
        wrote |= self._restore_files()
        return Visit(
            label=f"{'GET' if data is None else 'POST'} {address} as {who}",
            status=response.status_code,
            location=response.get("Location", ""),
            text=text,
            is_page=response.get("Content-Type", "").startswith("text/html"),
            wrote=wrote,
            leaks=SECRET in text and SECRET not in str(data),
            changed={name for name, rows in after.items() if rows != self.before[name]},
        )

    def remember(self):
        """Take the database and the documents as they are now for the state to return to."""
        self.before = self._state()
        self.files = {path: Path(path).read_bytes() for path in _stored()}

    def _restore_files(self):
        differing = _stored() ^ self.files.keys()
        for path in differing:
            if path in self.files:
                Path(path).write_bytes(self.files[path])
            else:
                Path(path).unlink()
        return bool(differing)

    def _state(self):
        tender = self.world.tender
        state = {
            model.__name__: [
                {name: value for name, value in row.items() if name not in _UNCOMPARED}
                for row in rows_of(model, tender).order_by("pk").values()
            ]
            for model in apps.get_app_config("offers").get_models()
            if issubclass(model, TenderPart)
        }
        suppliers = rows_of(Supplier, tender).order_by("bids")
        return state | {"Supplier": list(suppliers.values_list("name", "ico", "dic", "address"))}


def _stored():
    return {
        f"{folder}/{name}" for folder, _, names in os.walk(settings.DOCUMENTS_DIR) for name in names
    }
