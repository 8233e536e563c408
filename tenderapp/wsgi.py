"""The entry point for WSGI servers."""

import os
import sys

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tenderapp.settings")
application = get_wsgi_application()

# A thread gives up the interpreter for every row that it fetches, and each busy thread may then
# keep it this long. At the default of 5 ms, a save would hold the database's lock for seconds.
sys.setswitchinterval(0.0005)
