"""Installs the oldest version of each dependency that pyproject.toml allows, and tests with them.

The environment is thrown away afterwards. Every other package is as in constraints.txt.
"""

import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

_ROOT = Path(__file__).resolve().parent.parent
_TOOLS = ["axe-playwright-python", "hypothesis", "pytest-django", "requests"]

_DEPENDENCIES = "tests/operation/test_dependencies.py"
_INTERNALS = "tests/reports/test_internals.py"
_JOBS = "tests/services/test_jobs.py"
_REPORT = "tests/reports/test_report.py"
_SERVE = "tests/operation/test_serve.py::test_a_first_and_a_second_start"
_VERIFICATION = "tests/reports/test_verification.py"
# The tests that use each library.
_ON_SQLITE = {
    "defusedxml": ["tests/registers/test_clients.py"],
    "django": ["tests/services/test_editing.py", "tests/admin/test_data_entry.py"],
    "django-axes": ["tests/operation/test_security.py"],
    "django-htmx": [_JOBS],
    "django-tables2": ["tests/views/test_users.py"],
    "django-tasks": [_JOBS],
    "django-tasks-db": [_JOBS],
    "duckdb": ["tests/tariffs/test_bill.py", "tests/tariffs/test_reading.py"],
    "filelock": [_JOBS, _SERVE],
    "font-source-sans-pro": [_VERIFICATION],
    "highspy": ["tests/evaluation/test_allocation.py"],
    "holidays": [f"{_REPORT}::test_the_objection_deadline_skips_weekends_and_holidays"],
    "httpx": ["tests/registers/test_clients.py"],
    "icalendar": ["tests/views/test_contracting.py"],
    "numpy": ["tests/documents/test_scans.py"],
    "olefile": ["tests/documents/test_emails.py"],
    "openpyxl": ["tests/views/test_marked_copy.py"],
    "pillow": ["tests/reports/test_letterhead.py", "tests/documents/test_scans.py"],
    "platformdirs": [f"{_DEPENDENCIES}::test_platformdirs_puts_the_data_folder_in_the_users_home"],
    "pydantic": ["tests/base/test_jsonfile.py", "tests/evaluation/test_documented.py"],
    "pydantic-core": ["tests/base/test_jsonfile.py", _VERIFICATION],
    "pydyf": [_INTERNALS],
    "pypdf": [
        _INTERNALS,
        _VERIFICATION,
        f"{_DEPENDENCIES}::test_pypdf_limits_the_packing_that_the_app_does_not_measure",
    ],
    "pypdfium2": ["tests/documents/test_pdf.py", "tests/documents/test_pictures.py"],
    "python-calamine": ["tests/sheets/test_reader.py"],
    "python-docx": [
        _INTERNALS,
        "tests/reports/test_letters.py",
        "tests/reports/test_letterhead.py",
    ],
    "python-stdnum": ["tests/views/test_bids.py"],
    "reportlab": ["tests/reports/test_annex.py"],
    "tzdata": ["tests/tariffs/test_reading.py", "tests/reports/test_letters.py"],
    "waitress": [_SERVE],
    "weasyprint": [_INTERNALS, _VERIFICATION],
    "whitenoise": [_SERVE],
    "xlrd": ["tests/sheets/test_files.py", "tests/sheets/test_reader.py"],
    "xlsxwriter": [_INTERNALS, "tests/sheets/test_form.py", "tests/reports/test_workbook.py"],
}
_ON_POSTGRESQL = {
    "django-environ": ["tests/services/test_editing.py"],
    "psycopg": ["tests/services/test_editing.py", _JOBS],
}


def _name(requirement: str) -> str:
    return re.split(r"[^\w-]", requirement)[0].lower().replace("_", "-")


def _oldest(requirement: str) -> str:
    found = re.fullmatch(r"([^<>=]+)>=([\d.]+)(,.*)?", requirement)
    if not found:
        sys.exit(f"pyproject.toml: {requirement} needs a lower bound, written as NAME>=VERSION.")
    return f"{found[1]}=={found[2]}"


def _install(folder: Path, pins: list[str]) -> Path:
    """Returns the new environment's Python."""
    pinned = {_name(pin) for pin in pins} | {"psycopg-binary"}
    lines = (_ROOT / "constraints.txt").read_text().splitlines()
    constraints = folder / "constraints.txt"
    constraints.write_text("\n".join(line for line in lines if _name(line) not in pinned))
    venv.create(folder, symlinks=True)
    python = folder / "bin" / "python"
    pip = [sys.executable, "-m", "pip", "--python", python, "--disable-pip-version-check"]
    install = [*pip, "install", "--quiet", "--no-compile", "-c", constraints]
    if subprocess.run([*install, *pins, *_TOOLS]).returncode:
        sys.exit("The lower bounds could not be installed.")
    return python


def _test(python: Path, tests: dict[str, list[str]], *wrapper: str) -> int:
    chosen = sorted({test for each in tests.values() for test in each})
    command = [*wrapper, python, "-m", "pytest", "-q", "-rfEs", "-m", "not browser", *chosen]
    # Without the system's time zones, Python reads those of tzdata.
    return subprocess.run(command, cwd=_ROOT, env=os.environ | {"PYTHONTZPATH": ""}).returncode


def _main() -> int:
    project = tomllib.loads((_ROOT / "pyproject.toml").read_text())["project"]
    required = project["dependencies"] + project["optional-dependencies"]["postgresql"]
    pins = [_oldest(requirement) for requirement in required]
    if unmatched := set(map(_name, pins)) ^ {*_ON_SQLITE, *_ON_POSTGRESQL}:
        sys.exit(f"{__file__} must list tests for each dependency: {', '.join(sorted(unmatched))}")
    print("Installing", *pins, flush=True)
    with TemporaryDirectory(prefix="tenderapp-lower-bounds-") as folder:
        python = _install(Path(folder), pins)
        return _test(python, _ON_SQLITE) or _test(python, _ON_POSTGRESQL, "scripts/with-postgresql")


if __name__ == "__main__":
    sys.exit(_main())
