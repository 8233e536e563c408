"""The Django project: settings, URLs, WSGI and the `tenderapp` command."""

__version__ = "0.1.0"
