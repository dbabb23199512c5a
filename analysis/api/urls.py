from rest_framework.routers import SimpleRouter

from analysis.api import analyses, runs

router = SimpleRouter()
router.register("analyses", analyses.Analyses)
router.register("runs", runs.Runs)

urlpatterns = router.urls
