"""Opens a ZIP, and reads its names in whichever encoding they were written."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZipFile, ZipInfo

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.containers import Contents, Member

_ENCRYPTED = 0x1
_UTF8 = 0x800
_UNICODE_PATH = 0x7075
_CZECH = frozenset("áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽäľôĺŕöü")


@contextmanager
def open_zip(path: Path) -> Iterator[Contents]:
    with ZipFile(path) as archive:
        entries = archive.infolist()
        code_page = _code_page(b"".join(_raw(e) for e in entries if not e.flag_bits & _UTF8))
        named = [(_name(entry, code_page), entry) for entry in entries]
        yield Contents(
            [
                Member(name, entry.file_size, partial(_open, archive, entry))
                for name, entry in named
                if not name.endswith(("/", "\\"))
            ]
        )


def _open(archive: ZipFile, entry: ZipInfo) -> IO[bytes]:
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(
            _("The archive is protected by a password. Unpack it yourself and add its files.")
        )
    try:
        return archive.open(entry)
    except NotImplementedError:
        raise InputError(
            _("The archive is packed by a rare method. Unpack it yourself and add its files.")
        ) from None


def _raw(entry: ZipInfo) -> bytes:
    return entry.orig_filename.encode("cp437")


def _code_page(names: bytes) -> str:
    """Windows packs with its DOS code page, and a few programs with the ANSI one."""
    return max(
        ("cp852", "cp1250"),
        key=lambda page: sum(c in _CZECH for c in names.decode(page, "replace")),
    )


def _name(entry: ZipInfo, code_page: str) -> str:
    if entry.flag_bits & _UTF8:
        return entry.orig_filename
    raw, extra = _raw(entry), entry.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        if kind == _UNICODE_PATH and extra[4:9] == struct.pack("<BI", 1, zlib.crc32(raw)):
            return extra[9 : 4 + size].decode("utf-8", "replace")
        extra = extra[4 + size :]
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    return raw.decode(code_page, "replace")
