"""pyproject.toml declares every imported library, in versions that do what the app needs."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfWriter
from pypdf.generic import NameObject

from offers.base.errors import InputError
from offers.reports.pdf_reading import read_pdf
from tests.installation import ROOT, Installation

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
OWN = {"benchmarks", "offers", "tenderapp", "tests"}


def name_of(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def imported(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folders", "extras"),
    [(["offers", "tenderapp"], []), (["benchmarks", "scripts", "tests"], ["dev", "postgresql"])],
    ids=["app", "tools"],
)
def test_every_imported_library_is_declared(folders, extras):
    optional = [each for extra in extras for each in PROJECT["optional-dependencies"][extra]]
    declared = set(map(name_of, PROJECT["dependencies"] + optional))
    libraries = set(imported(folders)) - OWN - sys.stdlib_module_names
    providers = packages_distributions()
    assert "django" in libraries
    covered = {name for name in providers if declared & set(map(name_of, providers[name]))}
    assert libraries - covered == set()


def test_pypdf_limits_the_packing_that_the_app_does_not_measure():
    writer, content = PdfWriter(), BytesIO()
    # Each pair of bytes unpacks to 128, which makes 102 MB.
    writer.add_attachment("large", b"\x81\x00" * 800_000 + b"\x80")
    file = writer.root_object["/Names"]["/EmbeddedFiles"]["/Names"][1].get_object()
    file["/EF"]["/F"][NameObject("/Filter")] = NameObject("/RunLengthDecode")
    writer.write(content)
    with pytest.raises(InputError):
        read_pdf(content.getvalue())


def test_platformdirs_puts_the_data_folder_in_the_users_home(tmp_path):
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": "", "TENDERAPP_DATA": ""}
    python = Installation(tmp_path, command=[sys.executable], PYTHONPATH=str(ROOT), **home)
    folder = Path(python.run("-c", "from tenderapp.paths import DATA; print(DATA)").strip())
    assert folder.is_relative_to(tmp_path.resolve())
    assert folder.name == "tenderapp"
