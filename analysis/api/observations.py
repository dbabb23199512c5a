"""Observations."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from analysis.models import Observation
from analysis.services import observations
from elicitation.api.base import RowSerializer, StudyRows


class ObservationSerializer(RowSerializer):
    class Meta:
        model = Observation
        fields = "__all__"


class Observations(StudyRows, mixins.DestroyModelMixin, ReadOnlyModelViewSet):
    """What inspections and monitoring systems have seen, the latest first."""

    queryset = Observation.objects.all()
    serializer_class = ObservationSerializer
    parents = {"analysis": "analysis"}
    words = ("event", "type")

    @extend_schema(responses={201: ObservationSerializer, 200: ObservationSerializer})
    def create(self, request: Request) -> Response:
        """Answers 201 if it is new, 200 if it repeats one with the same key, and 409 if that one says otherwise."""
        seen = Observation(**{"at": None} | self.given(ObservationSerializer))
        new = observations.observe(seen.analysis, [seen])
        return Response(
            self.get_serializer(seen.analysis.observations.get(key=seen.key)).data, status=201 if new else 200
        )

    def perform_destroy(self, observation: Observation) -> None:
        observations.withdraw(observation)
