import hashlib
import json
import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.base.errors import InputError
from offers.models.bids import Bid
from offers.models.people import Authority
from offers.models.tenders import Tender
from offers.services import archive_reading, bids, calls, qualification, reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.factories import one_item, text_of
from tests.reports.samples import body_of, furniture

CALLS = b"start,caller,called,seconds\n2026-01-05 10:00:00,950000001,222000001,30\n"
MANAGE = Path(__file__).parents[2] / "manage.py"


def archive_of(tender):
    tender.refresh_from_db()
    content = BytesIO()
    write_archive(tender, content)
    return content.getvalue()


def members(content):
    with zipfile.ZipFile(BytesIO(content)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def packed(contents, sums=True):
    """An archive of these files, by default with checksums that fit."""
    if sums:
        lines = (
            f"{hashlib.sha256(data).hexdigest()}  {name}\n"
            for name, data in contents.items()
            if name != "SHA256SUMS"
        )
        contents = contents | {"SHA256SUMS": "".join(lines).encode()}
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as opened:
        for name, data in contents.items():
            opened.writestr(name, data)
    return content.getvalue()


def attach(tender, user, name, data):
    with editing(tender, user) as writer:
        return bids.attach(
            writer=writer, bid=Bid.objects.first(), upload=SimpleUploadedFile(name, data)
        )


@pytest.mark.slow
def test_an_empty_installation_gets_the_same_result_and_documents(make_tender, officer, tmp_path):
    tender = make_tender(furniture())
    dropped = attach(tender, officer, "první nabídka.xlsx", b"first")
    qualification.upload_documents(
        tender=tender,
        user=officer,
        bid=Bid.objects.last(),
        uploads=[SimpleUploadedFile("výpis: <1>.pdf", b"%PDF-extract")],
    )
    calls.receive(
        user=officer, lot=tender.lots.get(), upload=SimpleUploadedFile("calls.csv", CALLS)
    )
    reports.finalise(tender=tender, user=officer)
    reports.reopen(tender=tender, user=officer, reason="A wrong file.")
    with editing(tender, officer) as writer:
        writer.delete(dropped)
    reports.finalise(tender=tender, user=officer)
    (tmp_path / "first.zip").write_bytes(archive_of(tender))

    environment = os.environ | {
        "TENDERAPP_DATA": str(tmp_path / "data"),
        "DJANGO_SETTINGS_MODULE": "tenderapp.settings",
    }
    export = (
        "from offers.services.archive import write_archive\n"
        "write_archive(Tender.objects.get(), open('second.zip', 'wb'))"
    )
    for command in (["migrate"], ["load_archive", "first.zip"], ["shell", "-c", export]):
        subprocess.run(
            [sys.executable, MANAGE, *command],
            cwd=tmp_path,
            env=environment,
            check=True,
            capture_output=True,
        )

    first, second = (
        members((tmp_path / name).read_bytes()) for name in ("first.zip", "second.zip")
    )
    assert first["history.jsonl"] in second["history.jsonl"]
    assert list(first) == list(second)
    differing = {name for name in first if first[name] != second[name]}
    assert differing <= {"history.jsonl", "history.csv", "result.json", "SHA256SUMS"}
    results = [
        json.loads(each["result.json"], object_hook=lambda found: found | {"message": ""})
        for each in (first, second)
    ]
    assert results[0] == results[1]
    assert {data for name, data in first.items() if name.startswith("documents/")} == {
        b"first",
        b"%PDF-extract",
    }
    assert "reports/version-2/report.pdf" in first
    assert not any(b"950000001" in data for data in first.values())


@pytest.fixture(scope="module")
def made():
    """One archive for all the tests that spoil it, as each takes a while to make."""
    return {}


@pytest.fixture
def contents(made, make_tender, officer):
    if not made:
        tender = make_tender(one_item("100", "120"))
        attach(tender, officer, "bid.xlsx", b"prices")
        reports.finalise(tender=tender, user=officer)
        made.update(members(archive_of(tender)))
    return dict(made)


def changed(name, old, new):
    return lambda contents: packed(contents | {name: contents[name].replace(old, new)})


def without(start):
    return lambda contents: packed(
        {name: data for name, data in contents.items() if not name.startswith(start)}
    )


def with_event(subject, details):
    line = {
        "at": "2026-01-01T00:00:00+00:00",
        "by": "",
        "batch": "0" * 32,
        "action": "event",
        "model": "",
        "subject": subject,
        "details": details,
    }
    return lambda contents: packed(contents | {"history.jsonl": json.dumps(line).encode()})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (
            lambda c: packed(c | {"tender.json": c["tender.json"] + b" "}, sums=False),
            "tender.json” does not have its listed checksum",
        ),
        (lambda c: packed(c | {"../outside.txt": b"x"}), "leads out"),
        (lambda c: packed(c | {"/outside.txt": b"x"}), "leads out"),
        (lambda c: packed(c | {"documents\\..\\..\\x": b"x"}), "leads out"),
        (lambda c: packed(c | {"documents/zeros": bytes(2**21)}), "unpacks to more than"),
        (lambda c: packed(c | {f"documents/{n}": b"" for n in range(50)}), "more than 50 files"),
        (lambda c: packed(c)[:-30], "damaged"),
        (lambda c: b"", "not a ZIP"),
        (lambda c: packed({"a.txt": b""}, sums=False), "not a tender's archive"),
        (without("documents/"), "lacks “bid.xlsx”"),
        (without("reports/version-1/report"), "lacks “reports/version-1/report.pdf”"),
        (changed("tender.json", b'"100"', b'"101"'), "result.json: The stored result differs"),
        (changed("tender.json", b"Case", b"Other"), "do not fit the tender file"),
        (changed("archive.json", b"archive/1", b"archive/2"), "archive.json: format"),
        (changed("history.jsonl", b'"details"', b'"other"'), "line 1 is not an entry"),
        (with_event("%(a)999999999s", {"a": "x"}), "line 1 is not an entry"),
        (with_event("%(b)s", {"a": "x"}), "line 1 is not an entry"),
        (with_event("\0", {}), "line 1 is not an entry"),
    ],
)
def test_a_bad_archive_is_refused_and_leaves_nothing(
    contents, officer, settings, monkeypatch, spoil, cause
):
    monkeypatch.setattr(archive_reading, "MAX_GROWTH_MEGABYTES", 1)
    monkeypatch.setattr(archive_reading, "MAX_FILES", 50)
    before = Tender.objects.count(), set(Path(settings.DOCUMENTS_DIR).rglob("*"))
    with pytest.raises(InputError, match=cause):
        load_archive(source=BytesIO(spoil(contents)), user=officer)
    assert (Tender.objects.count(), set(Path(settings.DOCUMENTS_DIR).rglob("*"))) == before


