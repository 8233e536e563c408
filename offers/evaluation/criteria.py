"""What a tender says about scoring and findings, and what its committee decided about them."""

from dataclasses import dataclass
from decimal import Decimal

from offers.base.jsonfile import Record
from offers.base.values import Percent


@dataclass(frozen=True, kw_only=True)
class LowPrice(Record):
    """How many per cent below a reference a price counts as abnormally low."""

    below_others_mean: Percent = Decimal(40)
    below_next: Percent = Decimal(30)
    below_estimate: Percent = Decimal(30)
