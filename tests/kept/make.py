"""Makes the backup and tender files that every later version must open.

    python -m tests.kept.make

Run it once for a release, and commit the folder that it names after the version. Never remake the
folder of a version that has been released: its point is that an older program wrote it.
"""

import json
import shutil
import tempfile
from pathlib import Path

from tenderapp import __version__
from tests.drills.steps import as_new_bid, inside, preview_bid
from tests.factories import PASSWORD
from tests.installation import Installation, Session


def main():
    kept = Path(__file__).parent / __version__
    with tempfile.TemporaryDirectory() as folder:
        office, made = Installation(Path(folder)), Path(folder) / "kept"
        made.mkdir()
        with office.serve("--demo") as server:
            tender = inside(office, "new_tender", 3, 2, ["officer"])
            officer = Session(server.url).sign_in("officer", PASSWORD)
            officer.submit(preview_bid(officer, tender, 3, "99.1250"), as_new_bid("Fictional firm"))
            officer.submit(officer.get(f"/tenders/{tender}/report/finalise/"))
            office.run("backup", made / "backup.zip")
        states = inside(office, "states", *range(1, tender + 1))
        assert states[-1]["locked"] and len(states[-1]["bids"]) == 3
        for number in range(1, tender + 1):
            text = office.run("dump_tender", f"id:{number}")
            (made / f"tender-{number}.json").write_text(text, encoding="utf-8")
        (made / "states.json").write_text(json.dumps(states) + "\n")
        shutil.rmtree(kept, ignore_errors=True)
        shutil.copytree(made, kept)
    print(kept)


if __name__ == "__main__":
    main()
