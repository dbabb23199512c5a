from rest_framework.routers import SimpleRouter

from analysis.api import analyses, live, runs

router = SimpleRouter()
router.register("analyses", analyses.Analyses)
router.register("runs", runs.Runs)

router.register("measures", live.Measures)
router.register("observations", live.Observations)
urlpatterns = router.urls
