"""Questions, rounds, invitations and answers, as a manager sees them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from elicitation.api.base import RowSerializer, StudyRows
from elicitation.errors import InputError, Problem
from elicitation.models import Answer, Invitation, Question, Round
from elicitation.services import answers, delphi, mail, rounds


class QuestionSerializer(RowSerializer):
    class Meta:
        model = Question
        exclude = ("position",)


class Questions(StudyRows, ReadOnlyModelViewSet):
    """What the panel is asked. Questions follow from the analyses' models."""

    queryset = Question.objects.all()
    serializer_class = QuestionSerializer
    parents = {"questionnaire": "questionnaire"}


class RoundSerializer(RowSerializer):
    class Meta:
        model = Round
        fields = ("id", "study", "number", "opened_at", "closed_at", "deadline", "remind_at", "questions")
        read_only_fields = ("number", "closed_at", "remind_at")


class DeadlineSerializer(serializers.Serializer):
    deadline = serializers.DateTimeField(allow_null=True)


class ClosingSerializer(serializers.Serializer):
    count_drafts = serializers.BooleanField(default=False, help_text="Also count answers that were never submitted.")


class Rounds(StudyRows, mixins.CreateModelMixin, ReadOnlyModelViewSet):
    """Creating a round opens it, and gives every expert on the panel an invitation."""

    queryset = Round.objects.prefetch_related("questions")
    serializer_class = RoundSerializer

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = rounds.open_round(**serializer.validated_data, origin=mail.origin(self.request))

    @extend_schema(request=DeadlineSerializer)
    @action(detail=True, methods=["post"])
    def deadline(self, request: Request, pk: str) -> Response:
        """Sets, moves or removes an open round's deadline."""
        rounds.set_deadline(self.get_object(), self.given(DeadlineSerializer)["deadline"], mail.origin(request))
        return self.retrieve(request)

    @extend_schema(request=ClosingSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Closes the round."""
        round_ = self.get_object()
        rounds.close_round(round_, **self.given(ClosingSerializer))
        return Response(self.get_serializer(round_).data)


class InvitationSerializer(RowSerializer):
    link = serializers.SerializerMethodField()
    link_state = serializers.CharField(read_only=True, help_text="valid, expired or revoked")
    answered = serializers.IntegerField(read_only=True)

    class Meta:
        model = Invitation
        exclude = ("nonce",)

    def get_link(self, invitation: Invitation) -> str:
        return mail.origin(self.context["request"]) + invitation.path


class Invitations(StudyRows, ReadOnlyModelViewSet):
    """Each expert's link to a round, and how much they have answered. For managers."""

    queryset = rounds.with_progress(Invitation.objects.all())
    serializer_class = InvitationSerializer
    parents = {"round": "round", "expert": "expert"}

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def send(self, request: Request, pk: str) -> Response:
        """Mails the link to the expert."""
        rounds.send_invitation(self.get_object(), mail.origin(request))
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """Stops the link from working. The answers stay."""
        rounds.revoke(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reissue(self, request: Request, pk: str) -> Response:
        """Replaces the link with a new one."""
        rounds.reissue(self.get_object())
        return self.retrieve(request)


class AnswerSerializer(RowSerializer):
    value = serializers.JSONField(
        allow_null=True, help_text="A term, a list of numbers, or null for “I can't judge this”."
    )
    reason = serializers.CharField(max_length=answers.MAX_REASON, allow_blank=True, default="")

    class Meta:
        model = Answer
        fields = "__all__"
        read_only_fields = ("round", "counted", "entered_by", "reason_hidden")


class HidingSerializer(serializers.Serializer):
    hidden = serializers.BooleanField(default=True)


class Answers(StudyRows, mixins.CreateModelMixin, ReadOnlyModelViewSet):
    """Every revision of every answer, oldest first. A manager may enter one for an expert; it counts at once."""

    queryset = Answer.objects.all()
    serializer_class = AnswerSerializer
    parents = {"round": "round", "expert": "expert", "question": "question"}

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        expert = given.pop("expert")
        if not (round_ := rounds.current_round(expert.study)):
            raise InputError(Problem("This expert's study has no open round.", "expert"))
        serializer.instance = answers.save_answer(rounds.invite(round_, expert), **given, entered_by=self.request.user)

    @extend_schema(request=HidingSerializer)
    @action(detail=True, methods=["post"])
    def hide(self, request: Request, pk: str) -> Response:
        """Keeps the answer's reason from the other experts, or shows it again."""
        delphi.hide_reason(self.get_object(), self.given(HidingSerializer)["hidden"])
        return self.retrieve(request)
