"""The shipped price lists, and the tariffs of bids and lots."""

import datetime
from functools import cache
from pathlib import Path

from django.conf import settings

from offers.models.bids import Bid
from offers.models.people import User
from offers.models.tariffs import BidTariff, PriceList
from offers.models.tenders import Lot
from offers.services.editing import editing
from offers.tariffs.suitability import network_of
from offers.tariffs.tariff import Tariff, read, write

Holder = Bid | Lot


@cache
def shipped() -> dict[str, Tariff]:
    """The published price lists that come with the application, by their file's name."""
    paths = sorted(Path(settings.FIXTURES_DIR, "tariffs").glob("*.json"))
    return {path.stem: read(path.read_bytes()) for path in paths}


def current_on(day: datetime.date) -> str:
    """The name of the latest fixed list that was valid on the day, or else of the earliest.

    It always names one. For a tender, use `suitability.suited`, which may name none.
    """
    fixed = {name: prices for name, prices in shipped().items() if network_of(prices) == "fixed"}
    dated = {name: prices.valid_from for name, prices in fixed.items() if prices.valid_from}
    valid = [name for name in dated if dated[name] <= day]
    return max(valid, key=dated.__getitem__) if valid else min(dated, key=dated.__getitem__)


def tariff_of(holder: Holder) -> Tariff | None:
    row = _row(holder)
    return read(row.content.encode()) if row.pk else None


def set_tariff(*, user: User, holder: Holder, tariff: Tariff | None) -> None:
    """Give a bid its tariff or a lot its price list; None takes it away."""
    with editing(holder.owner, user) as writer:
        row = _row(holder)
        if tariff is None:
            writer.delete_all([row] if row.pk else [])
        elif row.pk:
            writer.change(row, content=write(tariff))
        else:
            row.content = write(tariff)
            writer.add(row)


def _row(holder: Holder) -> BidTariff | PriceList:
    if isinstance(holder, Bid):
        return BidTariff.objects.filter(bid=holder).first() or BidTariff(bid=holder)
    return PriceList.objects.filter(lot=holder).first() or PriceList(lot=holder)
