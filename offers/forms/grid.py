"""A form of thousands of cells. The cells of a column share one field, and draw themselves."""

from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.utils import flatatt
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from offers.forms.conflicts import CELL_PREFIX, CONFLICT, SEEN, lost_rows, reconcile
from offers.forms.texts import as_read, pack_texts, read_texts, text_in

PREFIX = CELL_PREFIX


@dataclass(slots=True)
class GridCell:
    """One input of a grid, with its saved text and the text that was typed."""

    name: str
    label: str
    field: forms.Field
    value: Any
    """The saved value, or the typed one once it has been read."""
    saved: str
    text: str
    editable: bool
    new: bool
    error: str = ""
    conflict: str = ""

    @property
    def changed(self) -> bool:
        return self.text != self.saved

    @property
    def problem(self) -> str:
        return f"{self.conflict} {self.error}".strip()

    def accept_their_change(self) -> None:
        """Someone else's change of a cell that the user left alone is then no conflict."""
        if not self.changed:
            self.conflict = ""

    def read(self) -> None:
        try:
            self.value = self.field.clean(self.text)
        except ValidationError as error:
            self.value, self.error = None, " ".join(error.messages)

    @property
    def html(self) -> str:
        """Without `format_html`, which would take most of the time of a long grid."""
        if not self.editable:
            return SafeString(escape(as_read(self.field, self.text)))
        name, note = escape(self.name), ""
        attrs = f' id="{name}" name="{name}" aria-label="{escape(self.label)}"'
        attrs += _flat(*self.field.widget.attrs.items())
        if self.new and self.saved:
            attrs += f' data-suggested="{escape(self.saved)}"'
        if self.error or self.conflict:
            attrs += f' aria-invalid="true" aria-describedby="{name}-note"'
            attrs += " data-conflict" if self.conflict else ""
            note = f'<p class="errorlist" id="{name}-note">{escape(self.problem)}</p>'
        if isinstance(self.field, forms.ChoiceField):
            choices: Any = self.field.choices
            options = format_html_join(
                "",
                '<option value="{}"{}>{}</option>',
                ((key, " selected" * (str(key) == self.text), name) for key, name in choices),
            )
            return SafeString(f"<select{attrs}>{options}</select>{note}")
        return SafeString(f'<input{attrs} value="{escape(self.text)}">{note}')


@lru_cache(maxsize=256)
def _flat(*attrs: tuple[str, Any]) -> str:
    return str(flatatt(dict(attrs)))


def sent_cells(data: Any) -> tuple[dict[str, str], dict[str, str]]:
    """The texts that a page showed, and those that it sent, by the cell's name."""
    sent = read_texts(data["cells"]) if "cells" in data else data
    typed = {name: text for name, text in sent.items() if name.startswith(PREFIX)}
    return read_texts(data.get(SEEN)), typed


class Grid(forms.Form):
    """The cells come as fields of their own, or from the page's script packed in `cells`.

    The script sends only the rows that were changed. A cell that is not sent stays as it is saved.
    """

    guarded = False
    """Its cells are not form fields, so `cell` reconciles each itself."""

    def __init__(self, *, editable: bool = True, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.editable = editable or self.is_bound
        self.cells: dict[str, GridCell] = {}
        self.seen, self.typed = sent_cells(self.data)

    def cell(
        self, key: str, label: str, field: forms.Field, value: Any, *, new: bool = False
    ) -> GridCell:
        """Add a cell that holds a saved value or, in a new row, a suggested one."""
        name = PREFIX + key
        # An input drops line breaks, which must not count as the user's change.
        saved = " ".join(text_in(field, value).splitlines())
        cell = self.cells[name] = GridCell(
            name, label, field, value, saved, saved, self.editable, new
        )
        if name in self.typed:
            seen = saved if new else self.seen.get(name, "")
            text, cell.conflict = reconcile(field, seen, saved, self.typed[name])
            if self.typed[name] != seen:
                cell.text = text
        return cell

    @property
    def saved_texts(self) -> str:
        cells = [cell for cell in self.cells.values() if cell.saved and not cell.new]
        return pack_texts({cell.name: cell.saved for cell in cells})

    @property
    def problems(self) -> list[GridCell]:
        return [cell for cell in self.cells.values() if cell.problem]

    def read_cells(self) -> None:
        for cell in self.cells.values():
            if cell.changed:
                cell.read()

    def clean(self) -> None:
        self.read_cells()
        homeless = [
            text
            for name, text in self.typed.items()
            if name not in self.cells and text != self.seen.get(name, "")
        ]
        if homeless or any(cell.conflict for cell in self.cells.values()):
            self.add_error(None, str(CONFLICT))
        if homeless:
            self.add_error(None, lost_rows(homeless))
        if any(cell.error for cell in self.cells.values()):
            self.add_error(None, _("Nothing has been saved yet. Correct the marked cells."))
