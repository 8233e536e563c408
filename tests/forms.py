"""Reads a page's form as a browser without scripts would send it."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.names, self.open = {}, {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, kind = attrs.get("name"), attrs.get("type")
        if name and "aria-label" in attrs:
            self.names[attrs["aria-label"]] = name
        if tag in ("select", "textarea"):
            self.open = (tag, name)
        elif tag == "option" and self.open:
            if "selected" in attrs or self.open[1] not in self.values:
                self.values[self.open[1]] = attrs["value"]
        elif tag == "input" and name and kind != "file":
            ticks = kind in ("checkbox", "radio")
            if not ticks or "checked" in attrs:
                self.values[name] = attrs.get("value", "on" if ticks else "")

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


class OpenForm:
    """A form on someone's screen. A control goes by its name or its `aria-label`."""

    def __init__(self, client, url):
        self.client, self.url = client, url
        self.response = client.get(url)
        assert self.response.status_code == 200, self.response
        self._read()

    def __getitem__(self, control):
        return self.values[self.names.get(control, control)]

    def data(self, typed):
        return self.values | {self.names.get(key, key): text for key, text in typed.items()}

    def send(self, typed=None, **named):
        """True if it was saved. Otherwise this is now the form that came back."""
        self.response = self.client.post(self.url, self.data((typed or {}) | named))
        if self.response.status_code == 302:
            return True
        assert self.response.status_code == 200, self.response
        self._read()
        return False

    def mend(self, typed=None):
        """Send changed prices, and answer the grid's question that they mend our own entry."""
        assert not self.send(typed)
        return self.send(change="mend", reason="A slip")

    def confirm(self):
        """Tick the box that a doubt has added, and send the form again."""
        form = self.response.context["form"]
        return self.send(confirmed=getattr(form, "doubted", None) or form.doomed)

    def _read(self):
        controls = _Controls()
        controls.feed(self.response.content.decode().partition("<main")[2])
        self.values, self.names = controls.values, controls.names
