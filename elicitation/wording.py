"""How numbers and lists read, on every page, chart and terminal."""

import math
from collections.abc import Iterable

UNDEFINED = "–"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def scientific(value: float, digits: int = 3) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def probability(p: float, digits: int = 3) -> str:
    """`3.16 × 10⁻⁴`, `0.0316` or `0.316`. Only a certainty reads as 0 or 1."""
    if p in (0, 1):
        return str(int(p))
    if p < 0.01:
        return scientific(p, digits)
    text = f"{p:#.{digits}g}"
    return "> 0." + "9" * digits if float(text) == 1 else text


def one_in(p: float) -> str:
    """`1 in 3,100`, to two significant digits."""
    if p in (0, 1):
        return "certain" if p else "never"
    if p > 0.995:
        return "over 99 in 100"
    if p > 0.15:
        return f"{round(p * 100)} in 100"
    if p < 1e-9:
        return f"1 in {scientific(1 / p, 2)}" if p > 1e-300 else "next to never"
    return f"1 in {float(f'{1 / p:.2g}'):,.0f}"


def number(value: float, digits: int = 4) -> str:
    if isinstance(value, int) or value == 0:
        return f"{int(value):,}"
    if not 1e-3 <= abs(value) < 1e12:
        return scientific(value)
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    if 0 < share < 0.0005:
        return "< 0.1%"
    return "> 99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def count(n: int, noun: str, plural: str = "") -> str:
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], most: int = 12, joint: str = "and") -> str:
    """`a, b and c`, cut short where the list would swamp its sentence."""
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"


def plain(text: str) -> str:
    """Text as it is compared: without case, punctuation or stray spaces."""
    return " ".join("".join(c if c.isalnum() else " " for c in text.casefold()).split())
