"""How requests are authenticated, parsed and paged, and how refusals are answered."""

from collections import defaultdict
from typing import IO, Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, pagination, parsers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.errors import ConflictError, InputError
from elicitation.methods.documents import load_json
from elicitation.services import accounts, throttles
from elicitation.sheets.text import decode
from elicitation.sheets.workbook import MAX_BYTES, check_size


class BearerToken(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        return self.holder(request, token.strip()) if scheme.lower() == "bearer" else None

    def holder(self, request: Request, token: str) -> tuple[Any, Any]:
        if not (user := accounts.token_owner(token)):
            raise exceptions.AuthenticationFailed("This token is unknown or has been revoked.")
        return user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class ExpertLink(BearerToken):
    """An expert has no account: `request.auth` is their invitation."""

    def holder(self, request: Request, token: str) -> tuple[Any, Any]:
        try:
            return None, throttles.follow_link(request, token)
        except InputError as error:
            raise exceptions.AuthenticationFailed(str(error)) from None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "An API token, from the Account page."}


class LinkScheme(OpenApiAuthenticationExtension):
    target_class = ExpertLink
    name = "link"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "The last part of an expert's link."}


class StrictJson(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(MAX_BYTES + 1)
        check_size(len(body))
        return load_json(decode(body, "utf-8")[0])


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1_000


def handle_error(error: Exception, context: Any) -> Response | None:
    """Bad input has one form, whoever finds it: each place with its messages."""
    from rest_framework.views import exception_handler  # which itself loads this module's classes

    if not isinstance(error, InputError):
        return exception_handler(error, context)
    places = defaultdict(list)
    for problem in error.problems:
        places[problem.place or "non_field_errors"].append(problem.message)
    return Response(places, status=409 if isinstance(error, ConflictError) else 400)


REFUSALS = {
    "400": "Bad input: each place with its messages.",
    "401": "No valid token.",
    "403": "Only a manager may.",
    "404": "It does not exist, or lies in another study.",
    "409": "It contradicts what is stored.",
    "415": "The body is of another type.",
    "429": "Too many tries.",
}


def add_refusals(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """For the OpenAPI document."""
    content = {"application/json": {"schema": {"type": "object"}}}
    result["components"]["responses"] = {f"E{n}": {"description": t, "content": content} for n, t in REFUSALS.items()}
    for path in result["paths"].values():
        for operation in path.values():
            operation["responses"] |= {status: {"$ref": f"#/components/responses/E{status}"} for status in REFUSALS}
    return result
