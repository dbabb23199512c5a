"""Studies and their panels: who belongs, who is asked what, and what they answered."""

import secrets
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from django.contrib.auth.models import User
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from elicitation.fields import DocumentField
from elicitation.methods import scales
from elicitation.methods.aggregation import RULES
from elicitation.methods.forms import Form
from elicitation.methods.panel import WEIGHTS, question_key
from elicitation.methods.profiles import CRITERIA, EDUCATIONS, POSITIONS, Profile
from elicitation.sheets.ratings import as_cell


def all_criteria() -> list[str]:
    return list(CRITERIA)


def new_nonce() -> str:
    return secrets.token_hex(16)


class InStudy(models.Model):
    """A row that only its study's members may reach."""

    study_path: ClassVar[str] = "study"  # the lookup that leads from the row to its study
    managers_only: ClassVar[bool] = False
    if TYPE_CHECKING:
        objects: ClassVar[models.Manager]

    class Meta:
        abstract = True


class Study(InStudy):
    study_path = "pk"

    name = models.CharField(max_length=200)
    brief = models.TextField(
        blank=True, max_length=20_000, help_text="Experts read this first: the place, the period, and what to assume."
    )
    is_example = models.BooleanField(default=False, editable=False)
    beta = models.FloatField(
        "weight against agreement, β",
        default=0.5,
        help_text="From 0 to 1. At 1 only the experts' weights count; at 0 only how far they agree.",
    )
    rule = models.CharField("aggregation rule", max_length=20, choices=RULES, default="t-norm")
    criteria = DocumentField(default=all_criteria, blank=True, help_text="The criteria that weight the experts.")
    weights = models.CharField("the experts' weights", max_length=20, choices=WEIGHTS, default="profile")
    weigh_agreement = models.BooleanField("agreeing with a weightier expert counts for more", default=False)
    consensus_share = models.FloatField(
        "consensus needs this share of the experts",
        default=0.75,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
    )
    consensus_steps = models.PositiveSmallIntegerField(
        "within this many terms of the median", default=1, validators=[MaxValueValidator(100)]
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])


class Membership(InStudy):
    class Role(models.TextChoices):
        MANAGER = "manager"
        VIEWER = "viewer"

    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role, default=Role.VIEWER)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

    @property
    def manages(self) -> bool:
        return self.role == self.Role.MANAGER


class Expert(InStudy):
    managers_only = True

    study = models.ForeignKey(Study, models.CASCADE, related_name="experts")
    code = models.CharField(
        max_length=100, blank=True, help_text="Stands for the expert in results. Left empty, it is E1, E2 and so on."
    )
    name = models.CharField(max_length=200, blank=True)
    email = models.EmailField("e-mail", blank=True, help_text="Where the invitation goes.")
    position = models.CharField(max_length=30, blank=True, choices={grade: grade for grade in POSITIONS})
    service_years = models.FloatField("years of service", null=True, blank=True)
    education = models.CharField(max_length=30, blank=True, choices={grade: grade for grade in EDUCATIONS})
    age = models.FloatField(null=True, blank=True)
    weight_override = models.FloatField(
        null=True, blank=True, help_text="A share from 0 to 1, in place of the weight from the profile."
    )
    on_panel = models.BooleanField(
        "on the panel", default=True, help_text="Off the panel, an expert's answers are kept but do not count."
    )
    former_codes = DocumentField(default=list, editable=False, help_text="By which earlier runs know the expert.")
    kept_scores = DocumentField(null=True, editable=False, help_text="The 1 to 5 scores of details that were erased.")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_expert_per_code")]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name and self.name != self.code else self.code

    @property
    def profile(self) -> Profile:
        return Profile.parse({name: value for name in Profile.model_fields if (value := getattr(self, name)) != ""})


class Scale(InStudy):
    study = models.ForeignKey(Study, models.CASCADE, related_name="scales")
    key = models.SlugField(max_length=60, help_text="How models name the scale.")
    definition = DocumentField(help_text="The scale's name, shape and terms.")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_scale_per_key")]

    def __str__(self) -> str:
        return self.parsed.name

    @cached_property
    def parsed(self) -> scales.Scale:
        return scales.Scale.parse(self.definition)


