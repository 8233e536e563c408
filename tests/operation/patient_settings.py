"""An installation whose saves wait for the lock for as long as a test holds it."""

from tenderapp.settings import *  # noqa: F403
from tenderapp.settings import DATABASES

if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"]["timeout"] = 600
else:
    DATABASES["default"]["OPTIONS"]["options"] = "-c lock_timeout=0"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
