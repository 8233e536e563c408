"""Installs the app into a new environment, and uses it in an empty folder."""

import json
import re
import subprocess
import sys
import venv

import pytest

from tests.factories import fire_brigade
from tests.installation import ROOT, Installation, Session


def wheel(folder):
    """Built from the source distribution, so that it is checked too."""
    subprocess.run([sys.executable, "-m", "build", "-n", "-o", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_app_works(tmp_path, source):
    venv.create(tmp_path / "venv", with_pip=True)
    programs = tmp_path / "venv" / "bin"
    install = [programs / "pip", "install", "-q", "-c", ROOT / "constraints.txt"]
    subprocess.run([*install, source(tmp_path / "dist")], check=True)
    office = Installation(tmp_path / "office", command=[programs / "tenderapp"])

    (office.folder / "tender.json").write_text(json.dumps(fire_brigade()))
    ranking = office.run("evaluate", "tender.json", "--pdf", "report.pdf", "--lang", "cs")
    assert re.search(r"Pořadí.*73\s441,91\sKč", ranking, re.DOTALL)
    office.run("verify", "report.pdf")
    assert not office.data.exists()

    with office.serve("--demo") as server:
        admin = Session(server.url).sign_in("admin", server.password)
        admin.headers["Accept-Language"] = "cs"
        tender = re.search(r'(/tenders/\d+/)">[^<]*kraje na 24 měsíců<', admin.get("/").text)[1]
        assert re.search(r"73\s441,91\sKč", admin.get(f"{tender}evaluation/").text)
        assert admin.get(f"{tender}report/report.pdf").content.startswith(b"%PDF-")
        for path in ("/", f"{tender}evaluation/", f"{tender}items/", "/tariffs/", "/admin/"):
            page = admin.get(path)
            assert page.ok, path
            for asset in re.findall(r'"(/static/[^"]+)"', page.text):
                assert admin.get(asset).ok, asset
        assert admin.get("/static/fonts/SourceSansPro-Regular.ttf").ok
        assert "Traceback" not in server.log
    office.run("backup", "backup.zip")
