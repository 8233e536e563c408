"""What earlier versions wrote still opens, with the same figures. See `make.py`."""

import json
from pathlib import Path

import pytest

from offers.evaluation.evaluate import evaluate
from offers.evaluation.tenderfile import read_tender
from tenderapp import __version__
from tests.drills.inside import figures
from tests.drills.steps import inside
from tests.factories import PASSWORD
from tests.installation import Session

VERSIONS = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
each_version = pytest.mark.parametrize("kept", VERSIONS, ids=lambda path: path.name)


def states_in(kept):
    return json.loads((kept / "states.json").read_text())


def test_this_version_has_kept_its_files():
    assert __version__ in [path.name for path in VERSIONS], "run python -m tests.kept.make"


@each_version
def test_a_kept_tender_file_gives_the_same_figures(kept):
    for number, state in enumerate(states_in(kept), 1):
        evaluation = evaluate(read_tender((kept / f"tender-{number}.json").read_bytes()))
        assert figures(evaluation) == state["bids"]


@each_version
def test_a_kept_backup_restores_into_an_empty_installation(kept, installation):
    """It was made on SQLite, so on PostgreSQL this also moves an office."""
    states = states_in(kept)
    installation.run("restore", kept / "backup.zip")
    restored = inside(installation, "states", *range(1, len(states) + 1))
    assert restored == [{"inbox": []} | state for state in states]
    with installation.serve() as server:
        officer = Session(server.url).sign_in("officer", PASSWORD)
        report = f"/tenders/{len(states)}/report/"
        assert officer.get(f"{report}report.pdf").content.startswith(b"%PDF-")
        reopened = officer.submit(officer.get(f"{report}reopen/"), {"reason": "To write again"})
        assert "open again" in reopened.text
