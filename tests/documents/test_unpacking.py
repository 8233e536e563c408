import hashlib
import struct
import unicodedata
import zipfile
import zlib

import pytest

from offers.documents.formats import format_of
from offers.documents.unpacking import Limits
from tests.documents.made import compound, pdf, saved, unpacked, zipped

PDF = pdf("")


def named(raw, extra=b""):
    """A ZIP whose one name is these bytes, with no flag."""
    entry = zipfile.ZipInfo("#" * len(raw))
    entry.extra = extra
    return zipped((entry, PDF)).replace(b"#" * len(raw), raw)


def test_every_file_is_stored_under_its_hash_and_knows_its_container(tmp_path):
    inner = zipped(("list.pdf", PDF))
    litter = ["Thumbs.db", "a/.DS_Store", "__MACOSX/a/b.pdf", "a/~$list.docx", "a/"]
    outer = zipped(("a/inner.zip", inner), *((name, b"x") for name in litter))
    found = unpacked(tmp_path, {"bids/alfa.zip": outer, "bids/thumbs.db": b"x"})
    assert [(a.path, a.format, a.container, a.unread) for a in found.values()] == [
        ("bids/alfa.zip", "archive", "", ""),
        ("bids/alfa.zip/a/inner.zip", "archive", "bids/alfa.zip", ""),
        ("bids/alfa.zip/a/inner.zip/list.pdf", "pdf", "bids/alfa.zip/a/inner.zip", ""),
    ]
    assert {path.name: path.read_bytes() for path in (tmp_path / "store").iterdir()} == {
        hashlib.sha256(data).hexdigest(): data for data in (outer, inner, PDF)
    }


def test_czech_names_are_read_in_every_encoding(tmp_path):
    name = "Příloha č. 1 Krycí list.pdf"
    field = struct.pack("<BI", 1, zlib.crc32(b"PRILOH~1.PDF")) + name.encode()
    files = {
        "dos": named(name.encode("cp852")),
        "ansi": named(name.encode("cp1250")),
        "unflagged": named(name.encode()),
        "flagged": zipped((name, PDF)),
        "mac": named(unicodedata.normalize("NFD", name).encode()),
        "field": named(b"PRILOH~1.PDF", struct.pack("<HH", 0x7075, len(field)) + field),
    }
    assert set(unpacked(tmp_path, files)) == {*files, *(f"{key}/{name}" for key in files)}


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_names_are_unique_labels_and_never_paths(tmp_path):
    names = ["../../up.pdf", "/root.pdf", "a\\b.pdf", "a/b.pdf", "a/b.pdf", "new\nline.pdf"]
    files = {"z/up.pdf": PDF, "z": zipped(*((name, PDF) for name in names)), "z/root.pdf": PDF}
    assert list(unpacked(tmp_path, files)) == [
        "z/up.pdf",
        "z",
        "z/up (2).pdf",
        "z/root.pdf",
        "z/a/b.pdf",
        "z/a/b (2).pdf",
        "z/a/b (3).pdf",
        "z/new line.pdf",
        "z/root (2).pdf",
    ]
    assert not list(tmp_path.rglob("*.pdf"))


@pytest.mark.parametrize(
    ("data", "name", "expected"),
    [
        (PDF, "a.docx", "pdf"),
        (b"\r\n" + PDF, "a", "pdf"),
        (zipped(("xl/workbook.xml", "")), "a.zip", "workbook"),
        (zipped(("mimetype", "application/vnd.oasis.opendocument.spreadsheet")), "a", "workbook"),
        (zipped(("mimetype", "application/vnd.oasis.opendocument.text")), "a", "old_word"),
        (zipped(("mimetype", "application/vnd.etsi.asic-e+zip")), "a.asice", "archive"),
        (zipped(("word/document.xml", "")), "a.zip", "word"),
        (zipped(("[Content_Types].xml", ""), ("ppt/a.xml", "")), "a.pptx", "other"),
        (compound({"WordDocument": b"x"}), "a.xls", "old_word"),
        (compound({"EncryptedPackage": b"x"}), "a.xlsx", "workbook"),
        (b"{\\rtf1 a}", "a.doc", "old_word"),
        (b"\xff\xd8\xff\xe0", "a.pdf", "picture"),
        (b"a;b\n1;2", "a.CSV", "workbook"),
        ("Nabídka".encode("utf-16"), "a", "text"),
        (b"From: the buyer\nTo: all\n", "a.txt", "text"),
        (b"<?xml version='1.0'?><signature/>", "a.xml", "other"),
        (b"MZ\x90\x00\x03\x01\x02", "a.pdf", "other"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_content_tells_the_format(tmp_path, data, name, expected):
    assert format_of(saved(tmp_path, data), name) == expected


def test_what_cannot_be_opened_is_kept_with_the_reason(tmp_path):
    whole = zipped(("a.pdf", PDF), ("b.pdf", PDF))
    at = whole.index(b"PK\x01\x02")
    files = {
        "rar": b"Rar!\x1a\x07\x01\x00",
        "7z": b"7z\xbc\xaf\x27\x1c\x00",
        "cut": whole[:-30],
        "empty": b"",
        "locked": whole[: at + 8] + b"\x01" + whole[at + 9 :],
        "flipped": whole[:50] + bytes(8) + whole[58:],
    }
    found = unpacked(tmp_path, files)
    advice = "Unpack it yourself and add its files."
    assert {path: arrival.unread for path, arrival in found.items()} == {
        "rar": f"RAR archives are not opened. {advice}",
        "7z": f"7z archives are not opened. {advice}",
        "cut": "The file is damaged. Ask for a new copy.",
        "empty": "The file is empty.",
        "locked": f"The archive is protected by a password. {advice} Not unpacked: a.pdf.",
        "locked/b.pdf": "",
        "flipped": "The file is damaged. Ask for a new copy. Not unpacked: a.pdf.",
        "flipped/b.pdf": "",
    }
    assert {path.name for path in (tmp_path / "store").iterdir()} == {
        arrival.sha256 for arrival in found.values()
    }


def test_a_file_past_a_limit_fails_alone(tmp_path):
    files = {
        "deep": zipped(("1", zipped(("2", zipped(("3", PDF)))))),
        "many": zipped(*((str(number), PDF) for number in range(4))),
        "large": zipped(("zeros", bytes(2**20 + 1))),
        "good": zipped(("a.pdf", PDF)),
    }
    found = unpacked(tmp_path, files, Limits(depth=2, files=3, unpacked_megabytes=1))
    assert {path: arrival.unread for path, arrival in found.items() if arrival.unread} == {
        "deep/1/2": "Archives and e-mails are nested more than 2 deep.",
        "many": "The archive holds more than 3 files.",
        "large": "The file unpacks to more than 1 MB.",
    }
    assert found["good/a.pdf"].format == "pdf"
