"""Records a person's reason for finalising in spite of an obstacle."""

from django.utils import timezone

from offers.evaluation.obstacles import Obstacle, obstacles, passed_obstacles
from offers.evaluation.result import Evaluation
from offers.models.findings import Override
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.editing import editing
from offers.services.findings import ChangedError
from offers.services.reading import evaluation_of


def find(evaluation: Evaluation, *, kind: str, lot: str | None) -> Obstacle | None:
    """The obstacle of this kind that an override passes, or could pass."""
    every = (*obstacles(evaluation), *passed_obstacles(evaluation))
    return next(
        (each for each in every if each.facts and (each.kind, each.lot) == (kind, lot)), None
    )


def set_reason(
    *, tender: Tender, user: User, kind: str, lot: str | None, facts: str, reason: str
) -> None:
    """A blank reason takes the earlier one back. `facts` is the fingerprint that the user saw."""
    with editing(tender, user) as writer:
        obstacle = find(evaluation_of(writer.tender), kind=kind, lot=lot)
        if not obstacle or obstacle.facts != facts:
            raise ChangedError
        row = tender.lots.filter(code=lot).first() if lot else None
        writer.delete_all(list(tender.overrides.filter(kind=kind, lot=row)))
        if reason.strip():
            made = {"facts": facts, "reason": reason, "by": str(user), "on": timezone.localdate()}
            writer.add(Override(tender=tender, lot=row, kind=kind, **made))
