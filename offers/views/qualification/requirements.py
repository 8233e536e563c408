"""The requirements that a tender sets."""

from django import forms
from django.db.models import Model
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.evaluation.qualification import wording
from offers.forms.qualification.requirements import RequirementForm, UsualForm
from offers.models.people import Role
from offers.models.qualification import Requirement
from offers.models.tenders import Tender
from offers.services import qualification as services
from offers.services.reading import evaluation_of
from offers.services.setup import usual_template
from offers.views.access import Request, tender_view
from offers.views.responses import form_page, posted


def requirement_ids(tender: Tender) -> dict[str, int]:
    return dict(tender.requirements.values_list("code", "pk"))


def deletion_page(
    request: Request, row: Model, *, title: str, intro: str, back: str, then: str
) -> HttpResponse:
    def delete() -> str:
        services.delete(tender=request.tender, user=request.user, row=row)
        return then

    form = forms.Form(**posted(request))
    words = {"title": title, "intro": intro, "submit": _("Delete"), "danger": True}
    return form_page(request, form, delete, "form_page.html", back=back, **words)


@tender_view()
def requirements(request: Request, tender: Tender) -> HttpResponse:
    facts = evaluation_of(tender).tender
    form = UsualForm(**posted(request), initial={"template": usual_template(tender.subject)})

    def save() -> str:
        template = form.cleaned_data["template"]
        services.add_usual_requirements(tender=tender, user=request.user, template=template)
        return request.path

    context = {"tender": facts, "ids": requirement_ids(tender)}
    kinds = wording.requirement_kinds()
    return form_page(request, form, save, "qualification/requirements.html", kinds=kinds, **context)


@tender_view(Role.OFFICER)
def requirement_edit(
    request: Request, tender: Tender, requirement_id: int | None = None
) -> HttpResponse:
    if requirement_id is None:
        row = Requirement(tender=tender, kind=request.GET.get("kind", "other"))
    else:
        row = get_object_or_404(tender.requirements, pk=requirement_id)
    if row.kind not in wording.requirement_kinds():
        raise Http404
    form = RequirementForm(instance=row, **posted(request))
    back = reverse("requirements", args=[tender.pk])

    def save() -> str:
        services.save_requirement(tender=tender, user=request.user, form=form)
        return back

    title = _("Edit the requirement") if row.pk else _("Add a requirement")
    return form_page(request, form, save, title=title, intro=row.get_kind_display(), back=back)


@tender_view(Role.OFFICER)
def requirement_delete(request: Request, tender: Tender, requirement_id: int) -> HttpResponse:
    row = get_object_or_404(tender.requirements, pk=requirement_id)
    back = reverse("requirements", args=[tender.pk])
    title = _("Delete the requirement “%(name)s”?") % {"name": row.name}
    intro = _("Its references, figures and confirmations go with it. The documents stay.")
    return deletion_page(request, row, title=title, intro=intro, back=back, then=back)
