from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import include, path
from django.views.defaults import page_not_found
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from railrisk_site.health import healthz


def handler404(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "There is no such route."}, status=404)
    return page_not_found(request, exception)


urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(), name="api_docs"),
    path("api/v1/", include("elicitation.api.urls")),
    path("api/v1/", include("analysis.api.urls")),
    path("api/v1/", include("decisions.api.urls")),
    path("", include("decisions.urls")),
    path("", include("elicitation.urls")),
    path("", include("analysis.urls")),
]
