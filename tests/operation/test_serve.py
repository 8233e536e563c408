import os
import signal
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.installation import Installation, Session, wait_for

pytestmark = pytest.mark.slow

COUNT = "print(Tender.objects.count(), User.objects.count())"
START_JOB = """
from offers.services import jobs
from tests.operation.jobs import die_on_first_attempt as work
tender = Tender.objects.first()
Tender.objects.filter(pk=tender.pk).update(title="Title")
job = jobs.start(work, tender=tender, user=User.objects.get(), title="Job", back="/")
print(job.get_absolute_url())
"""


def children(server):
    pid = server.process.pid
    return set(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


def has_ended(pid):
    """An orphan may stay a zombie, where the first process of a container collects none."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def test_a_first_and_a_second_start(installation):
    with installation.serve("--demo") as first:
        admin = Session(first.url).sign_in("admin", first.password)
        assert "Hasičský" in admin.get("/").text
        assert admin.get("/static/css/app.css").ok
        assert "Stop the server" in installation.refusal("restore", "b.zip", "--overwrite")
        threads = list(Path(f"/proc/{first.process.pid}/task").iterdir())
        assert len(threads) == 1, "a process with threads cannot fork safely"
        running = children(first)
        assert len(running) == min(len(os.sched_getaffinity(0)), 8) + 2
        first.process.send_signal(signal.SIGTERM)
        assert first.process.wait(30) == 0
        assert all(map(has_ended, running))
        assert "Traceback" not in first.log
    counts, job = installation.python(COUNT + START_JOB).splitlines()

    with installation.serve("--demo", "--processes", "3") as second:
        assert "password" not in second.log
        assert installation.python(COUNT).strip() == counts
        admin.url = second.url
        page = admin.after_job(admin.get(job)).text
        assert "Survived" in page
        assert "Title!" in page
        assert "Title!!" not in page
        killed = wait_for(lambda: len(found := children(second)) == 5 and found)
        for pid in killed:
            os.kill(pid, signal.SIGKILL)
        running = wait_for(lambda: len(found := children(second) - killed) == 5 and found)
        wait_for(lambda: Session(second.url).get("/health/").ok)
        second.process.kill()
        wait_for(lambda: all(map(has_ended, running)))


def test_an_address_that_cannot_be_used_is_a_message(tmp_path):
    installation = Installation(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        assert f"Port {port} is in use" in installation.refusal("serve", "--port", port)
    assert "cannot listen" in installation.refusal("serve", "--port", "70000")


def test_an_older_sqlite_database_is_copied_before_its_upgrade(tmp_path):
    installation = Installation(tmp_path)
    installation.run("migrate", "auth")
    assert "tenderapp migrate" in installation.refusal("dump_tender", "x")
    # A shell starts its background jobs deaf to Ctrl+C, and the server would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with installation.serve() as server:
        (copy,) = (installation.data / "copies").iterdir()
        assert str(copy) in server.log
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(30) == 0
        assert "Traceback" not in server.log
    with closing(sqlite3.connect(copy)) as database:
        apps = {app for (app,) in database.execute("SELECT app FROM django_migrations")}
    assert apps == {"auth", "contenttypes"}

    with closing(sqlite3.connect(installation.data / "tenderapp.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (NULL, 'offers', '9999', '2030-01-01')"
        )
    assert "newer version" in installation.refusal("serve", "--port", "0")
