"""The expert's pages. The link is all that they need; the page saves through the API."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from elicitation.errors import InputError
from elicitation.methods.scales import Scale
from elicitation.models import Answer, Invitation, Question
from elicitation.pages.forms import show_number
from elicitation.services import answers, delphi, throttles
from elicitation.services.questions import asked_in
from elicitation.sheets.numbers import show_numbers

PAGE_SIZE = 30


@dataclass(frozen=True)
class Option:
    code: str
    label: str
    meaning: str
    description: str
    key: str


@dataclass(frozen=True)
class Item:
    question: Question
    options: list[Option]
    answer: Answer | None
    page: int
    earlier: bool  # the answer is from an earlier round
    feedback: delphi.Feedback | None = None

    @property
    def described(self) -> bool:
        return any(option.description for option in self.options)

    @property
    def fields(self) -> list[tuple[str, str]]:
        """The label and the value of each number that is asked for."""
        labels = form.labels if (form := self.question.numbers) else ()
        values = self.answer.value if self.answer and isinstance(self.answer.value, list) else [""] * len(labels)
        return [(label, show_number(value)) for label, value in zip(labels, values, strict=True)]

    @property
    def votes(self) -> list[tuple[str, Any]]:
        """The panel's spread in the earlier rounds, by the words that this page uses."""
        labels = {option.code: option.label for option in self.options}
        return (
            [(labels.get(key, key), value) for key, value in self.feedback.spread.items() if value]
            if self.feedback
            else []
        )

    @property
    def said(self) -> str:
        """The answer in words."""
        value = self.answer and self.answer.value
        if isinstance(value, list):
            return show_numbers(value)
        return next((option.label for option in self.options if option.code == value), "I can't judge this")


def _options(scale: Scale, first: str = "", second: str = "") -> list[Option]:
    keys = "1234567890" if len(scale.terms) <= 10 else ""
    return [
        Option(term.code, term.worded(first, second), scale.meaning(term), term.description, keys[n : n + 1])
        for n, term in enumerate(scale.terms)
    ]


def _items(invitation: Invitation) -> list[Item]:
    study = invitation.round.study
    scales = {scale.pk: scale.parsed for scale in study.scales.all()}
    shared = {pk: _options(scale) for pk, scale in scales.items()}

    def options(question: Question) -> list[Option]:
        if (scale := scales.get(question.scale_id or 0)) and scale.shape == "comparison":
            return _options(scale, question.subject, question.aspect)
        return shared.get(question.scale_id or 0, [])

    given = answers.standing_answers(invitation.expert)
    return [
        Item(
            q,
            options(q),
            answer := given.get(q.pk),
            n // PAGE_SIZE + 1,
            bool(answer and answer.round_id != invitation.round_id),
        )
        for n, q in enumerate(asked_in(invitation.round))
    ]


def by_link(view: Callable[[HttpRequest, Invitation], HttpResponse]) -> Callable[..., HttpResponse]:
    @login_not_required
    @never_cache
    @wraps(view)
    def followed(request: HttpRequest, token: str) -> HttpResponse:
        try:
            invitation = throttles.follow_link(request, token)
        except InputError as error:
            return render(request, "elicitation/dead_link.html", {"reason": error}, status=404)
        return view(request, invitation)

    return followed


def _context(invitation: Invitation, items: list[Item]) -> dict[str, Any]:
    unanswered = [item for item in items if not item.answer or item.earlier]
    return {
        "invitation": invitation,
        "study": invitation.round.study,
        "narrowed": invitation.round.questions.exists(),
        "total": len(items),
        "answered": len(items) - len(unanswered),
        "unanswered": unanswered,
    }


@by_link
def rate(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    if not invitation.round.is_open:
        return redirect("review", invitation.token)
    items = _items(invitation)
    page = Paginator(items, PAGE_SIZE).get_page(request.GET.get("page"))
    feedback = delphi.feedback(invitation, (item.question for item in page))
    page.object_list = [replace(item, feedback=feedback.get(item.question.pk)) for item in page]
    return render(request, "elicitation/rate.html", {**_context(invitation, items), "page": page})


@by_link
def review(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            answers.submit(invitation)
            return redirect("review", invitation.token)
        except InputError as error:
            refusal = error
    items = _items(invitation)
    page = Paginator(items, 10 * PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "elicitation/review.html", {**_context(invitation, items), "page": page, "refusal": refusal})
