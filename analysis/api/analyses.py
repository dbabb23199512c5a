"""Analyses and their models."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ModelViewSet

from analysis.api.runs import RunOutlineSerializer
from analysis.kinds import SLUGS
from analysis.models import Analysis
from analysis.services import analyses, exchange, rounds, runs
from analysis.services.measures import set_budget
from analysis.services.sheets import sheet_of
from elicitation.api.base import RowSerializer, StudyRows
from elicitation.api.imports import EXTENSION, export_action, import_action, import_upload
from elicitation.api.rounds import RoundSerializer
from elicitation.errors import InputError, Problem
from elicitation.services.access import membership_for
from elicitation.services.mail import origin


class AnalysisOutlineSerializer(RowSerializer):
    kind = serializers.ChoiceField(SLUGS)
    version = serializers.IntegerField(required=False, help_text="With a changed model: the version that you changed.")
    outdated_by = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="What is newer than the current run: model, answers."
    )

    class Meta:
        model = Analysis
        fields: tuple[str, ...] = (
            "id",
            "study",
            "kind",
            "name",
            "note",
            "version",
            "budget",
            "questionnaire",
            "current_run",
            "outdated_by",
            "created_at",
        )
        read_only_fields = ("questionnaire", "current_run")


class AnalysisSerializer(AnalysisOutlineSerializer):
    model = serializers.JSONField(required=False, help_text="As the kind's method page describes it.")
    from_example = serializers.BooleanField(
        write_only=True, required=False, help_text="On creation: start from a copy of the kind's example."
    )
    renames = serializers.DictField(
        child=serializers.CharField(), write_only=True, required=False, help_text="Old ids to new, so answers follow."
    )
    set_aside = serializers.BooleanField(
        write_only=True, required=False, help_text="Agrees that answers to questions that go are taken out of use."
    )

    class Meta(AnalysisOutlineSerializer.Meta):
        fields = (*AnalysisOutlineSerializer.Meta.fields, "model", "from_example", "renames", "set_aside")

    def to_representation(self, analysis: Analysis) -> dict[str, Any]:
        hidden = analysis.method.confidential and not membership_for(analysis, self.context["request"].user).manages
        return {
            key: value for key, value in super().to_representation(analysis).items() if not (hidden and key == "model")
        }


class ModelFilesSerializer(serializers.Serializer):
    file = serializers.ListField(child=serializers.FileField(), min_length=1, write_only=True)
    option = serializers.CharField(default="", write_only=True, help_text="For a fault tree, the top event.")
    set_aside = serializers.BooleanField(default=False, write_only=True)
    notes = serializers.ListField(child=serializers.CharField(), read_only=True, help_text="What was left out.")


class ConversionSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(SLUGS)


class Analyses(StudyRows, ModelViewSet):
    """The caller's analyses. Changing a model needs the version that was read; a stale one answers 409."""

    queryset = analyses.outlines()
    words = ("kind",)

    def get_serializer_class(self) -> type[RowSerializer]:
        return AnalysisOutlineSerializer if self.action == "list" else AnalysisSerializer

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        analysis = Analysis(
            **{name: given[name] for name in ("study", "kind", "name", "note", "model", "budget") if name in given}
        )
        serializer.instance = analyses.create_analysis(analysis, given.get("from_example", False))

    @transaction.atomic
    def perform_update(self, serializer: Any) -> None:
        analysis, given = serializer.instance, serializer.validated_data
        if given.get("kind", analysis.kind) != analysis.kind:
            raise InputError(Problem("An analysis keeps its kind.", "kind"))
        if "model" in given:
            if "version" not in given:
                raise InputError(
                    Problem("Send the version that you changed, so that nobody's work is lost.", "version")
                )
            analyses.save_model(
                analysis, given["model"], given["version"], given.get("renames"), given.get("set_aside", False)
            )
        analysis.name, analysis.note = given.get("name", analysis.name), given.get("note", analysis.note)
        analyses.save_description(analysis)
        set_budget(analysis, given.get("budget", analysis.budget))

    @extend_schema(parameters=[OpenApiParameter("set_aside", bool, description="Needed if it has answers.")])
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Deletes the analysis and its runs. Its answers stay on record."""
        analyses.delete_analysis(self.get_object(), request.query_params.get("set_aside") == "true")
        return Response(status=204)

    @extend_schema(request=None, responses={202: RunOutlineSerializer})
    @action(detail=True, methods=["post"], url_path="runs")
    def start(self, request: Request, pk: str) -> Response:
        """Freezes the model and the answers as they now are, and queues a run."""
        return Response(RunOutlineSerializer(runs.start_run(self.get_object(), self.request.user)).data, status=202)

    @import_action(r"tables/(?P<key>\w+)")
    def upload(self, request: Request, pk: str, key: str) -> Response:
        """Imports a sheet into the model, or its `ratings`. Each kind's method page lists its tables."""
        return import_upload(request, sheet_of(self.get_object(), key, self.membership))

    @export_action(rf"tables/(?P<key>\w+)/{EXTENSION}")
    def export(self, request: Request, pk: str, key: str, extension: str) -> HttpResponse:
        """One of the model's tables, or its `ratings`."""
        analysis = self.get_object()
        return sheet_of(analysis, key, self.membership).download(analysis, extension)

    @extend_schema(request=ModelFilesSerializer, responses=ModelFilesSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def files(self, request: Request, pk: str) -> Response:
        """Replaces the model with that in another tool's files, and runs it."""
        analysis, given = self.get_object(), self.given(ModelFilesSerializer)
        return Response(
            {
                "notes": exchange.import_model(
                    analysis, given["file"], given["option"], given["set_aside"], self.request.user
                )
            }
        )

    @export_action(r"files/(?P<extension>\w+)")
    def file(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The model in the format with this ending: xml, xdsl, bif or json."""
        return exchange.export_model(self.get_object(), extension, self.membership)

    @extend_schema(request=ConversionSerializer, responses={201: AnalysisSerializer})
    @action(detail=True, methods=["post"])
    def convert(self, request: Request, pk: str) -> Response:
        """Makes an analysis of another kind from this one, such as a network from a fault tree."""
        made = exchange.convert(self.get_object(), self.given(ConversionSerializer)["kind"], self.request.user)
        return Response(self.get_serializer(made).data, status=201)

    @extend_schema(request=None, responses={201: RoundSerializer})
    @action(detail=True, methods=["post"])
    def narrow(self, request: Request, pk: str) -> Response:
        """Closes the open round, and opens one with the questions whose disagreement moves this result most."""
        return Response(RoundSerializer(rounds.narrow_round(self.get_object(), origin(request))).data, status=201)
