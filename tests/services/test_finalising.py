import ast
import hashlib
import inspect
import threading
from importlib import import_module
from pkgutil import walk_packages

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from offers import services
from offers.admin.base import site
from offers.base.errors import InputError
from offers.evaluation.tenderfile import write_tender
from offers.models.base import TenderPart
from offers.models.bids import Bid, Supplier, UnitPrice
from offers.models.findings import TieDecision
from offers.models.people import Membership, Role
from offers.reports.readiness import blockers
from offers.reports.verification import verify_report
from offers.services import (
    calls,
    clarifications,
    files,
    qualification,
    reports,
    scoring,
    tariffs,
    transfer,
)
from offers.services.editing import LockedError, editing
from offers.services.shared import change_shared
from tests.factories import one_item, text_of
from tests.reports.samples import body_of, evaluated, furniture, pdf_text
from tests.sheets.books import filled_form
from tests.views.test_imports import send, sheet, upload

pytestmark = pytest.mark.slow


@pytest.fixture
def tender(make_tender):
    return make_tender(one_item("100", "120"))


def finalised(tender, user, **more):
    version = reports.finalise(tender=tender, user=user, **more)
    tender.refresh_from_db()
    return version


def spoiled(change):
    data = furniture()
    change(data)
    return data


@pytest.mark.parametrize(
    ("data", "words", "route"),
    [
        (
            spoiled(lambda d: d["bids"][0].pop("qualification")),
            "Confirm its qualification",
            "qualification",
        ),
        (
            spoiled(
                lambda d: d["bids"][0]["qualification"]["confirmations"][0].update(state="not_met")
            ),
            "does not meet",
            "qualification",
        ),
        (
            spoiled(lambda d: d["bids"][1].update(stated={"contract": {"net": "1"}})),
            "stated and computed prices differ",
            "findings",
        ),
        (one_item("5", "5"), "First place is shared", "findings"),
        (
            spoiled(lambda d: d["bids"][1]["values"]["design"].pop()),
            "needs the mark of Petr",
            "scoring",
        ),
        (
            spoiled(lambda d: d["committee"][1].pop("declaration")),
            "Petr Smyšlený: the declaration",
            "members",
        ),
        (
            spoiled(
                lambda d: d["committee"][1].update(
                    declaration={"made_on": "2026-03-02", "conflict": "A brother."}
                )
            ),
            "record the measure",
            "members",
        ),
        (spoiled(lambda d: d.pop("committee")), "Nobody is recorded", "members"),
        (one_item(), "No bid is recorded", "bids"),
    ],
)
def test_what_blocks_finalising_is_listed_and_enforced(make_tender, officer, data, words, route):
    (task,) = blockers(evaluated(data))
    assert (words in task.message, task.route) == (True, route)
    tender = make_tender(data)
    with pytest.raises(InputError, match=words):
        reports.finalise(tender=tender, user=officer)
    assert not tender.versions.exists()


def test_a_cancelled_tender_does_not_block_and_an_incomplete_bid_does():
    assert blockers(evaluated(one_item(conclusion={"why_cancelled": "No bid came."}))) == []
    unconfirmed = spoiled(lambda d: d["bids"][0].pop("qualification"))
    assert blockers(evaluated(unconfirmed | {"conclusion": {"why_cancelled": "No funds."}})) == []
    [incomplete] = blockers(evaluated(one_item("5", None)))
    assert "Supplier B: the bid is incomplete" in incomplete.message


