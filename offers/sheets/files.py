"""Opens a spreadsheet by its content, whatever its name says."""

import io
import shutil
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets import delimited, unixml
from offers.sheets.cells import MEGABYTE, Allowance, Limits, Sheet, password_error

LIMITS = Limits()

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 20_000


def is_workbook(data: bytes) -> bool:
    """Whether the data, or its start, is a workbook's container and not text."""
    return data.startswith((_ZIP, _COMPOUND))


def open_sheets(data: bytes, limits: Limits = LIMITS) -> list[Sheet]:
    """Every sheet of an xlsx, xls, ods, CSV or UNIXML file."""
    if len(data) > limits.megabytes * MEGABYTE:
        raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": limits.megabytes})
    if data.startswith(b"%PDF"):
        raise InputError(_("This is a PDF, not a spreadsheet. Use an xlsx, xls, ods or CSV file."))
    allowance = Allowance(limits)
    if is_workbook(data):
        sheets = _workbook(data, allowance)
    else:
        sheets = (unixml if unixml.is_unixml(data) else delimited).read(data, allowance)
    if not any(str(cell).strip() for sheet in sheets for row in sheet.rows for cell in row):
        raise InputError(_("The file is empty."))
    return sheets


def _workbook(data: bytes, allowance: Allowance) -> list[Sheet]:
    try:
        if data.startswith(_COMPOUND):
            from offers.sheets import xls

            return xls.read(data, allowance)
        return _zipped(data, allowance)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a parser fails in many ways, and Rust's panic is no Exception
        raise _damaged() from error


def _zipped(data: bytes, allowance: Allowance) -> list[Sheet]:
    from offers.sheets import ods, xlsx

    if data.count(b"PK\x01\x02") > _MAX_PARTS:
        raise _damaged()
    with ZipFile(io.BytesIO(data)) as archive:
        allowance.spend(size=sum(part.file_size for part in archive.infolist()))
        if any(part.flag_bits & 1 for part in archive.infolist()):
            raise password_error()
        _count_elements(archive, allowance)
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return xlsx.read(data, archive, allowance)
        if "xl\\workbook.xml" in names:
            with ZipFile(io.BytesIO(mended := _with_slashes(archive))) as other:
                return xlsx.read(mended, other, allowance)
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return ods.read(archive, allowance)
    raise delimited.wrong_file_error()


def _with_slashes(archive: ZipFile) -> bytes:
    """Some programs for Windows name an archive's parts with backslashes."""
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name, info in {i.filename.replace("\\", "/"): i for i in archive.infolist()}.items():
            with archive.open(info) as part, target.open(name, "w") as copy:
                shutil.copyfileobj(part, copy)
    return out.getvalue()


def _count_elements(archive: ZipFile, allowance: Allowance) -> None:
    """A parser's time goes by elements, and a few megabytes can pack a hundred million."""
    for info in archive.infolist():
        if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # others unpack with no bound
            raise _damaged()
        with archive.open(info) as part:
            while chunk := part.read(MEGABYTE):
                allowance.spend(elements=chunk.count(b"<") - chunk.count(b"</"))


def _damaged() -> InputError:
    return InputError(
        _("The file is damaged. Save it again from a spreadsheet program, or ask for a new copy.")
    )
