"""The database's settings: SQLite in the data folder, unless DATABASE_URL names another."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

SQLITE = "django.db.backends.sqlite3"
POSTGRESQL = "django.db.backends.postgresql"


def database(url: str | None, folder: Path) -> dict[str, Any]:
    config = _parse(url) if url else {"ENGINE": SQLITE, "NAME": folder / "tenderapp.sqlite3"}
    if config["ENGINE"] == SQLITE:
        # A writer takes the lock at once and others queue for it; readers never wait.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    else:
        options = {"connect_timeout": 10}
    return config | {
        "OPTIONS": options | config.get("OPTIONS", {}),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }


def _parse(url: str) -> dict[str, Any]:
    import environ

    try:
        config: dict[str, Any] = environ.Env.db_url_config(url)
    except ValueError:
        config = {}
    if config.get("ENGINE") not in (SQLITE, POSTGRESQL) or not config.get("NAME"):
        raise SystemExit("DATABASE_URL must look like postgres://user:password@host:5432/name.")
    if config["ENGINE"] == POSTGRESQL and not find_spec("psycopg"):
        raise SystemExit("PostgreSQL needs its driver: pip install 'psycopg[binary]'")
    return config
