"""Reads back the text of a page that WeasyPrint wrote.

A general reader guesses at encodings and at the order of right-to-left text, and one character that
a font lacks can garble its whole page. WeasyPrint writes each glyph as its number in hexadecimal,
and gives each font a plain table of the text for each number.
"""

import re
from collections.abc import Iterator, Mapping
from string import ascii_lowercase, ascii_uppercase, digits

Glyphs = Mapping[bytes, str]
"""The text of each of a font's glyphs, by its number as it is written."""

_OPERATION = re.compile(rb"/(\w{1,40}) [\d.]{1,40} Tf|\[([-<>.+\da-f]*+)\] TJ")
_STRING = re.compile(rb"<([\da-f]*+)>")
_GLYPH = re.compile(rb"....")
_PAIR = re.compile(rb"<([\da-f]{4})> <((?:[\da-f]{4}){0,32}+)[\da-f]*+>")

# The table gives a glyph the text of the place where it was first drawn. If that was "ẑ", drawn as
# "z" and a mark, then no "z" in the report has any text. These are Source Sans Pro's own numbers.
_OWN_GLYPHS = {
    b"%04x" % number: character
    for first, characters in ((2, ascii_uppercase + ascii_lowercase), (0x43F, digits))
    for number, character in enumerate(characters, first)
} | {b"0475": ".", b"0476": ",", b"06d5": "−"}


def read_glyphs(table: bytes, font_name: str) -> Glyphs:
    """From a font's ToUnicode stream."""
    pairs = _PAIR.finditer(table.partition(b"endcodespacerange")[2])
    glyphs = {
        pair[1]: bytes.fromhex(pair[2].decode()).decode("utf-16-be", "replace") for pair in pairs
    }
    if font_name.partition("+")[2] in ("Report", "Report-Semi-Bold"):
        glyphs |= {key: own for key, own in _OWN_GLYPHS.items() if len(glyphs.get(key, own)) != 1}
    return glyphs


def drawn_text(drawing: bytes, fonts: Mapping[str, Glyphs]) -> Iterator[str]:
    """The text of each operation, in the order of drawing. That of choosing a font is blank."""
    glyphs: Glyphs = {}
    for operation in _OPERATION.finditer(drawing):
        if operation[1]:
            glyphs = fonts.get(f"/{operation[1].decode()}", {})
        numbers = _GLYPH.findall(b"".join(_STRING.findall(operation[2] or b"")))
        yield "".join([glyphs.get(number, "") for number in numbers])
