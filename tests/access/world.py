"""Three tenders with a row of everything that an address can name, and the people around them.

Every name in the main tender holds the word in `SECRET`, so a leak shows wherever it happens.
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from offers.models.base import TenderPart
from offers.models.bids import Supplier
from offers.models.jobs import Job
from offers.models.people import Authority, Role, User
from offers.models.tenders import Tender
from offers.services import calls, files, people, registers, reports, tariffs
from offers.services.inbox import sorting, waiting
from offers.services.loading import create_tender
from tests.factories import PASSWORD, tender_from

SECRET = "Hushed"
MISSING = 987654

_PDF = b"%PDF-1.4\n%%EOF\n"
_SHEET = b"code;name;unit;quantity;unit price\nX;Line;ks;2;7\n"
_CALLS = b"start,caller,called,seconds\n2026-01-05 10:00:00,950000001,601000001,340\n"
# Routes that need another row than the first of its kind.
_ROWS = {
    ("exclusion_letter", "bid_id"): {"code": "E"},
    ("criterion_values", "criterion_id"): {"code": "repair"},
    ("committee_remove", "committeemember_id"): {"name": "officer"},
    ("readmit", "bid_id"): {"code": "E"},
    ("calls_columns", "callfile_id"): {"count": None},
    ("access_edit", "membership_id"): {"role": Role.OBSERVER},
    ("admin:offers_membership_change", "object_id"): {"role": Role.OBSERVER},
    ("admin:offers_membership_delete", "object_id"): {"role": Role.OBSERVER},
}


class World:
    """`tender` is the one under test, and `other` is a colleague's, at the same authority.

    Everyone may use the admin, and the outsiders have as many rights as they can have without
    being superusers. The officer runs both tenders, so only an address's ids keep them apart.
    """

    def __init__(self):
        town, region = (Authority.objects.create(name=f"Fictional {n}") for n in ("town", "region"))
        self.users = {
            name: User.objects.create_user(
                name, password=PASSWORD, **{"authority": town, "is_staff": True} | more
            )
            for name, more in {
                "observer": {},
                "member": {},
                "officer": {},
                "colleague": {"is_manager": True},
                "foreigner": {"is_manager": True, "authority": region},
                "superuser": {"is_superuser": True},
            }.items()
        }
        self.tender = self._tender(SECRET, self.users["officer"])
        self.other = self._tender("Other", self.users["colleague"])
        create_tender(tender=tender_from({}), user=self.users["foreigner"], authority=region)
        self._give(self.tender, "member", Role.COMMITTEE)
        self._give(self.other, "officer", Role.OFFICER)
        self.lock()
        registers.switch_lookups(user=self.users["superuser"], on=True)
        reports.reopen(tender=self.tender, user=None, reason=f"{SECRET} objection")
        self.cookies = {"stranger": {}} | {name: self._signed_in(name) for name in self.users}

    def lock(self):
        reports.finalise(tender=Tender.objects.get(pk=self.tender.pk), user=None)

    def _give(self, tender, name, role):
        people.set_role(tender=tender, user=None, account=self.users[name], role=role)

    def _tender(self, word, officer):
        file = {"name": f"{word}.pdf", "sha256": hashlib.sha256(_PDF).hexdigest(), "size": 15}
        text = Path(__file__).with_name("tender.json").read_text(encoding="utf-8")
        data = json.loads(text.replace(SECRET, word).replace('"FILE"', json.dumps(file)))
        tender = create_tender(tender=tender_from(data), user=officer, authority=officer.authority)
        files.store(tender=tender, name=file["name"], chunks=[_PDF])
        self._give(tender, "observer", Role.OBSERVER)
        tender.committee.filter(name="officer").update(user=officer)
        lot = tender.lots.get()
        lot.bids.order_by("pk").first().register_checks.create(
            checked_at=timezone.now(),
            received_at=timezone.now(),
            company=word,
            ico="12345679",
            question="name",
            outcome="odd",
            sha256=file["sha256"],
        )
        first = lot.bids.order_by("pk").first()
        tender.steps.create(kind="call", bid=first, text=f"{word} extract", due="2026-03-02")
        for holder in (lot, lot.bids.first()):
            tariffs.set_tariff(user=officer, holder=holder, tariff=tariffs.shipped()["o2-2026"])
        imported, _waiting = (
            calls.receive(user=officer, lot=lot, upload=SimpleUploadedFile(f"{word}.csv", _CALLS))
            for _file in range(2)
        )
        job = Job.objects.create(tender=tender, user=officer, title=word, back="/", then="/")
        layout = asdict(calls.waiting(imported).layout)
        calls.import_records(job, file_id=imported.pk, layout=layout)
        sheet = SimpleUploadedFile("sheet.csv", _SHEET)
        waiting.receive(tender=tender, user=officer, uploads=[(f"{word}.csv", sheet)])
        sorting.read_files(job, [file.pk for file in waiting.files_of(tender)])
        tender.jobs.update(state=Job.State.FAILED, user=self.users["officer"])
        tender.refresh_from_db()
        return tender

    def _signed_in(self, name):
        """The officer is also half-way through both imports, whose drafts are in the session."""
        client = Client()
        client.force_login(self.users[name])
        for route in ("import_items", "import_bids") if name == "officer" else ():
            upload = SimpleUploadedFile("sheet.csv", _SHEET)
            client.post(reverse(route, args=[self.tender.pk]), {"files": upload})
        return {name: cookie.value for name, cookie in client.cookies.items()}

    def address(self, route, tender=None, **chosen):
        """The route's address for a tender's rows, but for the arguments that are `chosen`."""
        return route.address(
            lambda route, argument: chosen.get(argument) or self.row(route, argument, tender).pk
        )

    def row(self, route, argument, tender=None):
        model, wanted = route.model(argument), _ROWS.get((route.name, argument), {})
        row = rows_of(model, tender or self.tender).filter(**wanted).order_by("pk").first()
        if not row:
            raise LookupError(f"The walk's tender has no {model.__name__} for {route.name}.")
        return row


def rows_of(model, tender):
    if issubclass(model, TenderPart):
        return model.objects.filter(**{model.tender_path or "pk": tender.pk})
    path = {Supplier: "bids__lot__tender", Authority: "tenders", User: "memberships__tender"}
    return model.objects.filter(**{path.get(model, "tender"): tender})
