"""The web app's settings. An installation changes them through environment variables only."""

import os
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from tenderapp import oidc, paths, settings_base
from tenderapp.databases import database
from tenderapp.settings_base import *  # noqa: F403

DATA_DIR = paths.DATA
DOCUMENTS_DIR = DATA_DIR / "documents"
try:
    paths.make_data_folder()
    SECRET_KEY = paths.secret_key()
except OSError as error:
    raise SystemExit(f"The data folder {DATA_DIR} cannot be used: {error.strerror}") from None

DATABASES = {"default": database(os.environ.get("DATABASE_URL"), DATA_DIR)}
# How long a request waits for another's write. Jobs and commands wait longer: see `database`.
LOCK_WAIT_SECONDS = 3.0
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache",
    }
}
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

INSTALLED_APPS = [
    "offers",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_tables2",
    "django_tasks",
    "django_tasks_db",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "tenderapp.security.content_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "offers.views.errors.RefusalMiddleware",
    "offers.views.unsaved.UnsavedMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "tenderapp.urls"
WSGI_APPLICATION = "tenderapp.wsgi.application"
WHITENOISE_USE_FINDERS = True

TEMPLATES = [
    {
        **settings_base.TEMPLATES[0],
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            **settings_base.TEMPLATES[0]["OPTIONS"],
            "builtins": [
                *settings_base.TEMPLATES[0]["OPTIONS"]["builtins"],
                "offers.templatetags.conflicts",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
MESSAGE_STORAGE = "tenderapp.messages.Storage"
FORM_RENDERER = "offers.forms.base.Renderer"
DJANGO_TABLES2_TEMPLATE = "_table.html"
OCID_PREFIX = os.environ.get("TENDERAPP_OCID_PREFIX", "ocds-000000")
# No defaults: a server that was not given a register's address cannot reach it.
ARES_URL = os.environ.get("TENDERAPP_ARES_URL", "")
VAT_PAYERS_URL = os.environ.get("TENDERAPP_VAT_PAYERS_URL", "")
CNB_URL = os.environ.get("TENDERAPP_CNB_URL", "")

# A grid of 2,000 rows posts several fields for each.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 30_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FILES = 100
MAX_REQUEST_MEGABYTES = 2048
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "offers.views.unsaved.UploadHandler",
]

AUTH_USER_MODEL = "offers.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "tenders"
LOGOUT_REDIRECT_URL = "login"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
OIDC_PROVIDER = oidc.provider(os.environ)
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
SESSION_COOKIE_AGE = 12 * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

# By name and address together: an office shares one address, and a name alone could be
# locked by anyone.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_SENSITIVE_PARAMETERS: list[str] = []
AXES_VERBOSE = False

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
PUBLIC_URL = os.environ.get("TENDERAPP_URL", "").rstrip("/")
PROXY_ADDRESS = os.environ.get("TENDERAPP_PROXY", "127.0.0.1")
if PUBLIC_URL:
    _url = urlsplit(PUBLIC_URL)
    if _url.scheme != "https" or not _url.hostname or _url.path:
        raise SystemExit("TENDERAPP_URL must look like https://tenders.example.org, with no path.")
    ALLOWED_HOSTS.append(_url.hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _url.netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "offers": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}
