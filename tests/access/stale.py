"""Sends a page's forms from a tab that was opened before a colleague saved."""

import re
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from html.parser import HTMLParser
from urllib.parse import urljoin

from django.apps import apps
from django.db import transaction

# They choose rows to delete, or are the blank rows of a table.
_NOT_VALUES = re.compile(r"(^|-)(DELETE|delete|action|_selected_action)$|__prefix__|^c-new")
_UNCOMPARED = {"revision", "trail", "changed_at", "last_login", "at"}
_ATTEMPTS = 6
# Pages that show their form only with a query.
_QUERIES = {"bid_findings": "?kind=row_mismatch"}


@dataclass
class Control:
    name: str
    kind: str
    values: list = field(default_factory=list)
    options: list = field(default_factory=list)
    required: bool = False

    @property
    def table(self):
        """What the names of one table's controls start with, such as `prices-#-`."""
        return re.sub(r"\d+", "#", self.name[: self.name.rfind("-") + 1])

    def others(self):
        """Values that a person might enter instead."""
        if self.kind == "several":
            return [sorted({*self.values} ^ {option}) for option in self.options[:2]]
        if self.kind == "one":
            return [[option] for option in self.options if option and [option] != self.values][:2]
        text = self.values[0]
        if self.kind == "date":
            day = date.fromisoformat(text[:10]) if text else date(2026, 2, 24)
            return [[f"{day + timedelta(days=1)}{text[10:]}"]]
        if number := re.fullmatch(r"(\d+)(\.\d+)?", text):
            return [[f"{int(number[1]) + step}{number[2] or ''}"] for step in (1, -1)]
        return [[f"{text} edited"]] if text else [["3"], ["4"]]


@dataclass
class Tab:
    """One form of a page."""

    action: str
    controls: dict = field(default_factory=dict)
    button: dict | None = None

    @property
    def editable(self):
        controls = [control for control in self.controls.values() if control.kind != "hidden"]
        return [control for control in controls if not _NOT_VALUES.search(control.name)]

    @property
    def needed(self):
        """Something for each required control that is blank."""
        blank = [control for control in self.editable if not any(control.values)]
        return {c.name: c.others()[0] for c in blank if c.required and c.others()}

    def data(self, typed):
        values = {name: control.values for name, control in self.controls.items()}
        return values | (self.button or {}) | typed


class StaleTabs:
    """Tries a control of each kind in each table of each form."""

    def __init__(self, walk):
        self.walk, self.faults, self.untried, self.tried = walk, [], [], set()

    def send(self, route):
        with _undone():
            if route.name.startswith(("admin:offers_bid_", "admin:offers_unitprice_")):
                _clear_figures()
            self._send(route)

    def _send(self, route):
        walk, address = self.walk, self.walk.world.address(route)
        seen = walk.seen[route.name]
        if seen.status == 302:
            self.untried.append(f"{route.name} shows no page")
        query = _QUERIES.get(route.name, "")
        if not query and not (seen.is_page and any(t.editable for t in tabs_of("", seen.text))):
            return
        walk.client.cookies.clear()
        walk.client.cookies.load(walk.world.cookies[walk.insider(route)])
        self.route, self.address, self.before = route, address + query, _rows()
        for place, tab in enumerate(self._open()):
            self.place = place
            # A form that is sent to another route is tried on that route's own page.
            if tab.action.partition("?")[0] != address:
                continue
            groups = {}
            for control in sorted(tab.editable, key=lambda control: not any(control.values)):
                groups.setdefault((control.table, control.kind), []).append(control)
            done = {group for group, controls in groups.items() if self._try(tab, controls)}
            self.tried |= {(route.name, *group) for group in done}
            if groups and not done:
                self.untried.append(f"{route.name}: no change of {[*groups]} was saved")

    def _try(self, tab, controls):
        """True once the colleague has managed to change one of the controls."""
        changes = [(control, values) for control in controls for values in control.others()]
        attempts = [(control, {control.name: values}) for control, values in changes[:_ATTEMPTS]]
        # Some values are accepted only together, such as a mark and its reason.
        attempts.append((controls[0], {c.name: c.others()[0] for c in controls if c.others()}))
        for control, typed in attempts:
            with _undone():
                response = self._post(tab, tab.needed | typed)
                if response.status_code == 302 and (theirs := _rows()) != self.before:
                    self._send_stale(tab, control, theirs)
                    return True
        return False

    def _send_stale(self, tab, control, theirs):
        label = f"{self.route.name}, after a change of {control.name}"
        with _undone():
            # What is required and blank has to be typed, and sending that again is deliberate.
            typed = {name: tab.controls[name].others()[-1] for name in tab.needed}
            self._until_saved(tab, typed, label, again=not typed)
            if lost := _lost(self.before, theirs, _rows()):
                self.faults.append(f"{label}: the unchanged form undid {lost}")
        others = [c for c in tab.editable if c is not control and c.kind == "text" and c.values[0]]
        if (
            others
            and not tab.needed
            and (shown := self._shown().get(control.name)) != control.values
        ):
            other = next((c for c in others if c.table == control.table), others[0])
            mine = other.others()[0]
            saved = self._until_saved(tab, {other.name: mine}, label, again=True)
            now = self._shown()
            if now.get(control.name) != shown:
                self.faults.append(f"{label}: a change of {other.name} undid it")
            if saved and now.get(other.name) == other.values:
                self.faults.append(f"{label}: what was typed in {other.name} was dropped")

    def _until_saved(self, tab, typed, label, *, again):
        """Sends the form and, if it comes back, what came back."""
        response = self._post(tab, typed)
        if response.status_code == 200 and again:
            tab = tabs_of(self.address, response.content.decode())[self.place]
            if any(tab.controls[name].values != values for name, values in typed.items()):
                self.faults.append(f"{label}: the form came back without what was typed")
            response = self._post(tab, {})
            if b"Someone else" in response.content:
                self.faults.append(f"{label}: the form cannot be sent again")
        if response.status_code == 500:
            self.faults.append(f"{label}: crashed")
        return response.status_code == 302

    def _post(self, tab, typed):
        """Where the page asks whose change of a bid this is, it is a mend of our own entry."""
        response = self.walk.client.post(tab.action, tab.data(typed))
        if b'value="mend"' in response.content and b"Someone else" not in response.content:
            tab = tabs_of(self.address, response.content.decode())[self.place]
            answer = {"change": ["mend"], "reason": ["A slip"]}
            response = self.walk.client.post(tab.action, tab.data(answer))
        return response

    def _open(self):
        return tabs_of(self.address, self.walk.client.get(self.address).content.decode())

    def _shown(self):
        return {name: c.values for tab in self._open() for name, c in tab.controls.items()}


