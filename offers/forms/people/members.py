"""Roles, the committee and declarations."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.models.committee import CommitteeMember
from offers.models.people import Role, User

NO_ACCESS = "none"
ROLE_HINTS = {
    Role.OFFICER: _("Edits the tender and decides who has access."),
    Role.COMMITTEE: _("Reads everything, gives marks and is named in the report."),
    Role.OBSERVER: _("Reads everything and changes nothing."),
}


def _field(name: str, **options: Any) -> Any:
    field: Any = CommitteeMember._meta.get_field(name)
    return field.formfield(**options)


class AccountField(forms.ModelChoiceField):
    """Two colleagues may share a name, so each is shown with their username."""

    def label_from_instance(self, obj: Any) -> str:
        return obj.with_username


class RoleForm(forms.Form):
    """Changes a role, or with `candidates` gives one to somebody new."""

    account = AccountField(None, label=_("User"))
    role = forms.ChoiceField(label=_("Role"), widget=forms.RadioSelect)

    def __init__(self, candidates: QuerySet[User] | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        fields: dict[str, Any] = self.fields
        choices = [
            (role.value, format_html('{} <span class="hint">– {}</span>', role.label, hint))
            for role, hint in ROLE_HINTS.items()
        ]
        if candidates is None:
            del fields["account"]
            fields["role"].choices = [*choices, (NO_ACCESS, _("No access"))]
        else:
            fields["account"].queryset = candidates
            fields["role"].choices = choices

    def clean_role(self) -> Role | None:
        role = self.cleaned_data["role"]
        return None if role == NO_ACCESS else Role(role)


class MemberForm(forms.Form):
    """Someone who evaluates. Without `candidates`, they already have their account."""

    account = AccountField(
        None,
        label=_("Account"),
        required=False,
        empty_label=_("A person with no account"),
        help_text=_("A person with an account declares and gives marks in the app."),
    )
    name = _field("name", help_text=_("As the report should give it, with any titles."))
    function = _field("function", widget=forms.RadioSelect)
    affiliation = _field("affiliation")

    def __init__(self, candidates: QuerySet[User] | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        fields: dict[str, Any] = self.fields
        if candidates is None:
            del fields["account"]
        else:
            fields["account"].queryset = candidates
            fields["name"].required = False
            fields["name"].help_text = _("Leave it blank to use the account's name.")

    def clean_name(self) -> str:
        if name := self.cleaned_data["name"] or self.cleaned_data.get("account"):
            return str(name)
        raise forms.ValidationError(gettext("Choose an account, or enter the person's name."))


class DeclarationForm(forms.Form):
    """Neither answer is chosen in advance: a declaration must be a deliberate act."""

    answer = forms.ChoiceField(
        label=_("I declare that"),
        widget=forms.RadioSelect,
        choices=[
            ("none", _("I have no conflict of interest in this tender")),
            ("conflict", _("I have, or may have, a conflict of interest")),
        ],
    )
    conflict = _field(
        "conflict",
        label=_("What the conflict is"),
        help_text=_("Fill this in only if there is a conflict."),
    )

    def clean_conflict(self) -> str:
        answer, conflict = self.cleaned_data.get("answer"), self.cleaned_data["conflict"]
        if answer == "conflict" and not conflict:
            raise forms.ValidationError(gettext("Describe the conflict of interest."))
        if answer == "none" and conflict:
            raise forms.ValidationError(
                gettext("The answer is that there is no conflict. Change it, or delete this text.")
            )
        return conflict


class PaperForm(DeclarationForm):
    made_on = _field("made_on", label=_("Signed on"), required=True)
    answer = forms.ChoiceField(
        label=_("The signed declaration says"),
        widget=forms.RadioSelect,
        choices=[("none", _("No conflict of interest")), ("conflict", _("A conflict of interest"))],
    )
    field_order = ["made_on"]


class MeasureForm(forms.Form):
    recused = _field("recused", label=_("This person takes no part in the evaluation"))
    measure = _field("measure", help_text=_("What the authority did. The report states it."))
