from django.db import models


class Pulse(models.Model):
    """When a worker last answered the schedule's call on a queue."""

    queue = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.queue
