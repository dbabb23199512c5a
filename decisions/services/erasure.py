"""An expert's erasure, carried into the register."""

from typing import Any

from elicitation.methods.erasure import Eraser
from elicitation.models import Study
from elicitation.services.erasure import rewrite


def erase_from_hazards(study: Study, eraser: Eraser, **_: Any) -> None:
    rewrite(study.hazards.all(), eraser, "owner", "description")
    for hazard in study.hazards.all():
        for term in (*hazard.chain["causes"], *hazard.chain["conditions"]):
            term["source"] = eraser.text(term["source"])
        hazard.save(update_fields=["chain"])
