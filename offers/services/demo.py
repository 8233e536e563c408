"""The demo tenders."""

import shutil
from datetime import date
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_noop

from offers.evaluation.tenderfile import read_tender
from offers.models.calls import CallFile, CallSettings
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import calls, files
from offers.services.loading import create_tender
from offers.tariffs.real_usage.coverage import Coverage

# What scripts/demo_records.py writes.
_RECORDS = 6772
_PERIOD = Coverage(tuple(date(2019, month, 1) for month in (9, 10, 11)))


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
            if (records := path.with_suffix(".parquet")).exists():
                _add_records(row, records)
            loaded.append(row)
    return loaded


def _add_records(tender: Tender, records: Path) -> None:
    """As if they had been imported and their period confirmed, which would slow the start."""
    lot = tender.lots.get()
    file = CallFile.objects.create(lot=lot, name="Smyšlené záznamy (ukázka)", count=_RECORDS)
    file.folder.mkdir(mode=0o700, parents=True)
    shutil.copyfile(records, file.folder / calls.RECORDS)
    CallSettings.objects.create(
        lot=lot, first_day=_PERIOD.first, last_day=_PERIOD.last, detected=str(_PERIOD)
    )
