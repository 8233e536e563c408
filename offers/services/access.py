"""Who may see and change a tender."""

from django.db.models import QuerySet

from offers.models.people import Membership, Role, User
from offers.models.tenders import Tender


def visible_tenders(user: User, least: Role = Role.OBSERVER) -> QuerySet[Tender]:
    """The tenders on which the user has at least this role."""
    if user.is_superuser:
        return Tender.objects.all()
    roles = [role for role in Role if role.covers(least)]
    return Tender.objects.filter(pk__in=user.memberships.filter(role__in=roles).values("tender"))


def role_on(user: User, tender: Tender) -> Role | None:
    if user.is_superuser:
        return Role.OFFICER
    membership = Membership.objects.filter(user=user, tender=tender).first()
    return Role(membership.role) if membership else None
