"""The demo tenders."""

from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_noop

from offers.evaluation.tenderfile import read_tender
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import files
from offers.services.loading import create_tender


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
            loaded.append(row)
    return loaded
