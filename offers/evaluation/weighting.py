"""What in a lot's criteria may be a slip. None of it is forbidden."""

from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.criteria import PRICE
from offers.evaluation.result import LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.wording import section_name

_SECTIONS_NAMED = 10


def weighting_notes(lot: LotResult) -> list[str]:
    """None where the ranking counts the price itself: weights are then not shares of 100."""
    tender, notes = lot.tender, []
    if not tender.criteria or tender.ranking != "score":
        return []
    scored = {name for each in tender.all_criteria for name in each.price_of}
    if not tender.price_counts:
        notes.append(_("The price is not one of the criteria, so it has no effect on the order."))
    elif all(each.code != PRICE for each in tender.all_criteria) and (
        left := [section_name(name) for name in lot.sections if name not in scored]
    ):
        names = ", ".join(left[:_SECTIONS_NAMED]) + "…" * (len(left) > _SECTIONS_NAMED)
        text = _("The price of these sections has no effect on the order: %(sections)s.")
        notes.append(filled(text, {"sections": names}))
    if (total := sum(each.weight for each in tender.criteria)) not in (1, 100):
        text = _("The weights add up to %(total)s, not 100. Check them against the conditions.")
        notes.append(text % {"total": number(total)})
    return notes
