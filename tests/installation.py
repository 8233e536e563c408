"""A real installation in a folder of its own: its commands, its server, and a user's session."""

import os
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import lxml.html
import pytest
import requests

ROOT = Path(__file__).resolve().parent.parent
CHECKOUT = (sys.executable, ROOT / "manage.py")


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, f"still waiting after {seconds} s"
        time.sleep(0.05)
    return result


@contextmanager
def new_database():
    """The address of an empty PostgreSQL database, or "" where the tests run on SQLite."""
    server = os.environ.get("TEST_DATABASE_URL")
    if not server:
        yield ""
        return
    import psycopg

    name = f"installation_{secrets.token_hex(6)}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server.rpartition('/')[0]}/{name}"
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    def __init__(self, folder, database="", command=CHECKOUT, **environment):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.command = folder, folder / "data", command
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("DJANGO_", "TENDERAPP_", "PYTHONPATH"))
        }
        self.environment = inherited | {
            "TENDERAPP_DATA": str(self.data),
            "DATABASE_URL": database,
            "LC_ALL": "C.UTF-8",
            **environment,
        }

    def attempt(self, *arguments):
        return subprocess.run(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode != 0, done.stdout
        assert "Traceback" not in done.stderr, done.stderr
        return done.stderr

    def python(self, code):
        """Run code in the installation, and return what it prints."""
        return self.run("shell", "--verbosity", "0", "--command", code)

    def serve(self, *arguments):
        return Server(self, arguments)


class Server:
    """`serve` on a free port of the loopback address."""

    def __init__(self, installation, arguments):
        self.log_file = installation.folder / f"serve-{secrets.token_hex(4)}.log"
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [*installation.command, "serve", "--port", "0", *arguments],
                cwd=installation.folder,
                env=installation.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            wait_for(lambda: "is running" in self.log or self.process.poll() is not None)
            assert self.process.poll() is None, self.log
            self.url = re.search(r"http://127\.0\.0\.1:\d+", self.log)[0]
            assert Session(self.url).get("/health/").ok
        except BaseException:
            self.kill()
            raise

    @property
    def log(self):
        return self.log_file.read_text()

    @property
    def password(self):
        return re.search(r"with the password (\S+)", self.log)[1]

    def kill(self):
        """End the server and its workers at once, as a power cut would."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()


class Session(requests.Session):
    """A browser without scripts, which keeps to one server."""

    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False
        self.headers["Accept-Language"] = "en"

    def request(self, method, path, **options):
        url = self.url + path.removeprefix(self.url)
        if method == "POST":
            options["headers"] = {"X-CSRFToken": self.cookies["csrftoken"], "Origin": self.url}
        return super().request(method, url, **{"timeout": 300} | options)

    def sign_in(self, username, password):
        self.get("/sign-in/")
        page = self.post("/sign-in/", {"username": username, "password": password})
        assert page.url == f"{self.url}/", f"not signed in: {page.status_code}"
        return self

    def submit(self, page, values=None, action="", **options):
        """Send the page's form, with these values typed in, and follow any job to its end."""
        assert page.ok, f"{page.status_code} {page.url}"
        forms = lxml.html.fromstring(page.text).xpath("//main//form[@method='post']")
        form = next(form for form in forms if (form.action or "").endswith(action))
        assert set(values or {}) <= set(form.inputs.keys()), "the form has no such field"
        data = dict(form.form_values()) | (values or {})
        return self.after_job(self.post(form.action or page.url, data, **options))

    def links(self, path, pattern):
        """The page's links that match, each once."""
        addresses = lxml.html.fromstring(self.get(path).text).xpath("//a/@href")
        return list(dict.fromkeys(each for each in addresses if re.search(pattern, each)))

    def after_job(self, page):
        """The page that a progress page leads on to."""
        end = time.monotonic() + 300
        while '<progress id="progress"' in page.text:
            assert time.monotonic() < end, "the job did not end"
            time.sleep(0.3)
            page = self.get(page.url)
        return page


@pytest.fixture
def installation(tmp_path):
    """An empty one, on the kind of database that the tests run on."""
    with new_database() as database:
        yield Installation(tmp_path / "office", database)
