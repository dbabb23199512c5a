"""Values written as expressions, such as `2 * lognormal(pump_rate, 3)`. They are read by Python's parser, never run."""

import ast
import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, reduce
from statistics import NormalDist
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Discriminator, Field, Tag
from pydantic.functional_validators import AfterValidator

from elicitation.errors import InputError
from elicitation.methods.documents import Number
from elicitation.wording import listing, shorten

TIME = "t"  # the mission time, in hours
NAME = r"[^\W\d][\w.]*"


class Call(NamedTuple):
    function: str
    arguments: tuple["Term", ...]


Term = float | str | Call


def _exponential(rate: Any, t: Any) -> Any:
    return -np.expm1(-rate * t)


def _weibull(scale: Any, shape: Any, shift: Any, t: Any) -> Any:
    return -np.expm1(-np.power(np.maximum(t - shift, 0) / scale, shape))


def _repairable(on_demand: Any, rate: Any, repair_rate: Any, t: Any) -> Any:
    both = np.maximum(rate + repair_rate, 1e-300)
    return on_demand * np.exp(-both * t) + rate / both * _exponential(both, t)


def _tested(rate: Any, interval: Any, first: Any, t: Any) -> Any:
    """At the instant of a test, the value is the one just before it."""
    since = np.mod(t - first, interval)
    return _exponential(rate, np.where(t <= first, t, np.where(since == 0, interval, since)))


def _lognormal(rng: np.random.Generator, n: int, mean: Any, factor: Any, level: Any = 0.95) -> Any:
    sigma = np.log(factor) / np.vectorize(NormalDist().inv_cdf)(level)
    return mean * np.exp(sigma * rng.standard_normal(n) - sigma**2 / 2)


class Function(NamedTuple):
    arguments: str  # an optional one ends in "?"
    value: Callable[..., Any]  # of a distribution, its mean
    needs: str = ""
    holds: Callable[..., Any] | None = None
    draw: Callable[..., Any] | None = None


def _none_negative(*values: Any) -> Any:
    return reduce(np.minimum, values) >= 0


_BINARY: dict[str, Any] = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "pow": np.power}
_BINARY |= {"min": np.minimum, "max": np.maximum}
FUNCTIONS = {
    "exponential": Function("rate time", _exponential, "no negative value", _none_negative),
    "weibull": Function(
        "scale shape shift time", _weibull, "a scale and a shape above 0", lambda a, b, *_: min(a, b) > 0
    ),
    "repairable": Function("on_demand rate repair_rate time", _repairable, "no negative value", _none_negative),
    "tested": Function(
        "rate interval first time",
        _tested,
        "an interval above 0 and no negative value",
        lambda *v: v[1] > 0 and min(v) >= 0,
    ),
    "lognormal": Function(
        "mean error_factor level?",
        lambda mean, *_: mean,
        "a mean above 0, an error factor of 1 or more, and a level between 0.5 and 1",
        lambda mean, factor, level=0.95: mean > 0 and factor >= 1 and 0.5 < level < 1,
        _lognormal,
    ),
    "beta": Function(
        "alpha beta", lambda a, b: a / (a + b), "values above 0", lambda *v: min(v) > 0, lambda r, n, *v: r.beta(*v, n)
    ),
    "gamma": Function(
        "shape scale", np.multiply, "values above 0", lambda *v: min(v) > 0, lambda r, n, *v: r.gamma(*v, n)
    ),
    "normal": Function(
        "mean deviation",
        lambda m, _: m,
        "a deviation of 0 or more",
        lambda _, s: s >= 0,
        lambda r, n, *v: r.normal(*v, n),
    ),
    "uniform": Function(
        "least most",
        lambda a, b: (a + b) / 2,
        "the least value first",
        np.less_equal,
        lambda r, n, *v: r.uniform(*v, n),
    ),
    **{name: Function("x", getattr(np, name)) for name in ("exp", "log", "log10", "sqrt", "abs")},
    **{name: Function("x y", function) for name, function in _BINARY.items()},
}
_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_MOST_DEPTH = 100


