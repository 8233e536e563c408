"""A pytest plugin that marks slow tests, and skips those that need a missing program.

In CI no test may skip.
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


def missing(program):
    return f"{program} is missing; on Debian: sudo apt-get install {PACKAGES[program]}"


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
