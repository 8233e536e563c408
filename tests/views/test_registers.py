import hashlib
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connections
from django.forms import model_to_dict
from django.urls import reverse

from offers.models.bids import Bid, Supplier
from offers.models.people import Role
from offers.models.registers import RegisterCheck, RegisterSettings
from offers.models.tenders import Tender
from offers.services import files, people, registers
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.deleting import delete_tender
from offers.services.shared import change_shared
from tests.access.world import World
from tests.contracting import open_procedure
from tests.factories import one_item, text_of
from tests.registers.mock import ALFA, ALFA_NAME, BETA, company, payer, sent
from tests.views.test_contracting import locked


@pytest.fixture
def on(db, mock_registers):
    RegisterSettings.objects.create(pk=1, enabled=True)
    return mock_registers


@pytest.fixture
def tender(make_tender):
    data = one_item("100", "120")
    members = [{"name": "Beta Fiktivní a.s.", "ico": BETA}, {"name": "Fiktiv GmbH"}]
    data["bids"][0]["supplier"] = {"name": ALFA_NAME, "ico": ALFA, "members": members}
    data["bids"][1]["supplier"] = {"name": "Fictional Ltd", "foreign": True}
    return make_tender(data)


def url(route, tender, code="A"):
    return reverse(route, args=[tender.pk, Bid.objects.get(lot__tender=tender, code=code).pk])


def check(client, tender, code="A"):
    return text_of(client.post(url("register_check_now", tender, code), follow=True))


def look_up(client, tender, what, **query):
    return client.get(reverse(f"register_{what}", args=[tender.pk]), query).json()


def test_nothing_shows_and_nothing_is_asked_until_an_administrator_allows_it(
    client, client_for, make_user, tender, mock_registers
):
    pages = [url(route, tender) for route in ("bid_edit", "supplier_edit", "dossier")]
    pages.append(reverse("bid_table", args=[tender.pk]))
    assert not any(b"/registers/" in client.get(page).content for page in pages)
    assert "are off" in check(client, tender)
    assert "are off" in look_up(client, tender, "company", ico=ALFA)["text"]
    assert "are off" in look_up(client, tender, "rate", currency="EUR", day="2026-03-20")["text"]
    assert (mock_registers.asked, RegisterCheck.objects.count()) == ([], 0)

    assert client.post(reverse("registers"), {"enabled": "on"}).status_code == 403
    client_for(make_user("root", is_superuser=True)).post(reverse("registers"), {"enabled": "on"})
    assert all(b"/registers/" in client.get(page).content for page in pages)
    assert mock_registers.asked == []


def test_a_finding_about_the_winner_stands_beside_the_day_of_signing(client, make_tender, on):
    data = open_procedure()
    data["bids"][0]["supplier"] = {"name": ALFA_NAME, "ico": ALFA}
    tender = locked(make_tender(data))

    def warned(reply):
        on.replies[f"/ares/{ALFA}"] = reply
        check(client, tender)
        pages = (client.get(reverse(name, args=[tender.pk])) for name in ("contracting", "tender"))
        return {"gives a day of dissolution" in text_of(page) for page in pages}

    assert warned(sent(company(datumZaniku="2025-03-20"))) == {True}
    assert warned(sent(b"Down", 503)) == {True}
    assert warned(sent(company())) == {False}


def test_each_member_is_checked_and_each_reply_is_kept(client, client_for, make_user, tender, on):
    on.replies[f"/ares/{BETA}"] = sent(b"Down", 503)
    own, rest = check(client, tender).split("Beta Fiktivní a.s.")
    assert (own.count("Clear"), rest.count("Clear"), rest.count("Not checked")) == (5, 0, 6)
    assert "Fiktiv GmbH Member of the joint bid Not checked No IČO is recorded" in rest

    observer = client_for(make_user("observer", tender, Role.OBSERVER))
    kept = set()
    for row in RegisterCheck.objects.exclude(sha256=""):
        body = observer.get(reverse("register_reply", args=[tender.pk, row.pk])).getvalue()
        assert row.received_at and hashlib.sha256(body).hexdigest() == row.sha256
        kept.add(body)
    assert kept == {company(), payer(), b"Down"}
    assert observer.post(url("register_check_now", tender)).status_code == 403
    assert "Register check" in text_of(client.get(reverse("history", args=[tender.pk])))

    delete_tender(tender=tender, user=tender.memberships.get(role=Role.OFFICER).user)
    assert not RegisterCheck.objects.exists()


