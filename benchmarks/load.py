"""Runs the load drill's users against release 0.1.0 and then against this checkout.

python -m benchmarks.load [--seconds 60]
"""

import argparse
import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.drills import load
from tests.installation import ROOT, Installation, new_database

RELEASE = "d835eaa"
MOST = 0.2


def median_edit(code, folder, seconds):
    for package in ("offers", "tenderapp"):  # as pip does when it installs them
        compileall.compile_dir(code / package, quiet=1)
    with new_database() as database:
        installation = Installation(folder, database, (sys.executable, code / "manage.py"))
        tenders = load.new_tenders(installation)
        with load.office(installation, tenders, released=code != ROOT) as (users, pool):
            end = time.monotonic() + seconds
            list(pool.map(lambda user: user.work(end, load.ACTIONS), users))
    load.print_times(users)
    return statistics.median(load.times_of(users, "edit"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=int, default=load.SECONDS)
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (released := folder / "released").mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=released, check=True)
        print("Release 0.1.0", end="")
        before = median_edit(released, folder / "before", seconds)
        print("\nThis checkout", end="")
        ratio = median_edit(ROOT, folder / "now", seconds) / before
    print(f"\nmedian edit / release's {ratio:.2f}  at most {MOST} ", end="")
    print("met" if ratio <= MOST else "MISSED")
    return int(ratio > MOST)


if __name__ == "__main__":
    sys.exit(main())
