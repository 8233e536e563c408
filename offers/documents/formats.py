"""Tells a file's format by its content. The name decides only between kinds of plain text."""

import re
from pathlib import Path
from zipfile import ZipFile

from offers.documents.arrivals import Format
from offers.sheets import delimited, unixml

ZIP = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08", b"PK00PK")
COMPOUND = b"\xd0\xcf\x11\xe0"
OTHER_ARCHIVES = {
    b"Rar!\x1a\x07": "RAR",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"\x1f\x8b\x08": "gzip",
    b"\xfd7zXZ\x00": "xz",
}

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0[*+]|BM.{4}\0{4}|RIFF.{4}WEBP", re.DOTALL
)
_SIGNED = re.compile(rb"\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02", re.DOTALL)
_HEADERS = re.compile(rb"(?:\xef\xbb\xbf)?(?:From .*\n)?((?:[!-9;-~]+:.*\n(?:[ \t].*\n)*)+)")
_ONLY_IN_MAIL = {b"mime-version", b"message-id", b"received", b"return-path", b"content-type"}
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_HTML = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|body|meta)\b", re.I)


def start_of(path: Path, size: int = 2**16) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def format_of(path: Path, name: str = "") -> Format:
    start = start_of(path)
    suffix = name.lower().rpartition(".")[2]
    if start.startswith(ZIP):
        return _zipped(path, suffix)
    if start.startswith(COMPOUND):
        return _compound(path, suffix)
    if start.startswith(tuple(OTHER_ARCHIVES)):
        return "archive"
    if is_signed(start):
        return "other" if suffix == "p7s" else "archive"
    if _PICTURE.match(start):
        return "picture"
    if start.startswith(b"{\\rtf"):
        return "old_word"
    if _is_email(start):
        return "email"
    if re.search(rb"%PDF-\d", start[:1024]):
        return "pdf"
    return _plain(start, suffix)


def is_signed(start: bytes) -> bool:
    """Whether it is a CMS envelope, such as a .p7m or a data box's .zfo."""
    return bool(_SIGNED.match(start))


def is_html(text: str) -> bool:
    return bool(_HTML.match(text))


def _is_email(start: bytes) -> bool:
    headers = _HEADERS.match(start)
    names = set(re.findall(rb"(?m)^([!-9;-~]+):", headers[1].lower())) if headers else set()
    return b"from" in names and bool(names & _ONLY_IN_MAIL or {b"date", b"subject"} <= names)


def _plain(start: bytes, suffix: str) -> Format:
    text = start.decode(delimited.detect_encoding(start), "replace")
    if not text.strip() or _BINARY.search(text):
        return "other"
    if suffix in ("csv", "tsv") or unixml.is_unixml(start):
        return "workbook"
    return "other" if text.lstrip().startswith("<?xml") and not is_html(text) else "text"


def _by_suffix(suffix: str, otherwise: Format) -> Format:
    """For a damaged or encrypted file, so that its own reader says what is wrong."""
    if suffix in ("xlsx", "xlsm", "xls", "ods"):
        return "workbook"
    return "word" if suffix in ("docx", "docm", "doc", "odt") else otherwise


def _zipped(path: Path, suffix: str) -> Format:
    try:
        with ZipFile(path) as archive:
            names = {name.replace("\\", "/").lower() for name in archive.namelist()}
            kind = b""
            if "mimetype" in names:
                with archive.open("mimetype") as part:
                    kind = part.read(100)
    except MemoryError:
        raise
    except Exception:  # zipfile fails in many ways
        return _by_suffix(suffix, "archive")
    if "xl/workbook.xml" in names or b"opendocument.spreadsheet" in kind:
        return "workbook"
    if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
        return "word"
    if b"opendocument.text" in kind:
        return "old_word"
    return "other" if "[content_types].xml" in names or b"opendocument" in kind else "archive"


def _compound(path: Path, suffix: str) -> Format:
    import olefile

    try:
        with olefile.OleFileIO(str(path)) as file:
            if file.exists("__properties_version1.0"):
                return "email"
            if file.exists("WordDocument"):
                return "old_word"
            if file.exists("Workbook") or file.exists("Book"):
                return "workbook"
    except MemoryError:
        raise
    except Exception:  # and so does olefile
        return _by_suffix(suffix, "email" if suffix == "msg" else "other")
    return _by_suffix(suffix, "other")
