from django.apps import AppConfig


class DecisionsConfig(AppConfig):
    name = "decisions"

    def ready(self) -> None:
        from analysis.signals import result_changed
        from decisions.services.alerts import follow_result

        result_changed.connect(follow_result)
