"""The hazard register."""

import math
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.viewsets import ModelViewSet

from decisions.models import Hazard
from decisions.services import hazards
from elicitation.api.base import RowSerializer, StudyRows


class AssessmentSerializer(serializers.Serializer):
    per_year = serializers.SerializerMethodField(help_text='Null if not known, and "inf" if a cause is certain.')
    band = serializers.CharField(source="band_name")
    risk = serializers.CharField()
    over_target = serializers.BooleanField()
    out_of_date = serializers.BooleanField()
    doubts = serializers.ListField(child=serializers.CharField(), help_text="What must be said beside the frequency.")
    problem = serializers.CharField(help_text="Why the frequency is not known.")
    runs = serializers.SerializerMethodField(help_text="The runs that it rests on.")

    def get_per_year(self, found: hazards.Assessment) -> float | str | None:
        return "inf" if found.frequency == math.inf else found.frequency

    def get_runs(self, found: hazards.Assessment) -> list[int]:
        return [source.current_run_id for source in found.sources if source.current_run_id]


class HazardSerializer(RowSerializer):
    assessment = serializers.SerializerMethodField()

    class Meta:
        model = Hazard
        fields = "__all__"

    @extend_schema_field(AssessmentSerializer)
    def get_assessment(self, hazard: Hazard) -> Any:
        return AssessmentSerializer(hazards.assess_one(hazard)).data


class Hazards(StudyRows, ModelViewSet):
    """Each with its frequency and risk, from its sources' current results."""

    queryset = Hazard.objects.all()
    serializer_class = HazardSerializer
    words = ("status", "severity")

    def perform_create(self, serializer: Any) -> None:
        hazards.save_hazard(serializer.row())

    perform_update = perform_create

    def perform_destroy(self, hazard: Hazard) -> None:
        hazards.delete_hazard(hazard)
