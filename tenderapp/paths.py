"""Where the app's own files and the office's data are."""

import os
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries templates, static files and fixtures inside the package; a checkout beside it.
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
DATA = Path(os.environ.get("TENDERAPP_DATA") or user_data_path("tenderapp", False)).resolve()


def font_folder() -> Path:
    spec = find_spec("font_source_sans_pro")
    assert spec and spec.origin
    return Path(spec.origin).parent / "files"
