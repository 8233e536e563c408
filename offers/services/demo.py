"""The demo tenders."""

from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_noop

from offers.evaluation.tenderfile import read_tender
from offers.models.calls import CallFile
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import calls, files
from offers.services.loading import create_tender
from offers.tariffs import made_up


@transaction.atomic
def load_demo(*, user: User | None) -> list[Tender]:
    """Load each demo tender whose reference is not in the database yet."""
    folder = Path(settings.FIXTURES_DIR) / "demo"
    loaded = []
    # The list shows the latest change first, so the first file is loaded last.
    for path in sorted(folder.glob("*.json"), reverse=True):
        tender = read_tender(path.read_bytes())
        if not Tender.objects.filter(reference=tender.reference).exists():
            event = gettext_noop("The demo tender was loaded.")
            row = create_tender(tender=tender, user=user, event=event)
            for document in folder.glob(f"{path.stem}/*"):
                files.store(tender=row, name=document.name, chunks=[document.read_bytes()])
            if any(item.usage for item in tender.items):
                _add_records(row, user)
            loaded.append(row)
    return loaded


def _add_records(tender: Tender, user: User | None) -> None:
    file = CallFile(lot=tender.lots.get(), name="Smyšlené záznamy (ukázka)")
    file.folder.mkdir(mode=0o700, parents=True)
    file.count = made_up.save(file.folder / calls.RECORDS)
    file.save()
    calls.confirm_period(user=user, lot=file.lot, first=made_up.FIRST, last=made_up.LAST)
