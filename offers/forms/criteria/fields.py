"""Fields for the lists that a criterion has. They serve the pages and the admin alike."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import plain
from offers.base.values import check_signed
from offers.evaluation import criteria as core
from offers.forms.conditional import CheckedTextField
from offers.models.fields import NumberField, TypedMoney, typed_number

_BETWEEN = " = "
_LEAST_ROWS = 3


class UnitInput(forms.TextInput):
    """A box with its unit after it."""

    def __init__(self, unit: str) -> None:
        super().__init__()
        self.unit = unit

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        if not self.unit:
            return super().render(name, value, attrs, renderer)
        id = f"id_{name}_unit"
        attrs = dict(attrs or {})
        attrs["aria-describedby"] = f"{attrs.get('aria-describedby', '')} {id}".strip()
        box = super().render(name, value, attrs, renderer)
        return format_html('{} <span id="{}">{}</span>', box, id, self.unit)


def _pairs(text: str | None) -> list[tuple[str, str]]:
    return [line.rpartition(_BETWEEN)[::2] for line in (text or "").splitlines()]


class _PairsInput(forms.Widget):
    use_fieldset = True

    def __init__(self, columns: tuple[forms.Field, forms.Field]) -> None:
        super().__init__()
        self.columns = columns

    class Media:
        js = [forms.Script("js/pairs.js", type="module")]
        css = {"all": ["css/pairs.css"]}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str:
        """The guard against stale tabs puts the whole text under the field's own name."""
        if name in data:
            return data[name]
        rows = takewhile(lambda row: f"{name}-{row}-0" in data, count())
        lines = (
            [" ".join(data.get(f"{name}-{row}-{n}", "").splitlines()).strip() for n in (0, 1)]
            for row in rows
        )
        return "\n".join(_BETWEEN.join(line) for line in lines if any(line))

    def value_omitted_from_data(self, data: Mapping[str, Any], files: Any, name: str) -> bool:
        return name not in data and f"{name}-0-0" not in data

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        pairs = _pairs(value)
        pairs += [("", "")] * max(_LEAST_ROWS - len(pairs), 1)
        rows = [
            [
                field.widget.render(
                    f"{name}-{row}-{n}", text, {"aria-label": f"{field.label} {row + 1}"}
                )
                for n, (field, text) in enumerate(zip(self.columns, pair, strict=True))
            ]
            for row, pair in enumerate(pairs)
        ]
        context = {"id": (attrs or {}).get("id", name), "columns": self.columns, "rows": rows}
        return render_to_string("criteria/_pairs.html", context)


class PairsField(forms.Field):
    """Rows of two boxes, of which the second holds a number. Blank rows are left out.

    As a text, which the guard against stale tabs compares, each row is a line such as "5 = 7".
    """

    def __init__(self, first: forms.Field, second: forms.Field, most: int, **kwargs: Any) -> None:
        self.columns, self.most = (first, second), most
        super().__init__(**{"required": False} | kwargs | {"widget": _PairsInput(self.columns)})

    def prepare_value(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        return "\n".join(
            _BETWEEN.join(x if isinstance(x, str) else typed_number(x) for x in pair)
            for pair in self.pairs_of(value or ())
        )

    def pairs_of(self, value: Iterable[Any]) -> Iterable[tuple[Any, Decimal]]:
        return value

    def to_python(self, value: Any) -> list[Any]:
        rows, errors = [], []
        for number, pair in enumerate(_pairs(value), 1):
            row = []
            for field, text in zip(self.columns, pair, strict=True):
                try:
                    row.append(field.clean(text))
                except ValidationError as error:
                    place = {"row": number, "column": field.label, "cause": error.messages[0]}
                    errors.append(gettext("Row %(row)s, “%(column)s”: %(cause)s") % place)
            rows.append(tuple(row))
        if len(rows) > self.most:
            errors = [gettext("There are more than %(limit)s entries.") % {"limit": self.most}]
        if errors:
            raise ValidationError(errors)
        return rows

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.prepare_value(initial) != data


class BandsField(PairsField):
    """Its value is as `Criterion.bands` stores it."""

    def __init__(self, **kwargs: Any) -> None:
        start = NumberField(label=_("From this value"), check=check_signed)
        words = {
            "label": _("Bands"),
            "help_text": _(
                "A band reaches up to the start of the next one. A value below the first band "
                "earns nothing."
            ),
        }
        super().__init__(start, NumberField(label=_("Points")), core.MAX_BANDS, **words | kwargs)
        self.currency = ""
        """A start that is typed with another currency is refused."""

    def pairs_of(self, value: Iterable[Any]) -> Iterable[tuple[Any, Decimal]]:
        return ((Decimal(band["from"]), Decimal(band["points"])) for band in value)

    def to_python(self, value: Any) -> list[Any]:
        rows = sorted(super().to_python(value))
        for start, _points in rows:
            if self.currency and isinstance(start, TypedMoney):
                start.check_currency(self.currency)
        return [{"from": plain(start), "points": plain(points)} for start, points in rows]


class SubCriteriaField(PairsField):
    """The name and weight of each."""

    def __init__(self, **kwargs: Any) -> None:
        name = CheckedTextField(label=_("Sub-criterion"), required=True)
        words = {
            "label": _("Sub-criteria"),
            "help_text": _(
                "Their weights count only against each other. The committee marks each of them; "
                "once they are saved, you can give any of them another method."
            ),
        }
        super().__init__(
            name, NumberField(label=_("Weight"), unit="%"), core.MAX_CRITERIA - 2, **words | kwargs
        )


def marked_sub_criteria(
    rows: Iterable[tuple[str, Decimal]], most: Decimal
) -> tuple[core.Criterion, ...]:
    """Their codes are provisional, and match no code that a bid has a value under."""
    return tuple(
        core.Criterion(code=f"\0{n}", name=name, weight=Decimal(weight), method="points", max=most)
        for n, (name, weight) in enumerate(rows)
    )
