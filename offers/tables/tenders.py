import django_tables2 as tables
from django.utils.translation import gettext_lazy as _


class TenderTable(tables.Table):
    title = tables.TemplateColumn(template_name="tenders/_title.html", verbose_name=_("Tender"))
    authority = tables.Column(
        verbose_name=_("Contracting authority"),
        order_by="authority__name",
        attrs={"cell": {"class": "not-on-phone"}},
    )
    bid_count = tables.Column(verbose_name=_("Bids"), attrs={"cell": {"class": "num not-on-phone"}})
    state = tables.TemplateColumn(
        template_name="tenders/_state.html", verbose_name=_("State"), order_by="frozen_sha256"
    )
    changed_at = tables.DateTimeColumn(
        "SHORT_DATE_FORMAT",
        verbose_name=_("Last change"),
        attrs={"cell": {"class": "not-on-phone"}},
    )
