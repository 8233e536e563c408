import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from offers.evaluation.contracting.deadlines import Deadline
from offers.models.tenders import Tender


class TenderTable(tables.Table):
    deadlines: dict[int, list[Deadline]]
    """Those of the page's tenders, which the view reads at once."""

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
    next_deadline = tables.Column(verbose_name=_("Next deadline"), orderable=False, empty_values=())
    changed_at = tables.DateTimeColumn(
        "SHORT_DATE_FORMAT",
        verbose_name=_("Last change"),
        attrs={"cell": {"class": "not-on-phone"}},
    )

    def render_next_deadline(self, record: Tender) -> str:
        deadline = next(iter(self.deadlines[record.pk]), None)
        context = {"deadline": deadline, "today": timezone.localdate()}
        return render_to_string("contracting/_deadline.html", context)
