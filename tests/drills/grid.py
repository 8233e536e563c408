"""Saves a price through the grid, and sends what the page's script would."""

import html
import json
import re

_HIDDEN = re.compile(r'<input type="hidden" name="(seen|asked)" value="([^"]*)"')


def send_price(session, page, code, price, every_cell=False, **options):
    """Also answers the page's question, if it asks one. Release 0.1.0 sent `every_cell`."""
    data = {name: html.unescape(text) for name, text in _HIDDEN.findall(page.text)}
    seen, row = json.loads(data["seen"]), [f"c-prices-{code}", f"c-rows-{code}"]
    names = re.findall(r' name="(c-[^"]+)"', page.text) if every_cell else row
    data["seen"] = json.dumps({name: seen[name] for name in names if name in seen})
    data["cells"] = json.dumps({name: seen.get(name, "") for name in names} | {row[0]: price})
    return session.post(page.url, data | ({"change": "mend"} if "asked" in data else {}), **options)
