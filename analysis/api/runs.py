"""Runs and their results."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from analysis.models import Run
from analysis.services import history, results, runs
from elicitation.api.base import RowSerializer, StudyRows
from elicitation.api.imports import EXTENSION
from elicitation.methods.documents import Json
from elicitation.services.access import require_manager
from elicitation.services.sheets import download


class RunOutlineSerializer(RowSerializer):
    class Meta:
        model = Run
        exclude: tuple[str, ...] = (*Run.BULK, "attempts", "heard_at")


class RunSerializer(RunOutlineSerializer):
    result = serializers.SerializerMethodField(help_text="As `railrisk analyse --json`. Viewers get no `ratings`.")
    tables = serializers.SerializerMethodField(help_text="The keys under which the dashboard's tables download.")

    class Meta(RunOutlineSerializer.Meta):
        exclude = ("model", "panel", "measures", "attempts", "heard_at")

    @extend_schema_field({"type": "object", "nullable": True})
    def get_result(self, run: Run) -> Json | None:
        return results.visible_result(run, self.context["view"].membership.manages)

    def get_tables(self, run: Run) -> list[str]:
        return list(run.analysis.method.builders)


class RunInputSerializer(RowSerializer):
    class Meta:
        model = Run
        fields = ("model", "panel", "measures")


class Runs(StudyRows, ReadOnlyModelViewSet):
    """Runs, the newest first. A run never changes once it has ended."""

    queryset = Run.objects.defer("panel")
    parents = {"analysis": "analysis"}
    words = ("status",)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer(*Run.BULK if self.action == "list" else ["panel"])

    def get_serializer_class(self) -> type[RowSerializer]:
        return RunSerializer if self.action == "retrieve" else RunOutlineSerializer

    @extend_schema(responses=RunInputSerializer)
    @action(detail=True, url_path="input")
    def frozen(self, request: Request, pk: str) -> Response:
        """The model, answers, profiles and settings that the run froze. For managers."""
        run = self.get_object()
        require_manager(self.membership)
        return Response(RunInputSerializer(run).data)

    @extend_schema(
        parameters=[OpenApiParameter("with", int, required=True, description="Another run of the same analysis.")],
        responses=OpenApiTypes.OBJECT,
    )
    @action(detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """What differs in the input and in the result, as tables by their titles."""
        analysis = self.get_object().analysis
        first, second = (history.finished_run(analysis, id_) for id_ in (pk, request.query_params.get("with", "")))
        return Response(
            {block.title: block.sheet() for block in history.compare(first, second, self.membership.manages)}
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels a run that is queued or running."""
        runs.cancel_run(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=None, responses={202: RunOutlineSerializer})
    @action(detail=True, methods=["post"])
    def repeat(self, request: Request, pk: str) -> Response:
        """Queues a new run of the same frozen input."""
        return Response(RunOutlineSerializer(runs.repeat_run(self.get_object(), self.request.user)).data, status=202)

    @extend_schema(
        parameters=[OpenApiParameter("pick", str, description="What the block's menu chooses on the dashboard.")],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, url_path=rf"tables/(?P<key>\w+)/{EXTENSION}")
    def table(self, request: Request, pk: str, key: str, extension: str) -> HttpResponse:
        """One of the dashboard's tables."""
        run = self.get_object()
        block = results.block_of(run, key, self.membership.manages, request.query_params.get("pick", ""))
        return download(block.sheet(), f"{block.title} run {run.pk}", extension)
