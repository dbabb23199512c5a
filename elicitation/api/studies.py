"""Studies, their members, experts and scales."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ModelViewSet

from elicitation.api.base import RowSerializer, StudyRows
from elicitation.api.imports import EXTENSION, export_action, import_action, import_upload
from elicitation.methods.profiles import CRITERIA
from elicitation.models import Expert, Membership, Scale, Study
from elicitation.services import delphi, erasure, experts, mail, offline, panels, scales, studies
from elicitation.services.access import require_manager
from elicitation.services.sheets import experts_sheet


class StudySerializer(RowSerializer):
    criteria = serializers.ListField(child=serializers.ChoiceField(list(CRITERIA)), required=False)

    class Meta:
        model = Study
        fields = (
            "id",
            "name",
            "brief",
            "is_example",
            *studies.POOLING,
            "consensus_share",
            "consensus_steps",
            "created_at",
        )


class WeightingSerializer(serializers.Serializer):
    criteria = serializers.DictField(child=serializers.FloatField())
    from_profiles = serializers.DictField(child=serializers.FloatField())
    weights = serializers.DictField(child=serializers.FloatField())
    warnings = serializers.ListField(child=serializers.CharField())


class StandingSerializer(serializers.Serializer):
    question = serializers.IntegerField()
    round = serializers.IntegerField()
    answers = serializers.IntegerField()
    agreeing = serializers.FloatField(allow_null=True)
    reached = serializers.BooleanField()
    carried_over = serializers.BooleanField()


class Studies(StudyRows, ModelViewSet):
    """The caller's studies. Whoever creates one is its first manager."""

    queryset = Study.objects.all()
    serializer_class = StudySerializer

    def perform_create(self, serializer: Any) -> None:
        studies.create_study(serializer.row(), self.request.user)

    def perform_update(self, serializer: Any) -> None:
        studies.save_study(serializer.row())

    @extend_schema(responses=WeightingSerializer)
    @action(detail=True)
    def weights(self, request: Request, pk: str) -> Response:
        """The experts' weights if all of them answer, and how those arise. For managers."""
        study = self.get_object()
        require_manager(self.membership)
        return Response(asdict(panels.weigh_panel(study)))

    @extend_schema(responses=StandingSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def consensus(self, request: Request, pk: str) -> Response:
        """How each question stood after each round. For managers."""
        study = self.get_object()
        require_manager(self.membership)
        found = delphi.standings(study, delphi.open_to_debate(study))
        return Response([{"question": pk, **asdict(each)} for pk, standings in found.items() for each in standings])

    @import_action("experts")
    def import_experts(self, request: Request, pk: str) -> Response:
        """Imports a sheet of experts."""
        return import_upload(request, experts_sheet(self.get_object()))

    @export_action(f"experts/{EXTENSION}")
    def export_experts(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The experts, as a sheet. For managers."""
        study = self.get_object()
        require_manager(self.membership)
        return experts_sheet(study).download(study, extension)


class MemberSerializer(RowSerializer):
    username = serializers.CharField(source="user.username", max_length=150)
    email = serializers.EmailField(write_only=True, required=False, help_text="Creates the account, if there is none.")
    password_link = serializers.SerializerMethodField(
        help_text="For a new account that could not be mailed: pass it on."
    )

    class Meta:
        model = Membership
        fields = ("id", "study", "username", "email", "role", "password_link")

    def get_password_link(self, membership: Membership) -> str:
        return getattr(membership, "password_link", "")


class Members(StudyRows, ModelViewSet):
    """Who belongs to a study. Only a member's role can be changed."""

    queryset = Membership.objects.select_related("user")
    serializer_class = MemberSerializer

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        role, email = given.get("role", Membership.Role.VIEWER), given.get("email", "")
        username, origin = given["user"]["username"], mail.origin(self.request)
        serializer.instance, link = studies.add_member(given["study"], username, role, email, origin)
        serializer.instance.password_link = link

    def perform_update(self, serializer: Any) -> None:
        studies.set_role(serializer.instance, serializer.validated_data.get("role", serializer.instance.role))

    def perform_destroy(self, membership: Membership) -> None:
        studies.remove_member(membership)


class ExpertSerializer(RowSerializer):
    class Meta:
        model = Expert
        fields = "__all__"


class Experts(StudyRows, ModelViewSet):
    """The panel. For managers."""

    queryset = Expert.objects.all()
    serializer_class = ExpertSerializer

    def perform_create(self, serializer: Any) -> None:
        experts.save_expert(serializer.row())

    perform_update = perform_create

    def perform_destroy(self, expert: Expert) -> None:
        experts.delete_expert(expert)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def erase(self, request: Request, pk: str) -> Response:
        """Erases the expert's personal details everywhere. Their answers, and so the results, stay."""
        erasure.erase_expert(expert := self.get_object())
        return Response(self.get_serializer(expert).data)

    @export_action("questionnaire/xlsx")
    def blank_questionnaire(self, request: Request, pk: str) -> HttpResponse:
        """The expert's personal workbook."""
        return offline.download_questionnaire(self.get_object())

    @import_action("questionnaire")
    def filled_questionnaire(self, request: Request, pk: str) -> Response:
        """Imports the expert's workbook, filled in."""
        return import_upload(request, offline.questionnaire_sheet(self.get_object(), self.request.user))


class ScaleSerializer(RowSerializer):
    class Meta:
        model = Scale
        fields = ("id", "study", "key", "definition")
        read_only_fields = ("key",)


class Scales(StudyRows, ModelViewSet):
    """The terms in which a study's experts answer."""

    queryset = Scale.objects.all()
    serializer_class = ScaleSerializer

    def perform_create(self, serializer: Any) -> None:
        scales.save_scale(serializer.row())

    perform_update = perform_create

    def perform_destroy(self, scale: Scale) -> None:
        scales.delete_scale(scale)
