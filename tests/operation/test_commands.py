import json
import stat

import pytest

from tests.factories import fire_brigade
from tests.installation import ROOT, Installation

pytestmark = pytest.mark.slow

# Nothing can be made below a file, so a command that opened this data folder would fail.
NO_DATA = {"TENDERAPP_DATA": str(ROOT / "manage.py" / "data"), "DATABASE_URL": "nonsense"}


def test_file_commands_need_no_data_folder_or_database(tmp_path):
    bare = Installation(tmp_path, **NO_DATA, PYTHONIOENCODING="ascii")
    (tmp_path / "t.json").write_text(json.dumps(fire_brigade()))
    (tmp_path / "s.csv").write_text("Název;MJ;Množství;Jednotková cena\nPapír;ks;4;99,90\n")
    (tmp_path / "c.csv").write_text(
        "start,caller,called,seconds\n2026-03-02 10:00,1,222333444,60\n"
    )
    tariff = {
        "format": "tenderapp-tariff/1",
        "directions": {"fixed": ["2"]},
        "rates": {"fixed": {"per_minute": "1.49"}},
    }
    (tmp_path / "r.json").write_text(json.dumps(tariff))
    assert "73441.91" in bare.run("evaluate", "t.json", "--json", "--pdf", "r.pdf", "--xlsx", "x")
    bare.run("verify", "r.pdf")
    assert "Papír" in bare.run("read_sheet", "s.csv")
    assert json.loads(bare.run("rate", "r.json", "c.csv", "--json"))["net"] == "1.49"
    assert "load_tender" in bare.run("--help")
    assert "data folder" in bare.refusal("migrate")


def test_an_empty_data_folder_is_set_up_and_private(installation):
    (installation.folder / "t.json").write_text(json.dumps(fire_brigade()))
    assert "no data to back up" in installation.refusal("backup", "b.zip")
    assert "id:1" in installation.run("load_tender", "t.json")
    key = (installation.data / "secret-key").read_text()
    installation.run("createsuperuser", "--noinput", "--username", "a", "--email", "a@example.org")
    assert len(key) >= 50
    assert (installation.data / "secret-key").read_text() == key
    for path in (installation.data, *installation.data.iterdir()):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_production_settings_pass_the_deployment_checks(tmp_path):
    production = Installation(tmp_path, TENDERAPP_URL="https://tenders.example.org")
    assert "no issues (0 silenced)" in production.run("check", "--deploy")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TENDERAPP_URL", "http://tenders.example.org"),
        ("TENDERAPP_URL", "https://example.org/tenders"),
        ("DATABASE_URL", "mysql://localhost/x"),
        ("DATABASE_URL", "postgres://localhost:port/x"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, name, value):
    assert name in Installation(tmp_path, **{name: value}).refusal("check")


def test_a_damaged_database_is_a_message(tmp_path):
    broken = Installation(tmp_path)
    broken.data.mkdir()
    (broken.data / "tenderapp.sqlite3").write_bytes(b"not a database" * 100)
    assert "database cannot be used" in broken.refusal("dump_tender", "x")
