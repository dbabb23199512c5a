"""A study's hazards, its risk matrix, and how their risk has moved."""

from functools import cached_property

from django.contrib.auth.models import User
from django.db import models
from django.urls import reverse
from django.utils import timezone

from decisions.methods.frequency import UNITS, Chain
from decisions.methods.matrix import SEVERITIES, Matrix
from elicitation.fields import DocumentField
from elicitation.models import InStudy, Study


class RiskMatrix(InStudy):
    """A study without one uses the example."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="risk_matrix")
    definition = DocumentField()

    def __str__(self) -> str:
        return f"The risk matrix of {self.study}"

    @cached_property
    def parsed(self) -> Matrix:
        return Matrix.parse(self.definition)


class Hazard(InStudy):
    class Status(models.TextChoices):
        OPEN = "open"
        CONTROLLED = "controlled"
        ACCEPTED = "accepted"
        CLOSED = "closed", "Closed: it no longer exists"

    study = models.ForeignKey(Study, models.CASCADE, related_name="hazards")
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True, max_length=5_000)
    owner = models.CharField(max_length=200, blank=True)
    severity = models.CharField(max_length=20, choices={name: name.capitalize() for name in SEVERITIES})
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    target = models.FloatField(null=True, blank=True, help_text="The highest frequency that you would accept.")
    target_unit = models.CharField("the target's unit", max_length=10, choices=UNITS, default="year")
    chain = DocumentField(help_text="Its `causes`, `conditions` and `exposure`.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("hazard", args=[self.pk])

    @cached_property
    def parsed(self) -> Chain:
        return Chain.parse(self.chain)


class Change(InStudy):
    """A hazard's frequency and risk, in the words shown, from the moment that either moved."""

    study_path = "hazard__study"

    hazard = models.ForeignKey(Hazard, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now, db_index=True)
    frequency = models.CharField(max_length=60)
    risk = models.CharField(max_length=20, blank=True)
    frequency_before = models.CharField(max_length=60, blank=True)
    risk_before = models.CharField(max_length=20, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.hazard}: {self.frequency}"


class Alert(models.Model):
    """A mail to one manager. It waits here until the mail server has taken it."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    text = models.TextField()
    claimed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.text
