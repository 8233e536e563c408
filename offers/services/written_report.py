"""The officer's answers for the written report, which is due only after the tender is locked."""

from collections.abc import Mapping

from offers.evaluation.conclusion import WRITTEN_REPORT_TEXTS
from offers.models.people import User
from offers.models.reports import Conclusion
from offers.models.tenders import Tender
from offers.services.editing import editing


def save_answers(*, tender: Tender, user: User, texts: Mapping[str, str]) -> None:
    values = {name: texts[name] for name in WRITTEN_REPORT_TEXTS if name in texts}
    with editing(tender, user, even_if_locked=True) as writer:
        if row := Conclusion.objects.filter(tender=tender).first():
            writer.change(row, answered=True, **values)
        else:
            writer.add(Conclusion(tender=tender, answered=True, **values))
