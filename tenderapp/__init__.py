"""The Django project: settings, URLs, WSGI and the `tenderapp` command."""
