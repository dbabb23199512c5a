"""Measures."""

from typing import Any

from rest_framework import serializers
from rest_framework.viewsets import ModelViewSet

from analysis.models import Measure
from analysis.services import measures
from elicitation.api.base import RowSerializer, StudyRows


class MeasureSerializer(RowSerializer):
    class Meta:
        model = Measure
        fields = "__all__"

    def validate_analysis(self, analysis: Any) -> Any:
        if self.instance and self.instance.analysis != analysis:
            raise serializers.ValidationError("A measure stays with its analysis.")
        return analysis


class Measures(StudyRows, ModelViewSet):
    """Each change starts a run, whose result says under `measures` what they buy."""

    queryset = Measure.objects.all()
    serializer_class = MeasureSerializer
    parents = {"analysis": "analysis"}

    def perform_create(self, serializer: Any) -> None:
        measures.save_measure(serializer.row())

    perform_update = perform_create

    def perform_destroy(self, measure: Measure) -> None:
        measures.delete_measure(measure)
