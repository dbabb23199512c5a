"""What every endpoint for a study's rows shares: the same rules of access as the pages."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import filters, permissions, serializers, viewsets

from elicitation.errors import InputError, Problem
from elicitation.models import InStudy
from elicitation.services.access import membership_for, require_manager, visible


class ManagedRow(serializers.PrimaryKeyRelatedField):
    """An id in a request's body. It must lie in a study that the caller manages."""

    def get_queryset(self) -> QuerySet[Any]:
        rows: Any = super().get_queryset()
        return visible(rows, self.context["request"].user)

    def to_internal_value(self, data: Any) -> InStudy:
        row: InStudy = super().to_internal_value(serializers.IntegerField().run_validation(data))
        require_manager(membership_for(row, self.context["request"].user))
        return row


class RowSerializer(serializers.ModelSerializer):
    Meta: Any
    serializer_related_field = ManagedRow

    def get_unique_together_validators(self) -> list[Any]:
        return []  # services check this, with better words

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}  # nor does being part of a constraint make a field required

    def validate_study(self, study: Any) -> Any:
        if self.instance and self.instance.study != study:
            raise serializers.ValidationError("Nothing moves from one study to another.")
        return study

    def row(self) -> Any:
        """The row with the request's changes, not yet saved."""
        self.instance = self.instance or self.Meta.model()
        for name, value in self.validated_data.items():
            setattr(self.instance, name, value)
        return self.instance


class ByParent(filters.BaseFilterBackend):
    """`?study=3`, the other ids that a view lists in `parents`, and the fields that it lists in `words`."""

    def _lookups(self, view: Any) -> dict[str, str]:
        return {"study": view.queryset.model.study_path, **view.parents}

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        for name, lookup in self._lookups(view).items():
            if value := request.query_params.get(name):
                if not (value.isascii() and value.isdigit() and len(value) < 19):
                    raise InputError(Problem(f"“{value}” is not an id.", name))
                queryset = queryset.filter(**{lookup: value})
        words = {name: value.replace("\0", "") for name in view.words if (value := request.query_params.get(name))}
        return queryset.filter(**words)

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        types = dict.fromkeys(self._lookups(view), "integer") | dict.fromkeys(view.words, "string")
        return [
            {"name": name, "in": "query", "description": f"Only those of this {name}.", "schema": {"type": type_}}
            for name, type_ in types.items()
        ]


class StudyRows(viewsets.GenericViewSet):
    """Members read and managers write. To anyone else, a row does not exist."""

    request: Any
    filter_backends = [ByParent]
    parents: dict[str, str] = {}
    words: tuple[str, ...] = ()
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows.none() if getattr(self, "swagger_fake_view", False) else visible(rows, self.request.user)

    def check_object_permissions(self, request: Any, row: InStudy) -> None:
        self.membership = membership_for(row, request.user)
        if request.method not in permissions.SAFE_METHODS:
            require_manager(self.membership)

    def given(self, serializer: type[serializers.Serializer]) -> dict[str, Any]:
        """The request's body, checked."""
        checked = serializer(data=self.request.data, context=self.get_serializer_context())
        checked.is_valid(raise_exception=True)
        return checked.validated_data
