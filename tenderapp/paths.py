"""Where the app's own files and the office's data are."""

import os
import secrets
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


def make_data_folder() -> None:
    DATA.mkdir(mode=0o700, parents=True, exist_ok=True)


def secret_key() -> str:
    """The installation's key, made on first use. Processes that start together get the same one."""
    path = DATA / "secret-key"
    if not (path.is_file() and path.stat().st_size):
        from filelock import FileLock

        with FileLock(DATA / "secret-key.lock"):
            path.touch(mode=0o600)
            if not path.stat().st_size:
                path.write_text(secrets.token_urlsafe(50))
    return path.read_text().strip()
