"""Uploading, describing and viewing a bid's qualification documents."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.forms.conflicts import guard_of
from offers.forms.qualification.documents import DescriptionForm, DocumentForm, UploadForm
from offers.forms.qualification.dossier import requirements_for
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Document
from offers.models.tenders import Tender
from offers.services import qualification as services
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404
from offers.views.qualification.dossier import dossier_url
from offers.views.qualification.requirements import deletion_page
from offers.views.responses import form_page, posted, repeat_typing, stored_file


def describe_url(bid: Bid, documents: Sequence[Document]) -> str:
    query = urlencode({"document": [document.pk for document in documents]}, doseq=True)
    return f"{reverse('documents_describe', args=[bid.lot.tender_id, bid.pk])}?{query}"


def _document_or_404(tender: Tender, document_id: int) -> Document:
    return get_object_or_404(Document, bid__lot__tender=tender, pk=document_id)


@tender_view(Role.OFFICER)
def upload(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid, form = bid_or_404(tender, bid_id), UploadForm(**posted(request))

    def save() -> str:
        uploads = form.cleaned_data["uploads"]
        new = services.upload_documents(tender=tender, user=request.user, bid=bid, uploads=uploads)
        if len(new) < len(uploads):
            known = _("A file that the bid already lists was stored with its existing document.")
            messages.info(request, known)
        return describe_url(bid, new) if new else dossier_url(bid)

    title, back = _("Upload documents"), dossier_url(bid)
    return form_page(request, form, save, title=title, intro=bid, submit=_("Upload"), back=back)


@tender_view(Role.OFFICER)
def describe(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    """The documents that `?document=` names, or all of the bid's."""
    bid, named = bid_or_404(tender, bid_id), request.GET.getlist("document")
    forms = [
        DescriptionForm(instance=document, prefix=str(document.pk), **posted(request))
        for document in bid.documents.all()
        if not named or str(document.pk) in named
    ]
    if not forms:
        repeat_typing(request)
        return redirect(dossier_url(bid))
    guard_of(request).check_rows(forms)
    if all([form.is_valid() for form in forms]):  # noqa: C419 (each form must show its errors)
        try:
            services.save(tender=tender, user=request.user, forms=forms)
            return redirect(dossier_url(bid))
        except InputError as error:
            forms[0].add_error(None, str(error).splitlines())
    context = {"bid": bid, "forms": forms, "invalid": [form for form in forms if form.errors]}
    return render(request, "qualification/describe.html", context)


@tender_view(Role.OFFICER)
def document_new(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid, code = bid_or_404(tender, bid_id), request.GET.get("requirement")
    requirement = next((each for each in requirements_for(bid) if each.code == code), None)
    if not requirement:
        return _document_page(request, Document(bid=bid), _("Add a document"), dossier_url(bid))
    back = reverse("requirement_check", args=[tender.pk, bid.pk, requirement.pk])
    row = Document(bid=bid, title=requirement.name)
    return _document_page(request, row, _("Add a document"), back, requirements=[requirement])


@tender_view(Role.OFFICER)
def document_edit(request: Request, tender: Tender, document_id: int) -> HttpResponse:
    row = _document_or_404(tender, document_id)
    return _document_page(request, row, _("Edit the document"), dossier_url(row.bid))


def _document_page(
    request: Request, row: Document, title: str, back: str, **initial: object
) -> HttpResponse:
    form = DocumentForm(instance=row, **posted(request) or {"initial": initial})

    def save() -> str:
        file = form.cleaned_data.get("file")
        services.save_document(tender=request.tender, user=request.user, form=form, upload=file)
        return back

    return form_page(request, form, save, title=title, intro=row.bid, back=back)


@tender_view(Role.OFFICER)
def document_delete(request: Request, tender: Tender, document_id: int) -> HttpResponse:
    row = _document_or_404(tender, document_id)
    title, back = _("Delete the document “%(name)s”?") % {"name": row.title}, dossier_url(row.bid)
    intro = _("If the supplier has sent a newer one, keep this one and mark it as replaced.")
    return deletion_page(request, row, title=title, intro=intro, back=back, then=back)


@tender_view()
def document_file(request: Request, tender: Tender, document_id: int) -> HttpResponseBase:
    row = _document_or_404(tender, document_id)
    if not row.sha256:
        raise Http404
    return stored_file(tender, row, view=True)
