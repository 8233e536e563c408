"""Opens an e-mail in the Internet's format into its body and its attachments."""

import mimetypes
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from email import message_from_bytes, policy
from email.header import decode_header
from email.message import Message
from email.utils import collapse_rfc2231_value, parseaddr, parsedate_to_datetime
from typing import NoReturn

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents import signed
from offers.documents.containers import Contents, Member, held
from offers.documents.formats import is_signed
from offers.documents.texts import html_text
from offers.sheets.delimited import detect_encoding

BODY = "e-mail.txt"
# A picture in the body that is larger than this may be a pasted scan.
LOGO_BYTES = 50_000

_SIGNATURES = ("pkcs7-signature", "pgp-signature")


def open_email(data: bytes) -> Contents:
    message = _parsed(data)
    texts: list[str] = []
    files = list(_files(message, texts))
    name, address = parseaddr(_header(message, "from"))
    return Contents(
        [*body("\n".join(texts)), *files], _date(message), sender(_decoded(name), address)
    )


def body(text: str) -> list[Member]:
    return [held(BODY, text.encode("utf-8", "replace"), "text")] if text.strip() else []


def sender(name: str, address: str) -> str:
    return f"{name} <{address}>" if name and address and name != address else name or address


def _parsed(data: bytes) -> Message:
    """The newer policies raise on headers that mail programs do write."""
    return message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), policy=policy.compat32)


def _files(part: Message, texts: list[str]) -> Iterator[Member]:
    """Adds what belongs to the body to `texts`."""
    kind = part.get_content_type()
    if kind == "multipart/encrypted":
        raise _encrypted()
    if kind == "message/rfc822":
        yield _forwarded(part)
    elif part.is_multipart():
        versions: list[str] = []
        for inner in part.get_payload():
            assert isinstance(inner, Message)
            yield from _files(inner, versions)
        versions = [text for text in versions if text.strip()]
        texts += versions[:1] if kind == "multipart/alternative" else versions
    elif kind.endswith("pkcs7-mime") and _file_name(part).lower() in ("", "smime.p7m"):
        yield from _files(_parsed(unwrapped(_content(part))), texts)
    elif not kind.endswith(_SIGNATURES):
        yield from _leaf(part, texts)


def unwrapped(data: bytes) -> bytes:
    """The message inside an S/MIME envelope."""
    if not is_signed(data):
        raise _encrypted()
    return signed.content(data)


def _leaf(part: Message, texts: list[str]) -> Iterator[Member]:
    kind, name, data = part.get_content_type(), _file_name(part), _content(part)
    attached = part.get_content_disposition() == "attachment"
    if kind in ("text/plain", "text/html") and not (name or attached):
        text = decoded_text(data, part.get_content_charset())
        texts.append(html_text(text) if kind == "text/html" else text)
    elif (
        attached or not (kind.startswith("image/") and part["content-id"]) or len(data) > LOGO_BYTES
    ):
        yield held(name or "attachment" + (mimetypes.guess_extension(kind) or ""), data)


def _forwarded(part: Message) -> Member:
    inner = part.get_payload(0)
    assert isinstance(inner, Message)
    data = inner.as_bytes(policy=policy.compat32.clone(max_line_length=None, mangle_from_=False))
    if encoding := part["content-transfer-encoding"]:  # the parser leaves it encoded
        encoded = Message()
        encoded["content-transfer-encoding"] = encoding
        encoded.set_payload(data.decode("ascii", "surrogateescape"))
        data = _content(encoded).lstrip()
    subject = _decoded(_header(_parsed(data), "subject")).replace("/", "-")
    return held(_file_name(part) or f"{subject or 'e-mail'}.eml", data, "email")


def _content(part: Message) -> bytes:
    if encoding := _header(part, "content-transfer-encoding").strip():
        part.replace_header("content-transfer-encoding", encoding)  # a space would hide it
    data = part.get_payload(decode=True)
    return data if isinstance(data, bytes) else b""


def decoded_text(data: bytes, charset: str | None = None) -> str:
    with suppress(LookupError, ValueError):
        return data.decode(charset or "")
    return data.decode(detect_encoding(data), "replace")


def _header(message: Message, name: str) -> str:
    value = next((str(v) for key, v in message.raw_items() if key.lower() == name), "")
    return re.sub(r"\r?\n", "", decoded_text(value.encode("utf-8", "surrogateescape"), "utf-8"))


def _decoded(value: str) -> str:
    def words(match: re.Match[str]) -> str:
        with suppress(Exception):
            return "".join(decoded_text(data, charset) for data, charset in decode_header(match[0]))
        return match[0]

    word = r"=\?[^?\s]+\?[bBqQ]\?[^?]*\?="
    return re.sub(rf"{word}(?:\s*{word})*", words, value).strip()


def _file_name(part: Message) -> str:
    for header, key in (("content-disposition", "filename"), ("content-type", "name")):
        clean = Message()
        clean[header] = _header(part, header)
        if value := clean.get_param(key, header=header):
            return re.split(r"[/\\]", _decoded(collapse_rfc2231_value(value)))[-1]
    return ""


def _date(message: Message) -> datetime | None:
    """The last server's stamp goes before the date, which the sender's own clock gave."""
    for text in (_header(message, "received").rpartition(";")[2], _header(message, "date")):
        with suppress(ValueError, OverflowError):
            moment = parsedate_to_datetime(text.strip().replace(" -0000", " +0000"))
            if moment.tzinfo:
                return moment
    return None


def only_linked() -> NoReturn:
    raise InputError(
        _("An attachment is a link or an embedded object. Save it from your mail program.")
    )


def _encrypted() -> InputError:
    return InputError(
        _("The e-mail is encrypted. Open it in your mail program and add its attachments.")
    )
