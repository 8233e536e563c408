"""Kills the server and its workers while they write, twenty times for each kind of write.

DRILL_KILLS=3 scripts/test -s tests/drills/kill.py -k finalise
"""

import os
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.drills import steps
from tests.drills.steps import inside
from tests.factories import PASSWORD
from tests.installation import Session

KILLS = int(os.environ.get("DRILL_KILLS", "20"))
ENOUGH_TO_FIND_THE_COMMIT = 10


def importing(session, tender, items):
    preview = steps.preview_bid(session, tender, items, "12.50")
    return partial(session.submit, preview, steps.as_new_bid(f"Firm {tender}"))


def finalising(session, tender, items):
    return steps.finalising(session, tender)


def reading(session, tender, items):
    return steps.reading(session, tender, items, f"Fiktivní firma {tender} s.r.o.", "12.50")


def confirming(session, tender, items):
    reading(session, tender, items)()
    return steps.confirming(session, tender)


def state_of(installation, tender):
    """Without the suppliers' names, as each import adds a supplier of its own."""
    state = inside(installation, "state", tender)
    return state | {"bids": list(state["bids"].values())}


@pytest.mark.parametrize(
    ("prepare", "items", "is_job"),
    [
        pytest.param(importing, 2500, False, id="import"),
        pytest.param(importing, 3500, True, id="import-job"),
        pytest.param(reading, 1000, True, id="inbox-read-job"),
        pytest.param(confirming, 1000, False, id="inbox-confirm"),
        pytest.param(finalising, 500, False, id="finalise"),
        pytest.param(finalising, 1200, True, id="finalise-job"),
    ],
)
def test_a_killed_write_leaves_all_or_nothing(installation, prepare, items, is_job):
    installation.run("migrate")
    tenders = inside(installation, "new_tenders", *[(items, 1, ["officer"])] * (KILLS + 1))
    with installation.serve() as server:
        session = Session(server.url).sign_in("officer", PASSWORD)
        write = prepare(session, tenders[0], items)
        before = state_of(installation, tenders[0])
        started = time.monotonic()
        page = write()
        whole = time.monotonic() - started
    after = state_of(installation, tenders[0])
    assert after != before, page.text
    assert all(after["documents intact"])
    assert not is_job or inside(installation, "job_pages"), "it did not run as a job"

    # The kill comes later after a "before" and sooner after an "after", so it hunts the commit.
    delay, step, outcomes = whole / 2, whole / 2, []
    for tender in tenders[1:]:
        with ThreadPoolExecutor() as pool, installation.serve() as server:
            session.url = server.url
            if is_job:
                inside(installation, "await_jobs")
            writing = pool.submit(prepare(session, tender, items))
            time.sleep(delay)
        state = state_of(installation, tender)
        assert state in (before, after)
        assert writing.exception() or state == after, "an acknowledged write was lost"
        outcomes.append("before" if state == before else "after")
        if len(set(outcomes[-2:])) == 2:
            step = max(step / 2, whole / 16)
        delay = max(0, delay + (step if state == before else -step))

    print(f"\nThe write takes {whole:.1f} s. Kills that left each state: {dict(Counter(outcomes))}")
    if KILLS >= ENOUGH_TO_FIND_THE_COMMIT:
        assert set(outcomes) == {"before", "after"}, "the kills did not come near the commit"
    if is_job:
        again = jobs_run_again(installation, session, after)
        print(f"Jobs that were cut off and ran again: {again}")
        assert again or KILLS < ENOUGH_TO_FIND_THE_COMMIT, "no job was cut off"


def jobs_run_again(installation, session, after):
    """After a restart, the page of every job leads on to its result."""
    with installation.serve() as server:
        session.url = server.url
        for tender, address, _attempts in inside(installation, "job_pages"):
            page = session.after_job(session.get(address))
            assert page.ok and "/jobs/" not in page.url, page.text
            assert state_of(installation, tender) == after
    return sum(attempts > 1 for *_job, attempts in inside(installation, "job_pages"))
