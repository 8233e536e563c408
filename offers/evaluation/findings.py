"""What the committee should know about a bid."""

from dataclasses import dataclass

from offers.base.language import gettext as _


@dataclass(frozen=True)
class Finding:
    kind: str
    item: str | None = None

    @property
    def message(self) -> str:
        """Worded when it is read, so that one evaluation serves both languages."""
        return {
            "missing_price": _("Item %(item)s has no price."),
            "no_items": _("The lot has no item that counts towards the evaluated price."),
            "tie": _("The bid shares first place with another."),
        }[self.kind] % {"item": self.item}
