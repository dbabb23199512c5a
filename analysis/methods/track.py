"""What is estimated from a line's records: its defects' locations, and how its geometry declines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicitation.errors import InputError
from elicitation.wording import count


def locations_from_log(findings: Sequence[tuple[int, float]], mgt: float, scale: float, shape: float) -> float:
    """The places that can develop a defect, from each inspection's count and its probability of detection."""
    developed = -math.expm1(-math.exp(min(700, shape * math.log(mgt / scale))))
    return sum(found / detection for found, detection in findings) / max(developed, 1e-300)


def quality_index(height: float, height_limit: float, interaction: float, interaction_limit: float) -> float:
    """Q, from the standard deviations σH and σS and their limits."""
    return 150 - 100 * (height / height_limit + 2 * interaction / interaction_limit) / 3


@dataclass(frozen=True)
class QualityFit:
    start: float
    loss_per_mgt: float
    loss_per_tamping: float | None  # None if the measurements span no tamping
    start_scatter: float  # the residuals' standard deviation
    slope_scatter: float  # how far that much noise would tilt a single cycle

    def quality(self, tampings: int, since: float) -> float:
        return self.start - tampings * (self.loss_per_tamping or 0) - since * self.loss_per_mgt


def cycles(mgts: Sequence[float], tampings: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """The tampings before each tonnage, and the tonnage since the last. One at the same tonnage comes after it."""
    starts = np.unique([0, *tampings])
    before = (np.searchsorted(starts, mgts) - 1).clip(min=0)
    return before, np.asarray(mgts) - starts[before]


def fit_quality(mgts: Sequence[float], qualities: Sequence[float], tampings: Sequence[float]) -> QualityFit:
    """Least squares for Q = start − tampings × loss per tamping − tonnage since × loss per MGT."""
    before, since = cycles(mgts, tampings)
    several = len(set(before)) > 1
    design = np.column_stack([np.ones(len(mgts)), -since, *[-before] * several])
    if len(mgts) <= design.shape[1]:
        raise InputError(
            f"Too few measurements: {count(len(mgts), 'is', 'are')} given, and the fit needs {design.shape[1] + 1}."
        )
    spread = [((since[before == n] - since[before == n].mean()) ** 2).sum() for n in np.unique(before)]
    if not any(spread):
        raise InputError("Too few measurements: the decline shows only where two lie between the same tampings.")
    coefficients = np.linalg.lstsq(design, qualities, rcond=None)[0]
    if coefficients[1] * since.max() < 1e-9:
        raise InputError(
            "The quality never declines in these measurements, so no limit is ever reached. Are the tampings marked?"
        )
    scatter = math.sqrt(((qualities - design @ coefficients) ** 2).sum() / (len(mgts) - design.shape[1]))
    tilt = scatter / math.sqrt(np.mean([each for each in spread if each]))
    start, per_mgt, *per_tamping = coefficients.tolist()
    return QualityFit(start, per_mgt, per_tamping[0] if several else None, scatter, tilt)
