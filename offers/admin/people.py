"""Users and roles in the admin. Every write goes through the services that the pages use."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from offers.admin.base import BaseAdmin, site
from offers.forms.people.accounts import AccountForm, NewAccountForm
from offers.models.people import Membership, Role, User
from offers.services import accounts
from offers.services.access import role_on
from offers.services.people import set_role


@admin.register(User, site=site)
class UserAdmin(BaseAdmin):
    list_display = ["username", "last_name", "first_name", "authority", "is_active", "is_manager"]
    list_filter = ["is_active", ("authority", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["authority"]
    search_fields = ["username", "first_name", "last_name"]

    def get_queryset(self, request: Any) -> QuerySet[User]:
        return accounts.managed_users(request.user)

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        """Django would filter by any column, and so let a password's hash be guessed."""
        return lookup in ("is_active__exact", "authority__id__exact", "authority__isnull")

    def has_module_permission(self, request: Any) -> bool:
        return request.user.is_staff and request.user.manages_users

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: Any) -> bool:
        return self.has_module_permission(request)

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        """An account is deactivated instead, so that its username is never given to another."""
        return False

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        return ["username", "password_link"] if obj else []

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        fields = accounts.settable(request.user, obj)
        return (
            ["username", *fields, "password_link"] if obj else [*fields, "password1", "password2"]
        )

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = AccountForm if obj else NewAccountForm
        return super().get_form(request, obj, change, **kwargs | {"form": form})

    @admin.display(description=_("Password"))
    def password_link(self, account: User) -> str:
        url = reverse("user_password", args=[account.pk])
        return format_html('<a href="{}">{}</a>', url, _("Set a new password"))

    def save_model(self, request: Any, obj: User, form: Any, change: bool) -> None:
        if change:
            accounts.change_user(user=request.user, account=obj, names=form.changed_data)
        else:
            password = form.cleaned_data["password1"]
            accounts.add_user(user=request.user, account=obj, password=password)


@admin.register(Membership, site=site)
class MembershipAdmin(BaseAdmin):
    fields = ["tender", "user", "role"]
    list_display = ["user", "tender", "role"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter), "role"]
    list_select_related = ["user", "tender"]
    search_fields = ["user__username", "user__last_name", "tender__title", "tender__reference"]
    autocomplete_fields = ["tender"]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        return ["tender", "user"] if obj else []

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        """Unlike the tender's content, access can be changed while it is locked."""
        return role_on(request.user, obj.tender) == Role.OFFICER if obj else request.user.is_staff

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def save_model(self, request: Any, obj: Membership, form: Any, change: bool) -> None:
        set_role(tender=obj.tender, user=request.user, account=obj.user, role=Role(obj.role))
        obj.pk = obj.tender.memberships.get(user=obj.user).pk

    def delete_model(self, request: Any, obj: Membership) -> None:
        set_role(tender=obj.tender, user=request.user, account=obj.user, role=None)

    def delete_queryset(self, request: Any, queryset: QuerySet[Membership]) -> None:
        """The user's own role goes last, as the others cannot be taken away without it."""
        for held in sorted(queryset, key=lambda held: held.user == request.user):
            self.delete_model(request, held)
