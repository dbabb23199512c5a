from django.urls import path

from analysis.pages import dashboard, exchange, live, models, progress, study

urlpatterns = [
    path("methods/<slug:slug>/", study.method, name="method"),
    path("studies/<int:pk>/", study.study, name="study"),
    path("studies/<int:pk>/analyses/new/", study.new_analysis, name="new_analysis"),
    path("analyses/<int:pk>/", dashboard.dashboard, name="dashboard"),
    path("analyses/<int:pk>/status/", dashboard.status, name="status"),
    path("analyses/<int:pk>/model/", models.editor, name="editor"),
    path("analyses/<int:pk>/model/import/", exchange.import_model, name="import_model"),
    path("analyses/<int:pk>/model.<slug:extension>", exchange.export_model, name="export_model"),
    path("analyses/<int:pk>/convert/", exchange.convert, name="convert"),
    path("studies/<int:pk>/consensus/", progress.consensus, name="consensus"),
    path("analyses/<int:pk>/narrow/", progress.narrow, name="narrow"),
    path("analyses/<int:pk>/measures/", live.measure_list, name="measures"),
    path("analyses/<int:pk>/measures/new/", live.new_measure, name="new_measure"),
    path("measures/<int:pk>/", live.edit_measure, name="edit_measure"),
    path("analyses/<int:pk>/observations/", live.observation_list, name="observations"),
    path("observations/<int:pk>/withdraw/", live.withdraw_observation, name="withdraw_observation"),
    path("analyses/<int:pk>/compare/", dashboard.comparison, name="comparison"),
    path("analyses/<int:pk>/runs/", dashboard.history, name="history"),
    path("analyses/<int:pk>/settings/", study.analysis_settings, name="analysis_settings"),
    path("analyses/<int:pk>/tables/<slug:key>/", models.import_table, name="analysis_table"),
    path("analyses/<int:pk>/tables/<slug:key>.<slug:extension>", models.export_table, name="analysis_export"),
    path("runs/<int:pk>/", dashboard.past_run, name="run"),
    path("runs/<int:pk>/change/", dashboard.change_run, name="change_run"),
    path("runs/<int:pk>/tables/<slug:key>/", dashboard.block, name="block"),
    path("runs/<int:pk>/tables/<slug:key>.<slug:extension>", dashboard.block, name="download"),
]
