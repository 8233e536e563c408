"""Twenty users edit, import, use the inbox and download for a minute. Meanwhile two of them
finalise a tender at once, and a backup is taken.

On PostgreSQL there are two servers, and each action goes to either.
"""

import random
import statistics
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from tests.drills import steps
from tests.drills.grid import send_price
from tests.drills.steps import inside
from tests.factories import PASSWORD
from tests.installation import Installation, Session

USERS, SECONDS, MOST_ACTIONS = 20, 60, 1000
BIDS, ITEMS, ITEMS_FOR_A_JOB = 10, 200, 3500
NAMES = [f"user{number}" for number in range(USERS)]
ACTIONS = {"edit": 8, "import_bid": 4, "view": 5, "workbook": 2, "report": 1}
"""How often a user does each. Release 0.1.0 can do them all."""
WITH_INBOX = ACTIONS | {"import_bid": 3, "use_inbox": 1}


class Patient(Session):
    """Tries again where the server says that it is busy. Any other refusal is an error."""

    def __init__(self, url):
        super().__init__(url)
        self.waits = []

    def request(self, method, path, **options):
        answer = super().request(method, path, **options)
        while answer.status_code == 409 and "Someone else is saving just now" in answer.text:
            self.waits.append(answer.elapsed.total_seconds())
            answer = self.send(answer.request, timeout=300)
        answer.raise_for_status()
        return answer


class User:
    """Edits a bid of the shared tender beside a colleague, and imports into another tender."""

    def __init__(self, number, urls, shared, own, released=False):
        self.number, self.urls, self.shared, self.own = number, urls, shared, own
        self.session = Patient(urls[number % len(urls)]).sign_in(NAMES[number], PASSWORD)
        self.grid = self.session.links(f"/tenders/{shared}/bids/", "/prices/$")[number % BIDS]
        self.prices, self.imports, self.released = [], {}, released
        self.seconds = defaultdict(list, busy=self.session.waits)

    def work(self, end, actions):
        chance = random.Random(self.number)
        for turn in range(MOST_ACTIONS):
            started = time.monotonic()
            if started > end:
                break
            self.session.url = chance.choice(self.urls)
            action = chance.choices(*zip(*actions.items(), strict=True))[0]
            if not turn:
                action = (
                    "use_inbox" if self.number == 1 and "use_inbox" in actions else "import_bid"
                )
            getattr(self, action)(f"{self.number + 1}{turn:03}.25")
            self.seconds[action].append(time.monotonic() - started)

    def edit(self, price):
        """From opening the grid to the list of bids that a save leads to."""
        page = self.session.get(self.grid)
        for _again in range(2 * USERS):
            page = send_price(self.session, page, f"i{self.number}", price, self.released)
            if "were saved" in page.text:
                self.prices.append(price)
                return
            assert self.released or "What is this change?" in page.text
            if "Someone else saved changes" in page.text:
                self.seconds["conflict"].append(page.elapsed.total_seconds())
        raise AssertionError("the price was not saved")

    def import_bid(self, price):
        preview = steps.preview_bid(self.session, self.own, items_of(self.number), price)
        page = self.session.submit(preview, steps.as_new_bid(f"Firm {price}"))
        assert "was imported" in page.text
        self.imports[f"Firm {price}, lot 1"] = price

    def use_inbox(self, price):
        name = f"Firm {price} s.r.o."
        steps.reading(self.session, self.own, items_of(self.number), name, price)()
        assert "was saved" in steps.confirming(self.session, self.own)().text
        self.imports[f"{name}, lot 1"] = price

    def view(self, _price):
        assert "Supplier b0" in self.session.get(f"/tenders/{self.shared}/evaluation/").text

    def workbook(self, _price):
        path = f"/tenders/{self.shared}/evaluation/comparison.xlsx"
        assert steps.download(self.session, path).startswith(b"PK")

    def report(self, _price):
        path = f"/tenders/{self.shared}/report/report.pdf"
        assert steps.download(self.session, path).startswith(b"%PDF-")


def items_of(number):
    return ITEMS if number else ITEMS_FOR_A_JOB


def finalise_at_once(users, tender):
    clicks = [steps.finalising(user.session, tender) for user in users]
    together = threading.Barrier(len(users), timeout=60)

    def press(click):
        together.wait()
        return click().text

    with ThreadPoolExecutor() as pool:
        return list(pool.map(press, clicks))


def new_tenders(installation):
    """The one that all edit, one to finalise, and each user's own."""
    installation.run("migrate")
    wanted = [(items_of(number), 0, [name]) for number, name in enumerate(NAMES)]
    return inside(installation, "new_tenders", *[(ITEMS, BIDS, NAMES)] * 2, *wanted)


@contextmanager
def office(installation, tenders, released=False):
    """The signed-in users, and a thread for each."""
    shared, _final, *own = tenders
    with ExitStack() as stack:
        count = 2 if installation.environment["DATABASE_URL"] else 1
        servers = [stack.enter_context(installation.serve()) for _ in range(count)]
        pool = stack.enter_context(ThreadPoolExecutor(USERS))
        urls = [server.url for server in servers]
        yield list(pool.map(lambda n: User(n, urls, shared, own[n], released), range(USERS))), pool
        assert not [server.log for server in servers if "ERROR" in server.log]


def test_twenty_users_at_once(installation, tmp_path):
    shared, final, *_own = tenders = new_tenders(installation)
    with office(installation, tenders) as (users, pool):
        clerks = [User(n, users[0].urls, shared, None) for n in range(2)]
        working = [pool.submit(user.work, time.monotonic() + SECONDS, WITH_INBOX) for user in users]
        answers = finalise_at_once(clerks, final)
        time.sleep(SECONDS / 3)
        before_backup = [(len(user.prices), set(user.imports)) for user in users]
        installation.run("backup", "backup.zip")
        for each in working:
            each.result()

    shared_state, final_state, *own_states = inside(installation, "states", *tenders)
    assert sum("is final and ready to sign" in answer for answer in answers) == 1
    assert final in [tender for tender, *_job in inside(installation, "job_pages")]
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
        assert all(was["documents intact"]) and len(was["documents intact"]) >= len(was["bids"])
        assert not state["inbox"]
    print_times(users)


def shared_price(state, user):
    return state["bids"][f"Supplier b{user.number % BIDS}, lot 1"]["prices"][f"i{user.number}"]


def times_of(users, action):
    return [each for user in users for each in user.seconds[action]]


def print_times(users):
    print()
    for action in sorted({action for user in users for action in user.seconds}):
        if seconds := times_of(users, action):
            times = f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s"
            print(f"{action:<11}{len(seconds):>5} times, {times}")
