from django.apps import AppConfig


class DecisionsConfig(AppConfig):
    name = "decisions"

    def ready(self) -> None:
        from analysis.signals import result_changed, run_failed
        from decisions.services.alerts import follow_failure, follow_result
        from decisions.services.erasure import erase_from_hazards
        from elicitation.signals import expert_erased

        result_changed.connect(follow_result)
        run_failed.connect(follow_failure)
        expert_erased.connect(erase_from_hazards)
