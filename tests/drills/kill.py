"""Kills the server and its workers while they write, twenty times for each kind of write."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.drills.steps import as_new_bid, inside, preview_bid
from tests.factories import PASSWORD
from tests.installation import Session

KILLS = 20


def importing(session, tender, items):
    preview = preview_bid(session, tender, items, "12.50")
    return partial(session.submit, preview, as_new_bid(f"Firm {tender}"))


def finalising(session, tender, items):
    return partial(session.submit, session.get(f"/tenders/{tender}/report/finalise/"))


def state_of(installation, tender):
    """Without the suppliers' names, as each import adds a supplier of its own."""
    state = inside(installation, "state", tender)
    return state | {"bids": list(state["bids"].values())}


@pytest.mark.parametrize(
    ("prepare", "items", "is_job"),
    [(importing, 2500, False), (importing, 3500, True), (finalising, 500, False)],
    ids=["import", "job", "finalise"],
)
def test_a_killed_write_leaves_all_or_nothing(installation, prepare, items, is_job):
    installation.run("migrate")
    tenders = inside(installation, "new_tenders", *[(items, 1, ["officer"])] * (KILLS + 1))
    before = state_of(installation, tenders[0])
    with installation.serve() as server:
        session = Session(server.url).sign_in("officer", PASSWORD)
        write = prepare(session, tenders[0], items)
        started = time.monotonic()
        write()
        whole = time.monotonic() - started
    after = state_of(installation, tenders[0])
    assert after != before
    assert all(after["documents intact"])

    # The kill comes later after a "before" and sooner after an "after", so it hunts the commit.
    delay, step, outcomes = whole / 2, whole / 8, []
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
        delay = max(0, delay + (step if state == before else -step))

    print(f"\nThe write takes {whole:.1f} s. Kills that left each state: {dict(Counter(outcomes))}")
    assert set(outcomes) == {"before", "after"}, "the kills did not come near the commit"
    if is_job:
        with installation.serve():
            inside(installation, "await_jobs")
        queued = inside(installation, "tenders_with_jobs")
        assert len(queued) > 1 + outcomes.count("after"), "no job was cut off"
        assert all(state_of(installation, tender) == after for tender in queued)
