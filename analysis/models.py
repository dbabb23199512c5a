"""Analyses, and the runs that hold their results."""

from functools import cached_property
from typing import Any

from django.contrib.auth.models import User
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from analysis.kinds import kind_named
from analysis.kinds.base import Kind
from elicitation.fields import DocumentField
from elicitation.models import InStudy, Questionnaire, Study


class Analysis(InStudy):
    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=200)
    note = models.TextField(blank=True, max_length=5_000, help_text="Shown with the model and its results.")
    model = DocumentField()
    version = models.PositiveIntegerField(default=1, help_text="Rises with each change to the model.")
    budget = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0)], help_text="For its measures.")
    revision = models.PositiveIntegerField(default=0, help_text="Rises when its observations or measures change.")
    questionnaire = models.OneToOneField(Questionnaire, models.CASCADE, related_name="analysis")
    current_run = models.ForeignKey(
        "Run", models.SET_NULL, null=True, related_name="+", help_text="The newest run that succeeded."
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dashboard", args=[self.pk])

    @property
    def method(self) -> Kind[Any]:
        return kind_named(self.kind)

    @cached_property
    def parsed(self) -> Any:
        return self.method.schema.parse(self.model)

    @property
    def outdated_by(self) -> list[str]:
        """What has changed since the current result was frozen."""
        if not (run := self.current_run):
            return []
        changes = {
            "model": run.model_version != self.version,
            "answers": run.panel_revision != self.questionnaire.revision,
            "observations or measures": run.revision != self.revision,
        }
        return [what for what, changed in changes.items() if changed]


class Run(InStudy):
    """A frozen input and its result. The database, not the queue, knows which runs are still owed."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        FAILED = "failed"
        CANCELLED = "cancelled"

    OWED = (Status.QUEUED, Status.RUNNING)
    BULK = ("model", "panel", "measures", "result")
    FROZEN = ("model", "model_version", "panel", "panel_revision", "measures", "revision", "round_number")
    study_path = "analysis__study"

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="runs")
    started_by = models.ForeignKey(User, models.SET_NULL, null=True, help_text="Null where new input started it.")
    follows = models.ForeignKey(
        "self", models.SET_NULL, null=True, related_name="+", help_text="The run whose slow parts this one adds."
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    stage = models.CharField(max_length=200, blank=True)
    error = models.TextField(blank=True)

    # A run that new answers start is frozen only when a worker takes it, so that a burst needs one run.
    model_version = models.PositiveIntegerField(null=True)
    panel_revision = models.PositiveIntegerField(null=True)
    revision = models.PositiveIntegerField(null=True)
    round_number = models.PositiveIntegerField(null=True, help_text="The last round whose answers it has.")
    software = models.CharField(max_length=40, blank=True)
    headline = DocumentField(null=True)
    figures = DocumentField(null=True, help_text="The probabilities that a hazard can take from it.")

    attempts = models.PositiveIntegerField(default=0)
    heard_at = models.DateTimeField(default=timezone.now)  # when it was last queued, or its worker last reported
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    finished_at = models.DateTimeField(null=True)

    # Last in the row, so that SQLite reads the small columns without paging through these.
    model = DocumentField(null=True)
    panel = DocumentField(null=True)
    measures = DocumentField(null=True)
    result = DocumentField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_owed(self) -> bool:
        return self.status in self.OWED


class Chunk(models.Model):
    """A part of a long run. It is kept only until the run ends."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    index = models.PositiveIntegerField()
    attempts = models.PositiveIntegerField(default=0)
    heard_at = models.DateTimeField(null=True)  # from the worker that has it
    result = DocumentField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "index"], name="one_chunk_per_index")]

    def __str__(self) -> str:
        return f"{self.run}, chunk {self.index}"


class Measure(InStudy):
    """Something that could be done. It is tried on a copy of the model, and never alters that."""

    study_path = "analysis__study"

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="measures")
    name = models.CharField(max_length=200)
    cost = models.FloatField(help_text="In any one currency, and over the same period, for all measures.")
    owner = models.CharField(max_length=200, blank=True)
    due = models.DateField(null=True, blank=True)
    planned = models.BooleanField(
        "in the plan", default=False, help_text="The plan's measures are also tried together."
    )
    effects = DocumentField(help_text="Each has a `subject`, an `aspect` if it needs one, and `scale` or `set`.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Observation(InStudy):
    """What an inspection or a monitoring system has seen of one event."""

    class Type(models.TextChoices):
        COUNT = "count", "It occurred k times in n opportunities"
        PRESENT = "present", "The fault is present now"
        CLEARED = "cleared", "The fault has been cleared"

    study_path = "analysis__study"

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="observations")
    event = models.CharField(max_length=100)
    type = models.CharField("what was seen", max_length=10, choices=Type)
    occurrences = models.BigIntegerField("occurrences, k", null=True, blank=True)
    opportunities = models.FloatField("opportunities, n", null=True, blank=True)
    unit = models.CharField(max_length=100, blank=True, help_text="What one opportunity is. It must be the model's.")
    at = models.DateTimeField("when", default=timezone.now)
    key = models.CharField(max_length=200, help_text="An observation that comes again with the same key counts once.")
    source = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-at", "-id"]
        constraints = [models.UniqueConstraint(fields=["analysis", "key"], name="one_observation_per_key")]

    def __str__(self) -> str:
        seen = (
            f"{self.occurrences:,} in {self.opportunities:g} ({self.unit})"
            if self.type == self.Type.COUNT
            else self.type
        )
        return f"{self.event}: {seen}"
