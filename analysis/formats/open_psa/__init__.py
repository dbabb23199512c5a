"""Fault trees in the Open-PSA Model Exchange Format."""

# Our functions by the format's names for them. Their arguments are in the same order.
FUNCTIONS = {
    "exponential": "exponential",
    "GLM": "repairable",
    "Weibull": "weibull",
    "periodic-test": "tested",
    **{f"{name}-deviate": name for name in ("lognormal", "beta", "gamma", "normal", "uniform")},
    **{name: name for name in ("add", "sub", "mul", "div", "pow", "min", "max", "exp", "log", "log10", "sqrt", "abs")},
}
GROUP_MODELS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}
OWN = "railrisk-"  # starts the attributes that hold what the format has no place for
