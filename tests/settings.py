import os
import tempfile
from pathlib import Path

_data = tempfile.TemporaryDirectory(prefix="tenderapp-tests-")
os.environ["TENDERAPP_DATA"] = _data.name

from tenderapp.settings import *  # noqa: E402, F403

# A file, as in production: the browser tests' server has threads and connections of its own.
DATABASES["default"]["TEST"] = {"NAME": str(Path(_data.name) / "test.sqlite3")}  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
