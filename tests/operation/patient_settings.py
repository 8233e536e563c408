"""An installation whose saves wait for the lock for as long as a test holds it."""

from tenderapp.settings import *  # noqa: F403

LOCK_WAIT_SECONDS = 600.0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
