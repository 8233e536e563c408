"""Twenty users edit, import and download for a minute, and a backup is taken meanwhile.

On PostgreSQL there are two servers, and each action goes to either.
"""

import random
import statistics
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from tests.drills.steps import as_new_bid, inside, preview_bid
from tests.factories import PASSWORD
from tests.installation import Installation, Session

USERS, SECONDS, MOST_ACTIONS = 20, 60, 300
BIDS, ITEMS, ITEMS_FOR_A_JOB = 10, 200, 3500
NAMES = [f"user{number}" for number in range(USERS)]


class User:
    """Edits a bid of the shared tender beside a colleague, and imports into another tender."""

    def __init__(self, number, urls, shared, own):
        self.number, self.urls, self.shared, self.own = number, urls, shared, own
        self.session = Session(urls[number % len(urls)]).sign_in(NAMES[number], PASSWORD)
        self.session.hooks["response"].append(lambda answer, **more: answer.raise_for_status())
        self.grid = self.session.links(f"/tenders/{shared}/bids/", "/prices/$")[number % BIDS]
        self.prices, self.imports, self.seconds = [], {}, defaultdict(list)

    def work(self, end):
        chance = random.Random(self.number)
        for turn in range(MOST_ACTIONS):
            started = time.monotonic()
            if started > end:
                break
            self.session.url = chance.choice(self.urls)
            actions = [self.edit, self.import_bid, self.view, self.workbook, self.report]
            action = chance.choices(actions, [8, 4, 5, 2, 1])[0] if turn else self.import_bid
            action(f"{self.number + 1}{turn:03}.25")
            self.seconds[action.__name__].append(time.monotonic() - started)

    def edit(self, price):
        typed = {f"c-prices-i{self.number}": price}
        page = self.session.submit(self.session.get(self.grid), typed)
        for _again in range(2 * USERS):
            if "Someone else saved changes" in page.text:
                self.seconds["conflict"].append(page.elapsed.total_seconds())
            if "What is this change?" in page.text:
                page = self.session.submit(page, {"change": "mend"})
        assert "were saved" in page.text
        self.prices.append(price)

    def import_bid(self, price):
        preview = preview_bid(self.session, self.own, items_of(self.number), price)
        assert "was imported" in self.session.submit(preview, as_new_bid(f"Firm {price}")).text
        self.imports[f"Firm {price}, lot 1"] = price

    def view(self, _price):
        assert "Supplier b0" in self.session.get(f"/tenders/{self.shared}/evaluation/").text

    def workbook(self, _price):
        answer = self.session.get(f"/tenders/{self.shared}/evaluation/comparison.xlsx")
        assert answer.content.startswith(b"PK")

    def report(self, _price):
        answer = self.session.get(f"/tenders/{self.shared}/report/report.pdf")
        assert answer.content.startswith(b"%PDF-")


def items_of(number):
    return ITEMS if number else ITEMS_FOR_A_JOB


def finalise_at_once(users, tender):
    pages = [user.session.get(f"/tenders/{tender}/report/finalise/") for user in users]
    together = threading.Barrier(len(users), timeout=60)

    def click(user, page):
        together.wait()
        return user.session.submit(page).text

    with ThreadPoolExecutor() as pool:
        return list(pool.map(click, users, pages))


def test_twenty_users_at_once(installation, tmp_path):
    installation.run("migrate")
    wanted = [(items_of(number), 0, [name]) for number, name in enumerate(NAMES)]
    tenders = inside(installation, "new_tenders", *[(ITEMS, BIDS, NAMES)] * 2, *wanted)
    shared, final, *own = tenders
    with ExitStack() as stack:
        count = 2 if installation.environment["DATABASE_URL"] else 1
        servers = [stack.enter_context(installation.serve()) for _ in range(count)]
        pool = stack.enter_context(ThreadPoolExecutor(USERS))
        urls = [server.url for server in servers]
        users = list(pool.map(lambda n: User(n, urls, shared, own[n]), range(USERS)))
        answers = finalise_at_once(users[:2], final)
        working = [pool.submit(user.work, time.monotonic() + SECONDS) for user in users]
        time.sleep(SECONDS / 2)
        before_backup = [(len(user.prices), set(user.imports)) for user in users]
        installation.run("backup", "backup.zip")
        for each in working:
            each.result()
        assert not [server.log for server in servers if "ERROR" in server.log]

    shared_state, final_state, *own_states = inside(installation, "states", *tenders)
    assert sum("is final and ready to sign" in answer for answer in answers) == 1
    assert (final_state["versions"], final_state["locked"]) == (1, True)
    recorded = inside(installation, "prices_in_history", shared)
    assert sorted(recorded) == sorted(price for user in users for price in user.prices)
    for user, state in zip(users, own_states, strict=True):
        if user.prices:
            assert shared_price(shared_state, user) == user.prices[-1]
        assert {name: list(bid["prices"].values()) for name, bid in state["bids"].items()} == {
            name: [price] * items_of(user.number) for name, price in user.imports.items()
        }

    copy = Installation(tmp_path / "restored")
    copy.run("restore", installation.folder / "backup.zip")
    shared_copy, final_copy, *own_copies = inside(copy, "states", *tenders)
    assert final_copy == final_state
    assert all(final_copy["documents intact"])
    for user, (edits, imports), was, state in zip(
        users, before_backup, own_copies, own_states, strict=True
    ):
        assert not edits or shared_price(shared_copy, user) in user.prices[edits - 1 :]
        assert imports <= was["bids"].keys()
        assert was["bids"] == {name: state["bids"][name] for name in was["bids"]}
        assert was["documents intact"] == [True] * len(was["bids"])
    print_times(users)


def shared_price(state, user):
    return state["bids"][f"Supplier b{user.number % BIDS}, lot 1"]["prices"][f"i{user.number}"]


def print_times(users):
    print()
    for action in sorted({action for user in users for action in user.seconds}):
        seconds = [each for user in users for each in user.seconds[action]]
        median, longest = statistics.median(seconds), max(seconds)
        print(
            f"{action:<11}{len(seconds):>5} times, median {median:.1f} s, longest {longest:.1f} s"
        )
