from django.urls import path
from rest_framework.routers import SimpleRouter

from elicitation.api import respond, rounds, studies

router = SimpleRouter()
router.register("studies", studies.Studies)
router.register("members", studies.Members)
router.register("experts", studies.Experts)
router.register("scales", studies.Scales)
router.register("questions", rounds.Questions)
router.register("rounds", rounds.Rounds)
router.register("invitations", rounds.Invitations)
router.register("answers", rounds.Answers)

urlpatterns = [
    *router.urls,
    path("respond/", respond.Sheet.as_view(), name="respond"),
    path("respond/answers/", respond.OwnAnswers.as_view(), name="respond-answers"),
    path("respond/submit/", respond.Submission.as_view(), name="respond-submit"),
]
