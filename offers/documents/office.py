"""Reads an old .doc, an RTF or an ODT by having LibreOffice save it as a DOCX."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from subprocess import DEVNULL

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.content import Page
from offers.documents.formats import COMPOUND, ZIP, start_of
from offers.documents.limits import Limits
from offers.documents.word import read_word

_ELSEWHERE = (
    Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice", "program"),
    Path("/Applications/LibreOffice.app/Contents/MacOS"),
)
_SETTINGS = [
    ("Office.Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Office.Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Office.Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Office.Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    ("Office.Writer/Content/Update", "Link", "0"),  # never
    ("Office.Common/Misc", "UseLocking", "false"),
]


def read_old_word(path: Path, limits: Limits) -> list[Page]:
    """Call it through `isolated`, which alone can end all of LibreOffice's processes."""
    program = shutil.which("soffice") or shutil.which(
        "soffice", path=os.pathsep.join(map(str, _ELSEWHERE))
    )
    if not program:
        raise InputError(
            _("To read DOC, RTF and ODT files, install LibreOffice, or add a copy saved as DOCX.")
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        shutil.copyfile(path, folder / "document")
        command = [
            program,
            f"-env:UserInstallation={_profile(folder).as_uri()}",
            *("--headless", "--norestore", f"--infilter={_filter(path)}"),
            *("--convert-to", "docx:MS Word 2007 XML", "--outdir", name, str(folder / "document")),
        ]
        subprocess.run(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, check=False)
        if not (converted := folder / "document.docx").exists():
            raise InputError(
                _("LibreOffice could not open the file. It may be damaged or have a password.")
            )
        return read_word(converted, limits)


def _filter(path: Path) -> str:
    """Named, so that LibreOffice does not try its hundred other formats on the file."""
    start = start_of(path, 8)
    if start.startswith(ZIP):
        return "writer8"
    return "MS Word 97" if start.startswith(COMPOUND) else "Rich Text Format"


def _profile(folder: Path) -> Path:
    items = "".join(
        f'<item oor:path="/org.openoffice.{group}"><prop oor:name="{key}" oor:op="fuse">'
        f"<value>{value}</value></prop></item>"
        for group, key, value in _SETTINGS
    )
    user = folder / "profile" / "user"
    user.mkdir(parents=True)
    (user / "registrymodifications.xcu").write_text(
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
    )
    return user.parent
