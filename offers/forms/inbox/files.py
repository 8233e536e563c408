"""Dropping files, and saying where one of them belongs."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.forms.base import FilesField
from offers.models.inbox import WaitingBid, WaitingFile

OWN_BID, DISCARD = "own", "discard"


class _AnyFiles(FilesField):
    """An empty or odd file is kept too, and the review says what is wrong with it."""

    def clean(self, data: Any, initial: Any = None) -> Any:
        return list(data) if data else super().clean(None)


class DropForm(forms.Form):
    """A browser sends no folder with a file's name, so the page's script adds a `path` for each."""

    guarded = False

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        required = {"required": _("Choose at least one file.")}
        self.fields["files"] = _AnyFiles(label=_("Files"), error_messages=required)

    def uploads(self) -> list[tuple[str, UploadedFile]]:
        sent: Any = self.data
        files, paths = self.cleaned_data["files"], sent.getlist("path")
        labels = paths if len(paths) == len(files) else [file.name for file in files]
        return list(zip(labels, files, strict=True))


class PlaceForm(forms.Form):
    guarded = False
    to = forms.ChoiceField(label=_("Where does it belong?"), widget=forms.RadioSelect)

    def __init__(self, file: WaitingFile, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        others = file.owner.inbox.exclude(pk=file.waiting_id).exclude(files__reading="")
        self.others = {str(each.pk): each for each in others} if file.reading else {}
        moves = [
            (key, gettext("With the bid of %(name)s") % {"name": each.name})
            for key, each in self.others.items()
        ]
        if file.reading:
            moves.append((OWN_BID, gettext("It is another bid, or a part of a recorded one")))
        field: Any = self.fields["to"]
        field.choices = [*moves, (DISCARD, gettext("It belongs to no bid: discard it"))]

    def destination(self) -> WaitingBid | None:
        return self.others.get(self.cleaned_data["to"])
