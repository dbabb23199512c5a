"""Spreadsheets in and out, for any endpoint that has a table."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.errors import InputError, Problem
from elicitation.services.sheets import Sheet
from elicitation.sheets.reader import Layout, open_table
from elicitation.sheets.workbook import MAX_BYTES

Handler = Callable[..., Any]
EXTENSION = "(?P<extension>csv|xlsx)"


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)
    layout = serializers.JSONField(
        required=False, help_text="sheet, header_row, columns, ignore, encoding, separator, decimal"
    )
    options = serializers.JSONField(required=False, help_text='Such as {"detection.high": "good"}.')
    dry_run = serializers.BooleanField(
        default=False, help_text="Check the file and report the guesses; change nothing."
    )
    set_aside = serializers.BooleanField(default=False, help_text="Agrees that answers may be taken out of use.")


class ImportedSerializer(serializers.Serializer):
    summary = serializers.CharField()
    sheet = serializers.CharField()
    header_row = serializers.IntegerField()
    columns = serializers.DictField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())


def import_action(url_path: str) -> Callable[[Handler], Handler]:
    described = extend_schema(request=UploadSerializer, responses=ImportedSerializer)
    routed = action(detail=True, methods=["post"], url_path=url_path, parser_classes=[MultiPartParser])
    return lambda handler: described(routed(handler))


def export_action(url_path: str) -> Callable[[Handler], Handler]:
    described = extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    return lambda handler: described(action(detail=True, url_path=url_path)(handler))


def import_upload(request: Request, sheet: Sheet) -> Response:
    checked = UploadSerializer(data=request.data)
    checked.is_valid(raise_exception=True)
    given = checked.validated_data
    options = given.get("options", {})
    if not isinstance(options, dict) or not all(isinstance(value, str) for value in options.values()):
        raise InputError(Problem("An object whose values are text is needed.", "options"))
    upload = given["file"]
    table = open_table(upload.read(MAX_BYTES + 1), upload.name, sheet.columns, Layout.parse(given.get("layout", {})))
    summary = sheet.take(table, options, given["dry_run"], given["set_aside"])
    columns = {key: table.heading(column) for key, column in table.columns.items()}
    guesses = {"sheet": table.sheet.name, "header_row": table.header_row + 1, "columns": columns, "notes": table.notes}
    return Response({"summary": summary, **guesses})
