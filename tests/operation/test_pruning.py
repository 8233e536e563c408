import ast
import os

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from offers.models.bids import Bid
from offers.models.inbox import WaitingFile
from offers.models.jobs import Job
from offers.models.reports import ReportVersion
from offers.services import files, pruning, qualification
from offers.services.editing import editing, lock, unlock
from offers.services.imports.drafts import start_draft
from offers.services.inbox import waiting
from tests.factories import fire_brigade
from tests.installation import ROOT

# Where each module that stores a file keeps its checksum. `pruning` looks in the text and JSON
# columns of every model but the history, in sessions, and in the JSON files that those name.
KEEPS_THE_CHECKSUM_IN = {
    "services/archive_loading.py": "the rows of the loaded tender, and its versions' tender files",
    "services/bids.py": "BidFile",
    "services/demo.py": "the rows of the loaded tender",
    "services/editing.py": "Tender.frozen_sha256",
    "services/imports/drafts.py": "the session, and Job.arguments",
    "services/inbox/readings.py": "WaitingFile.reading",
    "services/inbox/waiting.py": "WaitingFile",
    "services/qualification.py": "Document",
    "services/registers.py": "RegisterCheck",
    "services/reports.py": "ReportVersion",
}


def test_every_module_that_stores_a_file_keeps_its_checksum_where_pruning_looks():
    """List a new one above. If it keeps the checksum elsewhere, teach `pruning` that place."""
    storing = {"files.store", "files.store_upload", "store_upload"}
    modules = {
        path.relative_to(ROOT / "offers").as_posix()
        for path in (ROOT / "offers").rglob("*.py")
        if "files" in (source := path.read_text()) and "store" in source
        for node in ast.walk(ast.parse(source))
        if (isinstance(node, ast.Attribute) and ast.unparse(node) in storing)
        or (
            isinstance(node, ast.ImportFrom)
            and node.module == "offers.services.files"
            and any(alias.name.startswith("store") for alias in node.names)
        )
    }
    assert modules == set(KEEPS_THE_CHECKSUM_IN)


@pytest.fixture
def stored(transactional_db, settings, tmp_path):
    """Makes every file old, and returns them."""
    settings.DOCUMENTS_DIR = tmp_path

    def age():
        paths = {path for path in tmp_path.rglob("*") if path.is_file()}
        for path in paths:
            os.utime(path, (0, 0))
        return paths

    return age


def upload(name):
    return SimpleUploadedFile(name, name.encode())


def document(tender, name):
    with editing(tender, None) as writer:
        bid = Bid.objects.filter(lot__tender=tender).first()
        return qualification.receive(writer, bid, upload(name))[0]


@pytest.mark.slow
def test_only_what_nothing_refers_to_goes(stored, tender, make_tender, officer, capsys, tmp_path):
    document(tender, "in a row")
    in_version = document(tender, "in a version")
    with editing(tender, None) as writer:
        lock(writer)
        frozen = writer.tender.frozen_sha256
        unlock(writer)
    ReportVersion.objects.create(
        tender=tender, number=1, issued_at=tender.changed_at, tender_sha256=frozen
    )
    deleted = document(tender, "deleted, but also in another tender")
    document(make_tender(fire_brigade()), "deleted, but also in another tender")
    for row in (in_version, deleted):
        qualification.delete(tender=tender, user=officer, row=row)
    waiting.receive(tender=tender, user=officer, uploads=[("a", upload("in the inbox"))])
    WaitingFile.objects.update(reading=files.store(tender=tender, name="", chunks=[b"{}"]).sha256)
    drafts = [start_draft(tender=tender, lot="1", uploads=[upload(x)]).to_json() for x in "ab"]
    session = SessionStore()
    session["draft"] = drafts[0]
    session.save()
    Job.objects.create(tender=tender, user=officer, arguments=drafts[1])
    folder = files.folder_of(tender)
    for unknown in (folder / "x.part", folder / "calls" / ("a" * 64), tmp_path / "b" / ("b" * 64)):
        unknown.parent.mkdir(exist_ok=True)
        unknown.touch()
    before, gone = stored(), files.path_of(tender, deleted.sha256)
    running = files.path_of(tender, files.store(tender=tender, name="", chunks=[b"new"]).sha256)

    call_command("prune_documents", "--dry-run", "--lang=en")
    assert gone.exists()
    call_command("prune_documents", "--lang=en")
    line = f"{gone}\t35\xa0bytes\t{tender.title}"
    assert capsys.readouterr().out.splitlines() == [
        line,
        "Files that would be removed: 1 (35\xa0bytes). Nothing was changed.",
        line,
        "Files removed: 1 (35\xa0bytes).",
    ]
    assert stored() == before - {gone} | {running}

    files.path_of(tender, frozen).write_text("damaged")
    before = stored()
    call_command("prune_documents", "--lang=en")
    assert "was skipped" in capsys.readouterr().err
    assert stored() == before


@pytest.mark.slow
def test_bytes_that_are_uploaded_again_meanwhile_stay(stored, tender, officer, monkeypatch):
    qualification.delete(tender=tender, user=officer, row=document(tender, "again"))
    before, find = stored(), pruning._find

    def find_and_upload(*arguments):
        found = find(*arguments)
        assert len(found.documents) == 1
        document(tender, "again")
        return found

    monkeypatch.setattr(pruning, "_find", find_and_upload)
    assert pruning.prune(dry_run=False).documents == []
    assert stored() == before
