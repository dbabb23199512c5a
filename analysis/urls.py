from django.urls import path

from analysis.pages import consensus, dashboard, editors, exchange, measures, observations, study

urlpatterns = [
    path("methods/<slug:slug>/", study.method, name="method"),
    path("studies/<int:pk>/", study.study, name="study"),
    path("studies/<int:pk>/analyses/new/", study.new_analysis, name="new_analysis"),
    path("analyses/<int:pk>/", dashboard.dashboard, name="dashboard"),
    path("analyses/<int:pk>/status/", dashboard.status, name="status"),
    path("analyses/<int:pk>/model/", editors.editor, name="editor"),
    path("analyses/<int:pk>/model/import/", exchange.import_model, name="import_model"),
    path("analyses/<int:pk>/model.<slug:extension>", exchange.export_model, name="export_model"),
    path("analyses/<int:pk>/convert/", exchange.convert, name="convert"),
    path("studies/<int:pk>/consensus/", consensus.consensus, name="consensus"),
    path("analyses/<int:pk>/narrow/", consensus.narrow, name="narrow"),
    path("analyses/<int:pk>/measures/", measures.measure_list, name="measures"),
    path("analyses/<int:pk>/measures/new/", measures.new_measure, name="new_measure"),
    path("measures/<int:pk>/", measures.edit_measure, name="edit_measure"),
    path("analyses/<int:pk>/observations/", observations.observation_list, name="observations"),
    path("observations/<int:pk>/withdraw/", observations.withdraw_observation, name="withdraw_observation"),
    path("analyses/<int:pk>/compare/", dashboard.comparison, name="comparison"),
    path("analyses/<int:pk>/runs/", dashboard.history, name="history"),
    path("analyses/<int:pk>/settings/", study.analysis_settings, name="analysis_settings"),
    path("analyses/<int:pk>/tables/<slug:key>/", editors.import_table, name="analysis_table"),
    path("analyses/<int:pk>/tables/<slug:key>.<slug:extension>", editors.export_table, name="analysis_export"),
    path("runs/<int:pk>/", dashboard.past_run, name="run"),
    path("runs/<int:pk>/change/", dashboard.change_run, name="change_run"),
    path("runs/<int:pk>/tables/<slug:key>/", dashboard.block, name="block"),
    path("runs/<int:pk>/tables/<slug:key>.<slug:extension>", dashboard.block, name="download"),
]