def test_the_page_loads_an_archive_of_the_users_own_authority_only(contents, client_for, make_user):
    def load(user):
        rezipped = {f"folder/{name}": data for name, data in contents.items()}
        upload = SimpleUploadedFile("a.zip", packed(rezipped | {"__MACOSX/._x": b""}, sums=False))
        return client_for(user).post(reverse("archive_load"), {"archive": upload}, follow=True)

    stranger = make_user("stranger", authority=Authority.objects.create(name="Another Town"))
    assert "another contracting authority" in text_of(load(stranger))
    colleague = make_user("colleague")
    assert "Version 1 Finalised" in text_of(load(colleague))
    tender = colleague.memberships.get().tender
    assert tender.locked and tender.versions.get().imported
    report = body_of(client_for(colleague).get(reverse("report_pdf", args=[tender.pk])))
    assert report == contents["reports/version-1/report.pdf"]


def test_an_open_tender_travels_with_a_draft_and_documents_known_by_name(
    make_tender, officer, client
):
    data = one_item("1", reference="7")
    data["bids"][0]["files"] = [{"name": "paper.pdf", "sha256": "0" * 64, "size": 1}]
    tender = make_tender(data)
    content = body_of(client.get(reverse("archive", args=[tender.pk])))
    assert "reports/draft.pdf" in members(content)
    with pytest.raises(InputError, match="already here"):
        load_archive(source=BytesIO(content), user=officer)
    expected = evaluation_of(tender).tender
    Bid.objects.all().delete()
    tender.delete()
    loaded = load_archive(source=BytesIO(content), user=officer)
    assert (loaded.locked, evaluation_of(loaded).tender) == (False, expected)


def test_a_final_tender_stays_as_issued_under_an_authority_with_another_address(
    contents, make_user
):
    moved = Authority.objects.create(name="Fictional Town", address="New Street 1")
    user = make_user("colleague", authority=moved)
    again = members(archive_of(load_archive(source=BytesIO(packed(contents)), user=user)))
    assert again["tender.json"] == contents["tender.json"]
    assert load_archive(source=BytesIO(packed(again)), user=user).locked
