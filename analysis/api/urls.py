from rest_framework.routers import SimpleRouter

from analysis.api import analyses, measures, observations, runs

router = SimpleRouter()
router.register("analyses", analyses.Analyses)
router.register("runs", runs.Runs)

router.register("measures", measures.Measures)
router.register("observations", observations.Observations)
urlpatterns = router.urls