def test_an_old_clear_check_stands_neither_for_a_failed_one_nor_for_another_ico(
    client, tender, on, officer
):
    check(client, tender)
    on.replies[f"/ares/{ALFA}"] = b""
    latest, earlier = check(client, tender).split("Earlier checks")
    assert (latest.count("Clear"), earlier.count("Clear")) == (0, 5)

    on.replies[f"/ares/{ALFA}"] = company()
    check(client, tender)
    supplier = Supplier.objects.get(ico=ALFA)
    supplier.ico = "22222227"
    change_shared(user=officer, row=supplier, names=["ico"])
    latest = text_of(client.get(url("register_checks", tender))).split("Earlier checks")[0]
    assert "Not checked IČO 22222227" in latest and "Clear" not in latest


def test_a_foreign_supplier_says_so(client, tender, on):
    text = check(client, tender, "B")
    assert "This is a foreign supplier" in text and "Check in the registers now" not in text
    assert on.asked == []


def test_the_forms_look_ups(client, tender, on):
    assert "check digit" in look_up(client, tender, "company", ico="12345678")["text"]
    for query, words in [
        ({"currency": "EUR"}, "day of the rate first"),
        ({"currency": "CZK", "day": "2026-03-20"}, "another currency"),
        ({"currency": "EUR", "day": "2199-01-01"}, "in the future"),
    ]:
        assert words in look_up(client, tender, "rate", **query)["text"]
    assert on.asked == []
    assert look_up(client, tender, "company", ico=BETA).keys() == {"text", "warning"}
    assert (
        "no rate for" in look_up(client, tender, "rate", currency="RUB", day="2026-03-20")["text"]
    )
    offer = look_up(client, tender, "rate", currency="huf", day="2026-03-22")
    assert (offer["rate"], offer["warning"]) == ("0.06543", True)


def test_an_imported_bid_in_euros_is_offered_the_rate(client, tender, on):
    sheet = "Dodavatel: Gama a.s.\nKód;Název;Množství;Cena za MJ [EUR]\nX;X;1;5\n".encode()
    upload = {"files": SimpleUploadedFile("gama.csv", sheet)}
    page = client.post(reverse("import_bids", args=[tender.pk]), upload, follow=True)
    assert b'data-currency="EUR"' in page.content


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_final_tender_is_checked_outside_a_transaction_and_keeps_its_evidence(
    on, client_for, settings, tmp_path, monkeypatch
):
    settings.DOCUMENTS_DIR = tmp_path / "documents"
    world = World()
    tender, officer = world.tender, world.users["officer"]
    bid = Bid.objects.filter(lot__tender=tender).order_by("pk").first()
    Supplier.objects.filter(pk=bid.supplier_id).update(ico=ALFA)
    people.set_role(tender=tender, user=None, account=world.users["member"], role=Role.OFFICER)
    world.lock()
    tender.refresh_from_db()
    issued = list(tender.versions.values())

    own, held, ask = connections["default"], [], registers.check_company
    monkeypatch.setattr(
        registers, "check_company", lambda **kw: held.append(own.in_atomic_block) or ask(**kw)
    )
    client = client_for(officer)
    assert (
        client.post(url("register_check_now", tender, bid.code), {"shown": ""}).status_code == 400
    )
    assert check(client, tender, bid.code).count("Clear") == 4
    assert held == [False]
    after = Tender.objects.get(pk=tender.pk)
    assert (after.frozen_sha256, list(after.versions.values())) == (tender.frozen_sha256, issued)

    def evidence(tender):
        rows = RegisterCheck.objects.filter(bid__lot__tender=tender).select_related("bid")
        return [
            (
                model_to_dict(row, exclude=["id", "bid"]),
                row.bid.code,
                files.path_of(tender, row.sha256).read_bytes(),
            )
            for row in rows
        ]

    expected, archive = evidence(after), io.BytesIO()
    write_archive(after, archive)
    name = RegisterCheck.objects.last().name
    assert zipfile.ZipFile(archive).read(f"registers/{name}") == payer()
    call_command("flush", interactive=False)
    loaded = load_archive(source=archive, user=None)
    assert loaded.locked and evidence(loaded) == expected

    call_command("backup", tmp_path / "backup.zip", stdout=io.StringIO())
    call_command("flush", interactive=False)
    settings.DOCUMENTS_DIR = tmp_path / "restored"
    call_command("restore", tmp_path / "backup.zip", stdout=io.StringIO())
    assert evidence(Tender.objects.get()) == expected
