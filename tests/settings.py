import os
import tempfile
from pathlib import Path

_data = tempfile.TemporaryDirectory(prefix="tenderapp-tests-")
os.environ["TENDERAPP_DATA"] = _data.name
# The tests never use the database or the address of an installation on the same machine.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ.pop("TENDERAPP_URL", None)
# Nor its registers, and neither does a process that they start.
for _register in ("ARES", "VAT_PAYERS", "CNB"):
    os.environ.pop(f"TENDERAPP_{_register}_URL", None)
for _name in [name for name in os.environ if name.startswith("TENDERAPP_OIDC_")]:
    del os.environ[_name]

from tenderapp.settings import *  # noqa: E402, F403
from tenderapp.settings import DATABASES  # noqa: E402

del os.environ["DATABASE_URL"]
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in production: the browser tests' server has threads and connections of its own.
    DATABASES["default"]["TEST"] = {"NAME": str(Path(_data.name) / "test.sqlite3")}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
TASKS = {"default": {"BACKEND": "django_tasks.backends.immediate.ImmediateBackend"}}
WHITENOISE_AUTOREFRESH = True