@contextmanager
def _undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _clear_figures():
    """The admin takes only the first entry of a bid's figures."""
    for name in ("Correction", "Clarification"):
        apps.get_model("offers", name).objects.all().delete()
    apps.get_model("offers", "UnitPrice").objects.update(price=None, stated_total=None)
    apps.get_model("offers", "CallRate").objects.update(per_minute=None, per_second=None)


def _rows():
    """Every stored row, those of many-to-many relations too."""
    return {
        (model.__name__, row.pop(model._meta.pk.attname)): {
            name: str(value) for name, value in row.items() if name not in _UNCOMPARED
        }
        for model in apps.get_app_config("offers").get_models(include_auto_created=True)
        if model.__name__ != "HistoryEntry"
        for row in model._base_manager.values()
    }


def _lost(before, theirs, after):
    """The colleague's changes that are gone. A row may have been made anew under another key."""
    kept = [(model, row) for (model, _pk), row in after.items()]
    made = [(model, row) for (model, _pk), row in theirs.items()]
    lost = []
    for key in before.keys() | theirs.keys():
        old, new = before.get(key), theirs.get(key)
        if old and new:
            changed = [name for name in new if new[name] != old[name]]
            lost += [f"{key[0]}.{n}" for n in changed if after.get(key, {}).get(n) != new[n]]
        elif new and (key[0], new) not in kept:
            lost.append(f"a new {key[0]}")
        elif old and (key[0], old) in kept and (key[0], old) not in made:
            lost.append(f"the deletion of a {key[0]}")
    return sorted(lost)


def tabs_of(address, html):
    reader = _Reader(address)
    reader.feed(html.partition("<main")[2])
    return reader.tabs


class _Reader(HTMLParser):
    """Reads POST forms as a browser would send them untouched."""

    def __init__(self, address):
        super().__init__()
        self.address, self.tabs, self.tab, self.open = address, [], None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, kind = attrs.get("name"), attrs.get("type", "submit" if tag == "button" else "")
        if tag == "form" and attrs.get("method", "").lower() == "post":
            self.tab = Tab(urljoin(self.address, attrs.get("action", "")))
            self.tabs.append(self.tab)
        elif not self.tab or "disabled" in attrs or kind == "file":
            return
        elif kind == "submit":
            if self.tab.button is None and name != "index":
                self.tab.button = {name: attrs.get("value", "")} if name else {}
        elif tag == "option" and self.open:
            self._option(self.open, attrs.get("value", ""), "selected" in attrs)
        elif name and tag in ("select", "textarea", "input"):
            self._control(tag, kind, attrs)

    def _control(self, tag, kind, attrs):
        kinds = {"hidden": "hidden", "radio": "one", "checkbox": "several", "select": "one"}
        kinds |= {"date": "date", "datetime-local": "date"}
        sort = "several" if "multiple" in attrs else kinds.get(kind or tag, "text")
        new = Control(attrs["name"], sort, required="required" in attrs)
        control = self.tab.controls.setdefault(new.name, new)
        if kind in ("radio", "checkbox"):
            self._option(control, attrs.get("value", "on"), "checked" in attrs)
        elif tag != "select":
            control.values = [attrs.get("value") or ""]
        self.open = control if tag != "input" else None

    def _option(self, control, value, chosen):
        control.options.append(value)
        if chosen:
            control.values = [*control.values, value] if control.kind == "several" else [value]

    def handle_data(self, data):
        if self.open and self.open.kind == "text":
            self.open.values = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag == "select" and self.open and self.open.kind == "one":
            self.open.values = self.open.values or self.open.options[:1]
        if tag in ("select", "textarea"):
            self.open = None
        if tag == "form":
            self.tab = None
