from rest_framework.routers import SimpleRouter

from decisions.api import hazards, record

router = SimpleRouter()
router.register("hazards", hazards.Hazards)
router.register("activity", record.Activities)
router.register("studies", record.Records)
urlpatterns = router.urls
