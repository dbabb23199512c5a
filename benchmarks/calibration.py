"""Scoring a large panel, with all five pools."""

import numpy as np

from analysis.kinds import kind_named
from benchmarks.measure import best_of
from elicitation.methods.panel import Panel


def main() -> None:
    rng, kind, codes = np.random.default_rng(1), kind_named("calibration"), [f"E{n}" for n in range(50)]
    items = [{"id": f"Q{n}", "truth": 100.0, "log": bool(n % 2)} for n in range(100)]
    widths = rng.uniform(0.2, 1, (len(codes), 1)) * [-1, 0, 1]
    answers = {
        i["id"]: dict(zip(codes, (100 * np.exp(rng.normal(0, 0.4, (50, 1)) + widths)).tolist(), strict=True))
        for i in items
    }
    model, panel = (
        kind.schema.parse({"items": items}),
        Panel.parse({"experts": [{"code": c} for c in codes], "answers": answers}),
    )
    print(f"50 experts × 100 questions, scored and optimised: {best_of(3, lambda: kind.run(model, panel)):.2f} s")


if __name__ == "__main__":
    main()