@lru_cache(maxsize=50_000)
def parse(text: str) -> Term:
    names: list[str] = []

    def disguise(found: re.Match[str]) -> str:
        """A parameter may be called "lambda", which Python's grammar reserves."""
        names.append(found[2])
        return found[1] or f"_{len(names) - 1}"

    def term(node: ast.expr, depth: int) -> Term:
        match node if depth < _MOST_DEPTH else None:
            case ast.Constant(int(value) | float(value)) if math.isfinite(value):
                return float(value)
            case ast.Name(id_):
                return names[int(id_[1:])]
            case ast.UnaryOp(ast.USub(), operand):
                return Call("sub", (0.0, term(operand, depth + 1)))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return Call(_OPERATORS[type(operator)], (term(left, depth + 1), term(right, depth + 1)))
            case ast.Call(ast.Name(id_), arguments, []):
                return _call(names[int(id_[1:])], tuple(term(each, depth + 1) for each in arguments))
        raise SyntaxError

    try:
        source = re.sub(rf"([0-9.]+(?:[eE][+-]?[0-9]+)?)|({NAME})", disguise, text.replace("^", "**").replace("#", "$"))
        return term(ast.parse(source.strip(), mode="eval").body, 0)
    except InputError:
        raise
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        example = "Write a number, a parameter's name, or something like lognormal(1e-4, 3)."
        raise InputError(f"“{shorten(text, 60)}” cannot be read. {example}") from None


def _call(name: str, arguments: tuple[Term, ...]) -> Call:
    if not (function := FUNCTIONS.get(name.lower())):
        raise InputError(f"There is no function “{name}”. There are {listing(FUNCTIONS, most=30)}.")
    wanted = function.arguments.split()
    if not len(wanted) - function.arguments.count("?") <= len(arguments) <= len(wanted):
        raise InputError(
            f"“{name}” takes {listing(wanted).replace('?', ' (optional)')}. Use a decimal point, not a comma."
        )
    return Call(name.lower(), arguments)


def term_of(value: float | str) -> Term:
    return parse(value) if isinstance(value, str) else float(value)


def parts(term: Term) -> Iterator[Term]:
    yield term
    for argument in term.arguments if isinstance(term, Call) else ():
        yield from parts(argument)


def names_in(term: Term) -> set[str]:
    return {part for part in parts(term) if isinstance(part, str)}


def is_random(term: Term) -> bool:
    """Whether it holds a distribution itself, not just through a parameter."""
    return any(isinstance(part, Call) and FUNCTIONS[part.function].draw for part in parts(term))


def evaluate(term: Term, known: Mapping[str, Any], rng: np.random.Generator | None = None, draws: int = 0) -> Any:
    """With `rng`, each distribution is drawn from; without, it stands for its mean."""
    if not isinstance(term, Call):
        return known[term] if isinstance(term, str) else term
    function = FUNCTIONS[term.function]
    values = [evaluate(argument, known, rng, draws) for argument in term.arguments]
    if function.holds and all(np.ndim(value) == 0 for value in values) and not function.holds(*values):
        raise InputError(f"“{term.function}” needs {function.needs}, but has {listing(f'{v:g}' for v in values)}.")
    try:
        with np.errstate(all="ignore"):
            return function.draw(rng, draws, *values) if rng and function.draw else function.value(*values)
    except ValueError:
        raise InputError(f"“{term.function}” needs {function.needs}, and some draws do not give it that.") from None


def _readable(text: str) -> float | str:
    return term if isinstance(term := parse(text), float) else text


Expression = Annotated[str, Field(max_length=2_000), AfterValidator(_readable)]
Value = Annotated[
    Annotated[Number, Tag("[number]")] | Annotated[Expression, Tag("[expression]")],
    Discriminator(lambda value: "[expression]" if isinstance(value, str) else "[number]"),
]
