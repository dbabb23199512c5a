"""What an expert can do with their link. Nothing here tells them of any other expert."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers, views
from rest_framework.response import Response

from elicitation.api.protocol import ExpertLink
from elicitation.api.rounds import QuestionSerializer
from elicitation.services import answers, delphi
from elicitation.services.questions import asked_in


class HasLink(permissions.BasePermission):
    def has_permission(self, request: Any, view: Any) -> bool:
        return request.auth is not None


class ByLink(views.APIView):
    authentication_classes = [ExpertLink]
    permission_classes = [HasLink]


class OwnAnswerSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    question = serializers.IntegerField(source="question_id", min_value=1, max_value=2**62)
    value = serializers.JSONField(
        allow_null=True, help_text="A term, a list of numbers, or null for “I can't judge this”."
    )
    reason = serializers.CharField(max_length=answers.MAX_REASON, allow_blank=True, default="")
    created_at = serializers.DateTimeField(read_only=True)


class SavedAnswerSerializer(OwnAnswerSerializer):
    advice = serializers.CharField(
        help_text="After a pairwise comparison: how consistent the expert's comparisons are."
    )


class SheetSerializer(serializers.Serializer):
    study = serializers.CharField()
    brief = serializers.CharField()
    is_open = serializers.BooleanField()
    round = serializers.IntegerField()
    deadline = serializers.DateTimeField(allow_null=True)
    submitted_at = serializers.DateTimeField(allow_null=True)
    feedback = serializers.DictField(help_text="By question: the earlier rounds' spread and reasons, without names.")
    scales = serializers.DictField(help_text="Each scale's definition, by its id.")
    questions = QuestionSerializer(many=True)
    answers = OwnAnswerSerializer(many=True)


class Sheet(ByLink):
    @extend_schema(responses=SheetSerializer)
    def get(self, request: Any) -> Response:
        """The questions, with the expert's own answers."""
        invitation, study = request.auth, request.auth.round.study
        sheet = {
            "study": study.name,
            "brief": study.brief,
            "is_open": invitation.round.is_open,
            "submitted_at": invitation.submitted_at,
            "scales": {scale.pk: scale.definition for scale in study.scales.all()},
            "round": invitation.round.number,
            "deadline": invitation.round.deadline,
            "questions": (questions := list(asked_in(invitation.round))),
            "feedback": {pk: asdict(each) for pk, each in delphi.feedback(invitation, questions).items()},
            "answers": answers.standing_answers(invitation.expert).values(),
        }
        return Response(SheetSerializer(sheet).data)


class OwnAnswers(ByLink):
    @extend_schema(request=OwnAnswerSerializer, responses=SavedAnswerSerializer)
    def post(self, request: Any) -> Response:
        """Saves an answer. Sending the same one again changes nothing."""
        checked = OwnAnswerSerializer(data=request.data)
        checked.is_valid(raise_exception=True)
        given = checked.validated_data
        answer = answers.save_answer(request.auth, given["question_id"], given["value"], given["reason"])
        return Response(checked.to_representation(answer) | {"advice": answers.consistency(answer)})


class Submission(ByLink):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Any) -> Response:
        """Makes the expert's answers count. Later revisions count at once."""
        answers.submit(request.auth)
        return Response(status=204)
