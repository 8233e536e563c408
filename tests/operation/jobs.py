"""Work for a real worker to run."""

import os
import signal

from offers.services import jobs
from offers.services.editing import editing


def die_on_first_attempt(job):
    with editing(job.tender, job.user) as writer:
        writer.change(writer.tender, title=f"{writer.tender.title}!")
        if not job.attempts:
            os.kill(os.getpid(), signal.SIGKILL)
        jobs.finish(job, "Survived")
