"""CSV in the encodings and with the separators that people save it in."""

import codecs
import csv
import io
import re

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets.cells import Allowance, Sheet

SAMPLE = 2**18
SEPARATORS = ",\t;|"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^\t;|,\r\n "])"[^"]*"')
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def detect_encoding(data: bytes) -> str:
    """The codec's name. The data may be just the start of a file."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) * 4 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        foreign = re.sub("[\x00-\x7f]", "", data[:SAMPLE].decode("utf-8", "replace"))
        if foreign.count("\ufffd") * 2 < len(foreign):
            return "utf-8"  # with a bad byte, which `decode` reports
        if re.search(
            rb"\xa3 ?[0-9]|\(\xa3\)", data
        ):  # a pound sign, which is Ł in Czech code pages
            return "cp1252"
        # The two Czech code pages differ in where they keep š, ť and ž.
        latin = re.search(b"[\xa9\xae\xb9\xbe]", data) and not re.search(b"[\x80-\x9f]", data)
        return (
            "iso-8859-2" if latin and re.search(b"[A-Za-z][\xae\xb9\xbe][a-zS]", data) else "cp1250"
        )
    return "utf-8"


def decode(data: bytes) -> str:
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if _BINARY.search(data[: error.end + SAMPLE].decode(encoding, "replace")):
            raise wrong_file_error() from None
        raise InputError(
            _("Line %(line)s has a character that cannot be read. Save the file as CSV UTF-8.")
            % {"line": data.count(b"\n", 0, error.start) + 1}
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _BINARY.search(text, 0, SAMPLE):
        raise wrong_file_error()
    return text


def wrong_file_error() -> InputError:
    return InputError(_("This is not a spreadsheet. Use an xlsx, xls, ods or CSV file."))


def detect_separator(text: str) -> str:
    """The separator that Excel's "sep=" line declares, or else the one that most lines have."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = _QUOTED.sub("", text[:SAMPLE]).splitlines()

    def score(mark: str) -> float:
        found = sum((0, 1, 1.5)[min(line.count(mark), 2)] for line in lines)
        # Commas also stand in sentences and numbers, so they must win clearly.
        return found * 0.6 if mark == "," else found

    return max(SEPARATORS, key=score)


def read(data: bytes, allowance: Allowance) -> list[Sheet]:
    text = decode(data)
    if text.lstrip().startswith(("<", '{"', "{\n", "{\r", "{\\rtf")):
        raise wrong_file_error()
    separator = detect_separator(text)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    allowance.spend(cells=text.count(separator))
    # The last line is a sentinel: an unclosed quote would swallow it with the rows before it.
    lines = csv.reader(
        io.StringIO(text + "\n\n", newline=""), delimiter=separator, skipinitialspace=True
    )
    rows: list[list[str]] = []
    try:
        for row in lines:
            if any(row):
                allowance.spend(rows=len(rows) + 1 - allowance.rows)
            elif len(rows) > 11 * allowance.limits.rows:
                allowance.spend(rows=len(rows))
            rows.append(row)
    except csv.Error:
        rows.append(["unclosed"])
    if rows[-1]:
        raise InputError(
            _("Row %(row)s opens a quotation mark and does not close it.") % {"row": len(rows)}
        )
    return [Sheet("", rows[: allowance.rows])]
