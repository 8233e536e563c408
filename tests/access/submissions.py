"""Fills in a page's forms as a person might, so that the walk's POSTs would really save."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin

from django.core.files.uploadedfile import SimpleUploadedFile

_SAMPLES = {"date": "2026-02-25", "datetime-local": "2026-02-10T10:00", "password": "a long phrase"}
_PROSE = re.compile(
    r"(^|[-_])(name|title|notes?|text|reason\d*|town|client|measure|answer|recommendation)$"
)
_CHOSEN = {"role": "officer"}
_UPLOAD = b"code;name;unit;quantity;unit price\nX;Thing;ks;1;7\n"
_BUTTONS_TRIED = 3


@dataclass
class Form:
    action: str
    values: dict = field(default_factory=dict)
    files: list = field(default_factory=list)
    buttons: dict = field(default_factory=dict)

    @property
    def path(self):
        return self.action.partition("?")[0]

    @property
    def query(self):
        return self.action.removeprefix(self.path)

    def data(self):
        uploads = {name: SimpleUploadedFile("sheet.csv", _UPLOAD) for name in self.files}
        return self.values | uploads


def forms_of(address, html):
    """A filled-in form for each of the page's POST forms and their first few buttons."""
    reader = _Reader(address)
    reader.feed(html.partition("<main")[2])
    for form in reader.forms:
        for action, pressed in list(form.buttons.values())[:_BUTTONS_TRIED]:
            chosen = {name: value for name, value in _CHOSEN.items() if name in form.values}
            # The admin asks before it runs an action on a list.
            confirmed = {"post": "yes"} if "index" in pressed else {}
            yield Form(action, form.values | chosen | (confirmed or pressed), form.files)


def _typed(attrs, value):
    """Changes names and notes, and fills in what is required."""
    name = attrs["name"]
    if _PROSE.search(name) and (value or not re.search(r"\d-", name)):
        return f"{value} edited".strip()
    if re.fullmatch(r"\d+\.\d+", value):
        return f"{value}1"
    if re.fullmatch(r"bid\d+", name) and attrs.get("inputmode") == "decimal":
        return "5"
    return value or (_SAMPLES.get(attrs.get("type"), "1") if "required" in attrs else "")


class _Reader(HTMLParser):
    def __init__(self, address):
        super().__init__()
        self.address, self.forms, self.form, self.open = address, [], None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form" and attrs.get("method", "").lower() == "post":
            self.form = Form(urljoin(self.address, attrs.get("action", "")))
            self.forms.append(self.form)
        elif not self.form or "__prefix__" in attrs.get("name", "") or "disabled" in attrs:
            return
        elif attrs.get("type", "submit" if tag == "button" else "") == "submit":
            self._button(attrs)
        elif tag == "option" and self.open:
            self._option(attrs)
        elif tag in ("select", "textarea") and "name" in attrs:
            self.open = attrs | {"tag": tag, "text": ""}
        elif tag == "input" and "name" in attrs:
            self._input(attrs)

    def _button(self, attrs):
        action = urljoin(self.form.action, attrs.get("formaction", ""))
        pressed = {attrs["name"]: attrs.get("value", "")} if "name" in attrs else {}
        if not pressed.keys() & {"_continue", "_addanother"}:
            self.form.buttons.setdefault((action, *pressed), (action, pressed))

    def _option(self, attrs):
        name, values = self.open["name"], self.form.values
        first = name not in values and "multiple" not in self.open
        if first or "selected" in attrs or (not values.get(name) and "required" in self.open):
            values[name] = attrs.get("value", "")

    def _input(self, attrs):
        name, kind, value = attrs["name"], attrs.get("type"), attrs.get("value") or ""
        values = self.form.values
        if kind == "file":
            self.form.files.append(name)
        elif kind == "radio":
            if "checked" in attrs or name not in values:
                values[name] = value
        elif kind == "checkbox":
            if "checked" in attrs or "required" in attrs or name == "_selected_action":
                values.setdefault(name, []).append(value or "on")
        else:
            values[name] = value if kind == "hidden" else _typed(attrs, value)

    def handle_data(self, data):
        if self.open:
            self.open["text"] += data

    def handle_endtag(self, tag):
        if tag == "textarea" and self.open:
            self.form.values[self.open["name"]] = _typed(self.open, self.open["text"].strip())
        if tag in ("select", "textarea"):
            self.open = None
        if tag == "form":
            self.form = None
