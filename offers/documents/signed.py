"""Takes the content out of a CMS envelope (RFC 5652). The signature is not verified."""

from collections.abc import Iterator

_CONSTRUCTED = 0x20


def content(data: bytes) -> bytes:
    """Empty if the envelope holds only a signature."""
    at = 0
    # ContentInfo, its [0], SignedData, and in that the EncapsulatedContentInfo.
    for index in (1, 0, 2):
        at = _child(data, at, index)
    return b"".join(b"".join(_octets(data, part)) for part in list(_children(data, at))[1:])


def _head(data: bytes, at: int) -> tuple[int, int | None]:
    """Where the value starts and ends. One of indefinite length ends at two zero bytes."""
    length, start = data[at + 1], at + 2
    if length == 0x80:
        return start, None
    if length > 0x80:
        start += length - 0x80
        length = int.from_bytes(data[at + 2 : start])
    if start + length > len(data):
        raise ValueError("The envelope is cut short")
    return start, start + length


def _end(data: bytes, at: int) -> int:
    at, end = _head(data, at)
    if end is not None:
        return end
    while data[at]:
        at = _end(data, at)
    return at + 2


def _children(data: bytes, at: int) -> Iterator[int]:
    at, end = _head(data, at)
    while data[at] if end is None else at < end:
        yield at
        at = _end(data, at)


def _child(data: bytes, at: int, index: int) -> int:
    return list(_children(data, at))[index]


def _octets(data: bytes, at: int) -> Iterator[bytes]:
    if data[at] & _CONSTRUCTED:
        for child in _children(data, at):
            yield from _octets(data, child)
    else:
        yield data[slice(*_head(data, at))]
