from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.services.erasure import erase_from_runs
        from analysis.services.runs import refresh
        from elicitation.signals import answers_changed, expert_erased

        answers_changed.connect(refresh)
        expert_erased.connect(erase_from_runs)
