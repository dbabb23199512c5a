"""A study's matrix, report, file and activity log."""

from django.http import FileResponse, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from decisions.services import archive, documents, hazards
from decisions.services.report import Report
from elicitation.api.base import RowSerializer, StudyRows
from elicitation.api.imports import export_action
from elicitation.api.studies import StudySerializer
from elicitation.models import Activity, Study
from elicitation.services.access import require_manager


class ActivitySerializer(RowSerializer):
    class Meta:
        model = Activity
        fields = "__all__"


class Activities(StudyRows, mixins.ListModelMixin):
    """Who changed what and when, the latest first. For managers."""

    queryset = Activity.objects.all()
    serializer_class = ActivitySerializer


class MatrixSerializer(serializers.Serializer):
    bands = serializers.ListField(
        child=serializers.DictField(), help_text="Six, the most frequent first, each with `name`, `least` and `risks`."
    )
    is_example = serializers.BooleanField(read_only=True)


class StudyFileSerializer(serializers.Serializer):
    file = serializers.FileField()


class Records(StudyRows):
    queryset = Study.objects.all()
    serializer_class = MatrixSerializer

    @action(detail=True, methods=["get", "put"])
    def matrix(self, request: Request, pk: str) -> Response:
        """The study's risk matrix."""
        study = self.get_object()
        if request.method == "PUT":
            hazards.save_matrix(study, self.given(MatrixSerializer))
        return Response(hazards.matrix_of(study).dump() | {"is_example": hazards.is_uncalibrated(study)})

    @extend_schema(parameters=[OpenApiParameter("names", bool, description="Name the experts. For managers.")])
    @export_action("report/(?P<extension>html|xlsx)")
    def report(self, request: Request, pk: str, extension: str) -> HttpResponse:
        """The report, or its tables."""
        study = self.get_object()
        report = Report(study, self.membership.manages, request.query_params.get("names") == "true")
        return documents.download_report(report, extension)

    @export_action("export")
    def export(self, request: Request, pk: str) -> FileResponse:
        """The whole study as one file. For managers."""
        study = self.get_object()
        require_manager(self.membership)
        return documents.download_study(study)

    @extend_schema(request=StudyFileSerializer, responses={201: StudySerializer})
    @action(
        detail=False, methods=["post"], url_path="import", url_name="import", parser_classes=[parsers.MultiPartParser]
    )
    def import_study(self, request: Request) -> Response:
        """Makes a new study of an exported file."""
        study = archive.import_study(self.given(StudyFileSerializer)["file"], self.request.user)
        return Response(StudySerializer(study).data, status=201)
