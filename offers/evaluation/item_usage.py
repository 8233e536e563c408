"""Which call records an item prices. No result and no price form's stamp depends on it."""

from dataclasses import dataclass, fields
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from offers.base.errors import InputError
from offers.base.jsonfile import Record
from offers.base.language import gettext as _
from offers.base.values import Code, whole
from offers.evaluation.billing import BillingRule

HOME = "home"
"""Among an item's `roaming`: at home and in the EU."""

UsageKind = Literal["call", "sms", "mms", "data", "plan", "pack", "none"]
Zone = Literal["eu", "europe", "north_america", "world"]
_Codes = Annotated[tuple[Code, ...], Field(max_length=500)]
_Size = Annotated[int, whole(1, 10**9)]

_UNITS = {"call": 60, "sms": 1, "mms": 1, "data": 1024}
_ADDRESSED = ("directions", "zones", "roaming", "incoming", "unit")
KEYS: dict[str, tuple[str, ...]] = {
    "call": (*_ADDRESSED, "billing"),
    "sms": _ADDRESSED,
    "mms": _ADDRESSED,
    "data": ("roaming", "unit", "billing"),
    "plan": ("directions", "fixed_line"),
    "pack": ("megabytes",),
    "none": (),
}


@dataclass(frozen=True, kw_only=True)
class ItemUsage(Record):
    kind: UsageKind
    """A service, a line's month on a plan or with a data pack, or `none`: the quantity stays."""
    directions: _Codes = ()
    """Of the prefix table. A plan includes the calls and SMS to them."""
    zones: Annotated[tuple[Zone, ...], Field(max_length=4)] = ()
    """Of foreign numbers. With neither directions nor zones, any number is meant."""
    roaming: _Codes = ()
    """`home` (the default), `europe`, `world`, or a place as the records name it."""
    incoming: StrictBool = False
    unit: _Size | None = None
    billing: BillingRule | None = None
    megabytes: _Size | None = None
    """A pack without them has no limit."""
    fixed_line: StrictBool = False

    def __post_init__(self) -> None:
        for field in fields(self)[1:]:
            if getattr(self, field.name) and field.name not in KEYS[self.kind]:
                raise InputError(
                    _("%(key)s does not apply to the service “%(service)s”.")
                    % {"key": field.name, "service": self.kind}
                )

    def __str__(self) -> str:
        """As the history shows it."""
        given = ((key, getattr(self, key)) for key in KEYS[self.kind])
        parts = (f"{k}: {', '.join(x) if isinstance(x, tuple) else x}" for k, x in given if x)
        return "; ".join([self.kind, *parts])

    @property
    def is_traffic(self) -> bool:
        return self.kind in _UNITS

    @property
    def size(self) -> int:
        """The seconds, messages or kB that the unit price is for."""
        return self.unit or _UNITS[self.kind]

    @property
    def places(self) -> tuple[str, ...]:
        return tuple(place.lower() for place in self.roaming) or (HOME,)
