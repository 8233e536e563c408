"""Opens an Outlook .msg file, as [MS-OXMSG] describes it."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from olefile import OleFileIO

from offers.documents import emails
from offers.documents.containers import Contents, Member
from offers.documents.texts import html_text

_CLASS, _SUBJECT, _BODY, _HTML = 0x001A, 0x0037, 0x1000, 0x1013
_SENDER_NAME, _SENDER_ADDRESSES = 0x0C1A, (0x5D01, 0x0C1F)
_DELIVERED, _SUBMITTED = 0x0E06, 0x0039
_MESSAGE_CODE_PAGE, _INTERNET_CODE_PAGE = 0x3FFD, 0x3FDE
_DATA, _NAMES, _CONTENT_ID, _MIME_TYPE = 0x3701, (0x3707, 0x3704, 0x3001), 0x3712, 0x370E
_EMBEDDED = "__substg1.0_3701000D"


@contextmanager
def open_message(path: Path) -> Iterator[Contents]:
    with OleFileIO(str(path)) as file:
        yield _Message(file, []).contents()


class _Message:
    def __init__(self, file: OleFileIO, folder: list[str]) -> None:
        self.file, self.folder = file, folder
        table = self._stream("__properties_version1.0")[24 if folder else 32 :]
        self.numbers = {
            key: value
            for _type, key, _flags, value in struct.iter_unpack(
                "<HHIQ", table[: len(table) // 16 * 16]
            )
        }

    def contents(self) -> Contents:
        addresses = (self._text(key) for key in _SENDER_ADDRESSES)
        address = next((address for address in addresses if "@" in address), "")
        sender = emails.sender(self._text(_SENDER_NAME), address)
        ticks = self.numbers.get(_DELIVERED) or self.numbers.get(_SUBMITTED) or 0
        moment = None
        if 0 < ticks < 2**61:
            moment = datetime(1601, 1, 1, tzinfo=UTC) + timedelta(seconds=ticks // 10**7)
        return Contents(list(self._members()), moment, sender)

    def _members(self) -> Iterator[Member]:
        depth = len(self.folder)
        folders = sorted(
            entry[depth]
            for entry in self.file.listdir(streams=False, storages=True)
            if entry[:-1] == self.folder and entry[depth].startswith("__attach_")
        )
        if "SMIME" in self._text(_CLASS).upper() and len(folders) == 1:
            data = self._stream(folders[0], _name(_DATA, "0102"))
            yield from emails.open_email(
                emails.unwrapped(data) if data[:1] == b"\x30" else data
            ).members
            return
        html = self._stream(_name(_HTML, "0102"))
        text = self._text(_BODY) or html_text(emails.decoded_text(html, self._code_page()))
        yield from emails.body(text)
        for folder in folders:
            yield from self._attached(folder)

    def _attached(self, folder: str) -> Iterator[Member]:
        """A forwarded message is no file of its own, so its files stand in a folder."""
        name = next(filter(None, (self._text(key, folder) for key in _NAMES)), "")
        inner = [*self.folder, folder, _EMBEDDED]
        stream = [*self.folder, folder, _name(_DATA, "0102")]
        if self.file.exists([*inner, "__properties_version1.0"]):
            message = _Message(self.file, inner)
            name = (name or message._text(_SUBJECT) or "e-mail").replace("/", "-")
            mail = message.contents()
            for member in mail.members:
                sent = member if member.sender else mail
                yield replace(
                    member,
                    name=f"{name}/{member.name}",
                    received_at=sent.received_at,
                    sender=sent.sender,
                )
        elif self.file.exists(stream):
            size = self.file.get_size(stream)
            picture = self._text(_MIME_TYPE, folder).startswith("image/")
            if size > emails.LOGO_BYTES or not (picture and self._text(_CONTENT_ID, folder)):
                yield Member(name or "attachment", size, partial(self.file.openstream, stream))
        else:
            yield Member(name or "attachment", 0, emails.only_linked)

    def _stream(self, *names: str) -> bytes:
        path = [*self.folder, *names]
        return bytes(self.file.openstream(path).read()) if self.file.exists(path) else b""

    def _text(self, key: int, *folder: str) -> str:
        text = self._stream(*folder, _name(key, "001F")).decode("utf-16-le", "replace")
        narrow = self._stream(*folder, _name(key, "001E"))
        return (text or emails.decoded_text(narrow, self._code_page())).rstrip("\0")

    def _code_page(self) -> str:
        page = self.numbers.get(_MESSAGE_CODE_PAGE) or self.numbers.get(_INTERNET_CODE_PAGE) or 0
        return f"cp{page & 0xFFFF}"


def _name(key: int, kind: str) -> str:
    return f"__substg1.0_{key:04X}{kind}"
