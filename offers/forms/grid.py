"""A form of thousands of cells. The cells of a column share one field, and draw themselves."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from offers.forms.conflicts import CONFLICT, SEEN, lost_rows, reconcile
from offers.forms.texts import as_read, pack_texts, read_texts, text_in

PREFIX = "c-"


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

    def read(self) -> None:
        try:
            self.value = self.field.clean(self.text)
        except ValidationError as error:
            self.value, self.error = None, " ".join(error.messages)

    @property
    def html(self) -> str:
        if not self.editable:
            return format_html("{}", as_read(self.field, self.text))
        attrs: dict[str, Any] = {"id": self.name, "name": self.name, "aria-label": self.label}
        attrs |= self.field.widget.attrs | {"data-conflict": bool(self.conflict)}
        if self.new and self.saved:
            attrs["data-suggested"] = self.saved
        note = ""
        if self.problem:
            attrs |= {"aria-invalid": "true", "aria-describedby": f"{self.name}-note"}
            note = format_html('<p class="errorlist" id="{}-note">{}</p>', self.name, self.problem)
        if isinstance(self.field, forms.ChoiceField):
            choices: Any = self.field.choices
            options = format_html_join(
                "",
                '<option value="{}"{}>{}</option>',
                ((key, " selected" * (str(key) == self.text), name) for key, name in choices),
            )
            return format_html("<select{}>{}</select>{}", flatatt(attrs), options, note)
        return format_html('<input{} value="{}">{}', flatatt(attrs), self.text, note)


class Grid(forms.Form):
    """The cells come as fields of their own, or from the page's script packed in `cells`."""

    guarded = False
    """Its cells are not form fields, so `cell` reconciles each itself."""

    def __init__(self, *, editable: bool = True, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.editable = editable or self.is_bound
        self.cells: dict[str, GridCell] = {}
        self.seen = read_texts(self.data.get(SEEN))
        sent = read_texts(self.data["cells"]) if "cells" in self.data else self.data
        self.typed = {name: text for name, text in sent.items() if name.startswith(PREFIX)}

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
