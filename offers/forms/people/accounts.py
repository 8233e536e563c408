"""Accounts and authorities. The pages and the admin use the same forms."""

from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.utils.translation import gettext_lazy as _

from offers.base.values import check_text
from offers.models.fields import validated
from offers.models.people import Authority, User
from offers.services.accounts import NAMES, settable

WORDING = {
    "username": (_("Username"), _("For signing in, without spaces. It cannot be changed later.")),
    "authority": (_("Contracting authority"), _("Only an administrator can be without one.")),
    "is_active": (
        _("The account is active"),
        _("A deactivated user cannot sign in. Their name stays in histories and reports."),
    ),
    "is_manager": (
        _("Manages the authority's users"),
        _("Adds and deactivates users, and sets their passwords."),
    ),
    "is_staff": (
        _("May use the administration"),
        _("Edits the same tenders in plain tables. Few people need it."),
    ),
    "is_superuser": (
        _("Administers the whole installation"),
        _("Manages all authorities and users, and is an officer on every tender."),
    ),
}


class AccountForm(forms.ModelForm):
    """`account_form` gives it the fields that one user may set."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.required |= name in NAMES
            field.label, field.help_text = WORDING.get(name, (field.label, field.help_text))

    def clean_first_name(self) -> str:
        return validated(check_text, self.cleaned_data["first_name"])

    def clean_last_name(self) -> str:
        return validated(check_text, self.cleaned_data["last_name"])


class NewAccountForm(AccountForm, UserCreationForm):
    field_order = ["username", *NAMES, "password1", "password2"]


class NewcomerForm(AccountForm):
    class Meta:
        model = User
        fields = NAMES


def account_form(user: User, account: User | None) -> type[forms.ModelForm]:
    base = AccountForm if account else NewAccountForm
    return forms.modelform_factory(User, base, fields=settable(user, account))


class ManagedAuthorityForm(forms.ModelForm):
    class Meta:
        model = Authority
        fields = ["name", "ico", "address", "vat_payer"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].required = True