def test_the_stored_bytes_outlive_names_languages_settings_and_reopening(
    tender, officer, client, client_for, settings
):
    version = finalised(tender, officer)
    url = reverse("report_pdf", args=[tender.pk])
    issued = body_of(client.get(url))
    assert hashlib.sha256(issued).hexdigest() == version.report_sha256
    assert "Verze 1" in pdf_text(issued) and "NÁVRH" not in pdf_text(issued)
    assert verify_report(issued).problems == []

    for row in (Supplier.objects.get(name="Supplier A"), tender.authority):
        row.name = "Renamed"
        change_shared(user=officer, row=row, names=["name"])
    settings.TIME_ZONE, settings.LANGUAGE_CODE = "Asia/Tokyo", "en"
    assert body_of(client.get(url)) == body_of(client_for(officer, "cs").get(url)) == issued

    reports.reopen(tender=tender, user=officer, reason="A price was mistyped.")
    with editing(tender, officer) as writer:
        writer.change(UnitPrice.objects.get(bid__code="B"), price=90)
    second = finalised(tender, officer, language="en")
    assert body_of(client.get(reverse("version_report", args=[tender.pk, version.pk]))) == issued
    assert "replaces version 1, for this reason: A price was mistyped." in pdf_text(
        body_of(client.get(url))
    )
    changes = text_of(client.get(reverse("version", args=[tender.pk, second.pk])))
    for words in (
        "Supplier B Rank 2 · 120.00 CZK Supplier B Rank 1 · 90.00 CZK",
        "“Fictional Town” was changed to “Renamed”",
        "120 → New value 90",
    ):
        assert words in changes


def test_a_version_shows_that_another_bid_of_a_tie_was_selected(make_tender, officer, client):
    decision = {"selected": "A", "among": ["A", "B"], "reason": "Drawn."}
    tender = make_tender(one_item("5", "5", tie_decisions=[decision]))
    finalised(tender, officer)
    reports.reopen(tender=tender, user=officer, reason="The draw was misread.")
    with editing(tender, officer) as writer:
        writer.change(TieDecision.objects.get(), bid=Bid.objects.get(code="B"))
    page = client.get(reverse("version", args=[tender.pk, finalised(tender, officer).pk]))
    assert "Supplier B Rank 1 · 5.00 CZK Selected bid" in text_of(page)


def editing_functions():
    """Each service that opens with `editing`, and each that may write in spite of the lock."""
    opening, exempt = [], set()
    for found in walk_packages(services.__path__, f"{services.__name__}."):
        module = import_module(found.name)
        for node in ast.parse(inspect.getsource(module)).body:
            if not isinstance(node, ast.FunctionDef):
                continue
            first = ast.unparse(node.body[bool(ast.get_docstring(node)) - len(node.body)])
            if "even_if_locked=True" in ast.unparse(node):
                exempt.add(node.name)
            elif first.startswith("with editing(tender, user"):
                opening.append(getattr(module, node.name))
    return opening, exempt


def test_every_write_path_refuses_a_final_tender(make_tender, officer, client):
    tender = make_tender(furniture())
    blank = body_of(client.get(reverse("price_form", args=[tender.pk])))
    form = filled_form(blank, {"desk": 1, "chair": 2, "lamp": 3})
    previews = [
        upload(client, tender, "items", {"a.xlsx": sheet()}),
        upload(client, tender, "bids", {"Delta.xlsx": form}),
    ]
    finalised(tender, officer)
    before = write_tender(transfer.read(tender)), tender.history.count()
    bid, lot, member = Bid.objects.first(), tender.lots.get(), tender.committee.first()

    opening, exempt = editing_functions()
    assert len(opening) > 30
    assert exempt == {
        "reopen",
        "set_role",
        "delete_records",
        "save_answers",
        "check_bid",
        "save_step",
        "delete_step",
        "save_deliveries",
    }
    known = {"tender": tender, "user": officer, "bid": bid, "lot": lot, "member": member}
    known |= {"reasons": "Why", "ground": "unfit", "rows": [], "documents": [], "marks": {}}
    known |= {
        "holder": bid,
        "upload": SimpleUploadedFile(
            "a.csv", b"start,caller,called,seconds\n2026-01-05 10:00:00,1,2,3\n"
        ),
    }
    later = [
        calls.set_distinct,
        calls.receive,
        clarifications.exclude,
        qualification.set_evidence,
        scoring.give_marks,
        tariffs.set_tariff,
        reports.finalise,
    ]
    for function in (*opening, *later):
        with pytest.raises(LockedError):
            function(**{name: known.get(name) for name in inspect.signature(function).parameters})

    for preview in previews:
        # Finalising has outdated the preview, so the first answer may only ask to confirm again.
        refused = send(client, send(client, preview, mode="add", **{"name-0": "Delta"}))
        assert "locked" in str(refused.context["form"].errors)
    officer.is_superuser = True
    officer.save()
    parts = {model for model in site._registry if issubclass(model, TenderPart)}
    for model in parts - {Membership}:
        for action in ("change", "delete") if (row := model.objects.first()) else ():
            url = reverse(f"admin:offers_{model._meta.model_name}_{action}", args=[row.pk])
            assert client.post(url, {"post": "yes"}).status_code == 403, url
    item = {
        "lot": lot.pk,
        "code": "new",
        "quantity": 1,
        "per": "contract",
        "section": "x",
        "sites-TOTAL_FORMS": 0,
        "sites-INITIAL_FORMS": 0,
    }
    assert "locked" in text_of(client.post(reverse("admin:offers_item_add"), item))
    tender.refresh_from_db()
    assert (write_tender(transfer.read(tender)), tender.history.count()) == before


