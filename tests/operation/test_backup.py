import hashlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from io import StringIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from offers.evaluation.tenderfile import write_tender
from offers.models.bids import Bid, BidFile, UnitPrice
from offers.models.history import HistoryEntry
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import files
from offers.services.backup import tables
from offers.services.editing import editing
from offers.services.reading import read_checked
from tests.factories import PASSWORD, one_item

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]


@pytest.fixture
def tender(make_tender, settings, tmp_path):
    settings.DOCUMENTS_DIR = tmp_path / "documents"
    tender = make_tender(one_item("999999999.123456", "0.710", title="Žluťoučký\u2028kůň"))
    attach(tender, b"first")
    return tender


@pytest.fixture
def backup(tender, tmp_path):
    run("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def run(*arguments):
    output = StringIO()
    call_command(*arguments, lang="en", stdout=output, stderr=output)
    return output.getvalue()


def attach(tender, content):
    stored = files.store(tender=tender, name="bid.txt", chunks=[content])
    with editing(tender, None) as writer:
        return writer.add(BidFile(bid=Bid.objects.first(), **vars(stored)))


def state():
    tender = Tender.objects.get()
    documents = [files.path_of(tender, row.sha256).read_bytes() for row in BidFile.objects.all()]
    return write_tender(read_checked(tender)), list(HistoryEntry.objects.values()), documents


def rewrite(path, change, checksums=True):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    if checksums:
        manifest["sha256"] = {n: hashlib.sha256(data).hexdigest() for n, data in members.items()}
    with ZipFile(path, "w") as archive:
        for name, data in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, data)


def test_a_restore_brings_back_every_digit_the_history_and_the_documents(backup, tender, settings):
    before = state()
    attach(tender, b"later")
    shutil.rmtree(settings.DOCUMENTS_DIR)
    with pytest.raises(CommandError, match="--overwrite"):
        run("restore", backup)
    assert BidFile.objects.count() == 2

    run("restore", backup, "--overwrite")
    assert state() == before
    assert '"0.710"' in before[0]
    assert User.objects.get().check_password(PASSWORD)
    assert attach(tender, b"new rows get new keys").pk == BidFile.objects.first().pk + 1


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(tender, tmp_path, monkeypatch):
    before, dump = state(), tables.dump

    def write():
        with editing(tender, None) as writer:
            price = UnitPrice.objects.last()
            writer.change(price, price=price.price + Decimal(1))
        connection.close()

    def dump_after_a_write(table):
        with ThreadPoolExecutor() as other_user:
            other_user.submit(write).result()
        return dump(table)

    monkeypatch.setattr(tables, "dump", dump_after_a_write)
    run("backup", tmp_path / "backup.zip")
    assert state() != before
    run("restore", tmp_path / "backup.zip", "--overwrite")
    assert state() == before


def test_a_document_deleted_during_a_backup_makes_it_start_again(tender, tmp_path, monkeypatch):
    going, dump = files.path_of(tender, attach(tender, b"going").sha256), tables.dump
    dumped = []

    def dump_after_a_deletion(table):
        going.unlink(missing_ok=True)
        dumped.append(table._meta.db_table)
        return dump(table)

    monkeypatch.setattr(tables, "dump", dump_after_a_deletion)
    assert "Documents: 1" in run("backup", tmp_path / "backup.zip")
    assert dumped.count("offers_tender") == 2


def test_a_backup_tells_of_a_damaged_document_and_never_replaces_data(tender, tmp_path, settings):
    files.path_of(tender, BidFile.objects.get().sha256).write_bytes(b"rotten")
    first, second = (run("backup", tmp_path / "backup.zip") for _ in range(2))
    assert "has changed since it was stored" in first
    assert "was replaced" not in first
    assert f"The earlier file {tmp_path / 'backup.zip'} was replaced." in second
    with pytest.raises(CommandError, match="outside the data folder"):
        run("backup", settings.DATA_DIR / "secret-key")


BIDS = "tables/offers_bid.jsonl"


def adding(name, content=b"x"):
    return lambda members, manifest: members.update({name: content})


@pytest.mark.parametrize(
    ("change", "checksums", "words"),
    [
        (adding(BIDS), False, f"damaged .{BIDS}"),
        (lambda members, manifest: members.pop(BIDS), False, f"damaged .{BIDS}"),
        (lambda members, manifest: members.pop(BIDS), True, f"damaged .{BIDS}"),
        (adding(BIDS, b'["id"]\n'), True, "damaged"),
        (adding(BIDS, b"[" * 200_000), True, f"damaged .{BIDS}"),
        (adding("documents/../../outside"), True, "not a Tenderapp backup"),
        (adding("/tmp/outside"), True, "not a Tenderapp backup"),
        (adding("documents/..\\..\\outside"), True, "not a Tenderapp backup"),
        (lambda members, manifest: manifest["migrations"].append(["offers", "99"]), True, "newer"),
        (lambda members, manifest: manifest["migrations"].clear(), True, "damaged"),
    ],
)
def test_a_bad_backup_changes_nothing(backup, tender, change, checksums, words):
    attach(tender, b"later")
    before = state()
    rewrite(backup, change, checksums)
    with pytest.raises(CommandError, match=words):
        run("restore", backup, "--overwrite")
    assert state() == before


def test_a_cut_backup_is_refused(backup):
    backup.write_bytes(backup.read_bytes()[:-100])
    with pytest.raises(CommandError, match="is damaged"):
        run("restore", backup, "--overwrite")
