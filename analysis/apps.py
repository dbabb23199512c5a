from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.services.runs import refresh
        from elicitation.signals import answers_changed

        answers_changed.connect(refresh)