def test_only_an_officer_reopens_with_a_reason_and_a_version_stays(tender, officer, make_user):
    version = finalised(tender, officer)
    with pytest.raises(PermissionDenied):
        reports.reopen(tender=tender, user=make_user("m", tender, Role.COMMITTEE), reason="Why")
    with pytest.raises(InputError, match="empty"):
        reports.reopen(tender=tender, user=officer, reason=" ")
    reports.reopen(tender=tender, user=officer, reason="Why")
    with pytest.raises(InputError, match="already open"):
        reports.reopen(tender=tender, user=officer, reason="Why")
    for forbidden in (version.save, version.delete):
        with pytest.raises(PermissionDenied):
            forbidden()
    with pytest.raises(InputError, match="cannot be deleted"), editing(tender, officer) as writer:
        writer.delete(tender)
    files.path_of(tender, version.report_sha256).write_bytes(b"%PDF-")
    with pytest.raises(InputError, match="missing or damaged"):
        reports.content_of(version, "report.pdf")


def test_a_failure_at_the_last_step_leaves_nothing(tender, officer, monkeypatch):
    def fail(writer):
        raise MemoryError

    monkeypatch.setattr("offers.services.editing.finish", fail)
    with pytest.raises(MemoryError):
        reports.finalise(tender=tender, user=officer)
    tender.refresh_from_db()
    assert (tender.locked, tender.versions.count()) == (False, 0)


def test_an_edit_during_rendering_stops_finalising(tender, officer, monkeypatch):
    def edit(evaluation, issue):
        with editing(tender, officer) as writer:
            writer.change(UnitPrice.objects.get(bid__code="B"), price=1)
        return b"%PDF-"

    monkeypatch.setattr(reports, "published_report", edit)
    with pytest.raises(InputError, match="in the meantime"):
        reports.finalise(tender=tender, user=officer)
    assert not tender.versions.exists()


@pytest.mark.django_db(transaction=True)
def test_two_at_once_render_outside_a_transaction_and_make_one_version(
    tender, officer, monkeypatch
):
    together, outcomes = threading.Barrier(2, timeout=60), []

    def render(evaluation, issue):
        outcomes.append(f"in a transaction: {connection.in_atomic_block}")
        together.wait()
        return b"%PDF-"

    def finalise():
        try:
            outcomes.append(str(reports.finalise(tender=tender, user=officer).number))
        except LockedError:
            outcomes.append("locked")
        finally:
            connection.close()

    monkeypatch.setattr(reports, "published_report", render)
    threads = [threading.Thread(target=finalise) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(outcomes) == ["1", *["in a transaction: False"] * 2, "locked"]
    assert tender.versions.count() == 1
