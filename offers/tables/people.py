import django_tables2 as tables
from django.utils.translation import gettext_lazy as _


class UserTable(tables.Table):
    name = tables.TemplateColumn(
        template_name="people/_user_link.html",
        verbose_name=_("User"),
        order_by=("last_name", "first_name"),
    )
    authority = tables.Column(verbose_name=_("Contracting authority"), order_by="authority__name")
    rights = tables.TemplateColumn(
        template_name="people/_rights.html", verbose_name=_("Rights"), orderable=False
    )
    last_login = tables.DateTimeColumn("SHORT_DATE_FORMAT", verbose_name=_("Last sign-in"))


class AuthorityTable(tables.Table):
    name = tables.Column(
        verbose_name=_("Contracting authority"),
        empty_values=(),
        linkify=("authority_change", [tables.A("pk")]),
    )
    ico = tables.Column(verbose_name=_("IČO"))
    user_count = tables.Column(
        verbose_name=_("Users"), attrs={"th": {"class": "num"}, "td": {"class": "num"}}
    )
    letterhead = tables.TemplateColumn(
        template_name="people/_letterhead_link.html", verbose_name=_("Letters"), orderable=False
    )

    def render_name(self, record: object) -> str:
        return str(record)
