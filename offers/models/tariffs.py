"""The tariff that a bid carries, and the price list that a lot's bids are set against."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.models.base import TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.tenders import Lot


class BidTariff(BidPart):
    """A bid's whole tariff, as a tariff file. It plays no part in the ranking."""

    bid = models.OneToOneField(Bid, models.CASCADE, related_name="tariff", verbose_name=_("bid"))
    content = models.TextField(_("tariff file"))

    class Meta:
        verbose_name = _("tariff of the bid")
        verbose_name_plural = _("tariffs of bids")

    def __str__(self) -> str:
        return str(self.bid)


class PriceList(TenderPart):
    """The officer's own reference prices for a lot, as a tariff file."""

    tender_path = "lot__tender"

    lot = models.OneToOneField(Lot, models.CASCADE, related_name="tariff", verbose_name=_("lot"))
    content = models.TextField(_("tariff file"))

    class Meta:
        verbose_name = _("reference price list")
        verbose_name_plural = _("reference price lists")

    def __str__(self) -> str:
        return str(self.lot)
