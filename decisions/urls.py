from django.urls import path

from decisions.pages import hazards, portfolio, record

urlpatterns = [
    path("", portfolio.home, name="home"),
    path("examples/", portfolio.examples, name="examples"),
    path("hazards/", portfolio.all_hazards, name="all_hazards"),
    path("hazards/<int:pk>/", hazards.hazard, name="hazard"),
    path("hazards/<int:pk>/edit/", hazards.edit_hazard, name="edit_hazard"),
    path("studies/<int:pk>/hazards/", hazards.register, name="hazards"),
    path("studies/<int:pk>/hazards/new/", hazards.new_hazard, name="new_hazard"),
    path("studies/<int:pk>/matrix/", hazards.matrix, name="matrix"),
    path("studies/<int:pk>/record/", record.record, name="record"),
    path("studies/<int:pk>/report.<slug:extension>", record.report, name="report"),
    path("studies/<int:pk>/export/", record.export_study, name="export_study"),
    path("studies/import/", record.import_study, name="import_study"),
]