class Questionnaire(InStudy):
    """Questions that are used together. Its revision rises whenever their pooled answers may have changed."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="questionnaires")
    title = models.CharField(max_length=200)
    revision = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.title


class Question(InStudy):
    study_path = "questionnaire__study"

    questionnaire = models.ForeignKey(Questionnaire, models.CASCADE, related_name="questions")
    subject = models.TextField(help_text="The id of what is rated.")
    aspect = models.TextField(blank=True, help_text="What about it is rated, where several things are.")
    text = models.TextField()
    prompt = models.TextField(blank=True)
    group = models.TextField(blank=True)
    description = models.TextField(blank=True)
    scale = models.ForeignKey(Scale, models.RESTRICT, null=True, related_name="questions")
    form = models.CharField(max_length=200, blank=True, help_text="Without a scale: which numbers are asked for.")
    position = models.PositiveIntegerField()
    set_aside = models.BooleanField(default=False, help_text="No longer asked. Its answers are kept but not used.")

    class Meta:
        ordering = ["questionnaire_id", "position", "id"]

    def __str__(self) -> str:
        return self.text

    @property
    def key(self) -> str:
        return question_key(self.subject, self.aspect)

    @property
    def numbers(self) -> Form | None:
        return Form.parse(self.form) if self.form else None


class TrueValue(models.Model):
    """Of a calibration question. It is kept apart, so that nothing that shows a question can give it away."""

    question = models.OneToOneField(Question, models.CASCADE, related_name="truth")
    value = models.FloatField()
    spanned = DocumentField(default=list)

    def __str__(self) -> str:
        return f"The true value of {self.question}"


class Round(InStudy):
    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    opened_at = models.DateTimeField(default=timezone.now, editable=False)
    closed_at = models.DateTimeField(null=True)
    deadline = models.DateTimeField(null=True, blank=True, help_text="When it closes by itself.")
    remind_at = models.DateTimeField(null=True, blank=True, help_text="When those who have not finished are reminded.")
    questions = models.ManyToManyField(Question, blank=True, related_name="rounds", help_text="None means all.")
    origin = models.CharField(max_length=300, blank=True)  # what the links in its reminders start with

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_round_per_number"),
            models.UniqueConstraint(fields=["study"], condition=models.Q(closed_at=None), name="one_open_round"),
        ]

    def __str__(self) -> str:
        return f"Round {self.number}"

    @property
    def is_open(self) -> bool:
        return self.closed_at is None and not (self.deadline and self.deadline <= timezone.now())


class Invitation(InStudy):
    """An expert's place in a round, and their link to it."""

    study_path = "round__study"
    managers_only = True

    round = models.ForeignKey(Round, models.CASCADE, related_name="invitations")
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="invitations")
    nonce = models.CharField(max_length=32, default=new_nonce)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)
    reminded_at = models.DateTimeField(null=True)
    submitted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_invitation")]

    def __str__(self) -> str:
        return f"{self.expert}, {self.round}"

    @property
    def token(self) -> str:
        """Derived with the site's secret key: a manager can copy it again, and the database alone does not give it."""
        return f"{self.pk}-{salted_hmac('invitation', self.nonce, algorithm='sha256').hexdigest()[:40]}"

    @property
    def path(self) -> str:
        return reverse("rate", args=[self.token])

    @property
    def link_state(self) -> str:
        return "revoked" if self.revoked_at else "expired" if self.expires_at <= timezone.now() else "valid"


class Answer(InStudy):
    """One revision of an expert's answer. Rows are only ever added, and the latest stands."""

    study_path = "expert__study"
    managers_only = True

    round = models.ForeignKey(Round, models.RESTRICT, related_name="answers")
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="answers")
    question = models.ForeignKey(Question, models.CASCADE, related_name="answers")
    value = DocumentField(null=True, help_text="A term's code, a list of numbers, or null for “I can't judge this”.")
    reason = models.TextField(blank=True)
    reason_hidden = models.BooleanField(default=False, help_text="Kept from the other experts in later rounds.")
    counted = models.BooleanField(default=False, help_text="False until the expert submits.")
    entered_by = models.ForeignKey(
        User, models.SET_NULL, null=True, db_index=False, help_text="Null if by the expert's own link."
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.expert}: {self.said}"

    @property
    def said(self) -> str:
        return as_cell(self.value)


class Activity(InStudy):
    """One entry in a study's log. It names experts by their codes only."""

    managers_only = True

    study = models.ForeignKey(Study, models.CASCADE, related_name="activities")
    who = models.CharField(max_length=200)
    what = models.TextField()
    at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "activities"

    def __str__(self) -> str:
        return f"{self.who} {self.what}"


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100, help_text="What will use it.")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
