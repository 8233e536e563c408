"""A pytest plugin that marks slow tests, and skips those that need a missing program.

In CI no test may skip. With --database-tests, only those run whose result the database can change.
"""

import os
import shutil

import pytest

from offers.documents import tesseract

PACKAGES = {
    "chromium": "chromium",
    "soffice": "libreoffice-calc libreoffice-writer",
    "nginx": "nginx",
    "tesseract": "tesseract-ocr-ces",
    "openssl": "openssl",
    **dict.fromkeys(["pdfdetach", "pdffonts", "pdfinfo", "pdftoppm", "pdftotext"], "poppler-utils"),
}
SLOW_FIXTURES = {"chromium", "installation", "walk"}
DATABASE_FIXTURES = {"django_db_setup", "installation", "live_server"}


def missing(program):
    return f"{program} is missing; on Debian: sudo apt-get install {PACKAGES[program]}"


def pytest_addoption(parser):
    parser.addoption(
        "--database-tests", action="store_true", help="leave out the tests that use no database"
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-tests"):
        config.hook.pytest_deselected(items=[item for item in items if not uses_database(item)])
        items[:] = filter(uses_database, items)


def uses_database(item):
    if item.get_closest_marker("looks"):
        return False
    marked = item.get_closest_marker("django_db")
    return bool(marked or DATABASE_FIXTURES.intersection(item.fixturenames))


def pytest_itemcollected(item):
    if SLOW_FIXTURES.intersection(item.fixturenames) or any(
        map(item.get_closest_marker, ["office", "ocr"])
    ):
        item.add_marker("slow")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    browser = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if "chromium" in item.fixturenames and not browser:
        pytest.skip(missing("chromium"))
    if item.get_closest_marker("office") and not shutil.which("soffice"):
        pytest.skip(missing("soffice"))
    if item.get_closest_marker("ocr") and not tesseract.program():
        pytest.skip(missing("tesseract"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    error = call.excinfo.value if call.excinfo else None
    if isinstance(error, FileNotFoundError) and error.filename in PACKAGES:
        report.outcome, report.longrepr = "skipped", (str(item.path), 0, missing(error.filename))
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
