"""The form of an authority's letterhead."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import InputError, quoted
from offers.models.letterheads import Letterhead
from offers.reports.logo import as_logo


class LetterheadForm(forms.ModelForm):
    word_file = forms.FileField(
        label=_("Letterhead in Word"),
        help_text=_("A DOCX or DOTX. Letters take its headers, footers, margins and font."),
        required=False,
        widget=forms.FileInput({"accept": ".docx,.dotx"}),
    )
    remove_file = forms.BooleanField(label=_("Remove the letterhead"), required=False)
    logo_file = forms.FileField(
        label=_("Logo for the PDF report"),
        help_text=_("A PNG or JPEG. Needed only if the letterhead's first picture will not do."),
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    field_order = ["word_file", "keeps_body", "remove_file", "logo_file", "remove_logo"]

    class Meta:
        model = Letterhead
        fields = ["keeps_body", "signatory", "post", "place"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.values: dict[str, Any] = {}
        """What is to be saved, once the form is valid."""
        self.remarks: list[str] = []
        for name, held in (("remove_file", "template"), ("remove_logo", "logo")):
            if not getattr(self.instance, held):
                del self.fields[name]

    def clean(self) -> None:
        data = self.cleaned_data
        own = (name for name in self._meta.fields or () if name in self.changed_data)
        self.values = {name: data[name] for name in own if name in data}
        if data.get("remove_file"):
            self.values |= {"template": b"", "file_name": ""}
        for name, read in (("word_file", self._read_template), ("logo_file", self._read_logo)):
            if upload := data.get(name):
                try:
                    read(upload)
                except InputError as error:
                    self.add_error(name, f"{quoted(upload.name)}: {error}")
        if data.get("remove_logo") and not data.get("logo_file"):
            self.values["logo"] = b""

    def _read_template(self, upload: Any) -> None:
        from offers.reports.word_template import read_template

        content = _content(upload)
        template = read_template(content, keeps_body=self.cleaned_data["keeps_body"])
        logo = template.logo() or bytes(self.instance.logo)
        self.values |= {"template": content, "file_name": quoted(upload.name, 200), "logo": logo}
        if template.drops_text:
            self.remarks.append(gettext("The text in the file's body is left out of letters."))
        if not logo and not self.cleaned_data.get("logo_file"):
            self.remarks.append(
                gettext("The header has no picture that a PDF can take. Upload the logo by itself.")
            )

    def _read_logo(self, upload: Any) -> None:
        self.values["logo"] = as_logo(_content(upload))


def _content(upload: Any) -> bytes:
    from offers.reports.word_template import MAX_MEGABYTES

    if upload.size > MAX_MEGABYTES * 2**20:
        raise InputError(
            gettext("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES}
        )
    return bytes(upload.read())
