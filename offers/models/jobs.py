"""Long work that runs outside a request."""

from django.db import models
from django.urls import reverse

from offers.models.people import User
from offers.models.tenders import Tender


class Job(models.Model):
    """A function to run for one user on one tender, and how it ended. It is kept for a week."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    tender = models.ForeignKey(Tender, models.CASCADE, related_name="jobs")
    user = models.ForeignKey(User, models.CASCADE, related_name="jobs")
    title = models.TextField()
    work = models.TextField()
    """The function's dotted name."""
    arguments = models.JSONField(default=dict)
    language = models.CharField(max_length=10)
    back = models.TextField()
    """The page to return to after a failure."""
    then = models.TextField()
    """The page that shows the result."""
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True)
    """What was done, or why it failed."""
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.tender_id, self.pk])

    @property
    def ended(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)
