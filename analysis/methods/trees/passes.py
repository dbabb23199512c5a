"""Compiled passes over a diagram's arrays. Importing this module loads numba, so the web process never does.

Each slot holds both its probability and the complement, and only sums of products are formed. So nothing cancels,
however small a probability is.
"""

from typing import Any

import numpy as np
from numba import njit

LANES = 32  # cases that one pass carries side by side


@njit(cache=True, nogil=True)
def forward(nodes: Any, tests: Any, variables: Any) -> Any:
    """`[slot, 2]`: the probability of true, and of false."""
    value = np.empty((len(nodes), 2))
    value[0, 0], value[0, 1], value[1, 0], value[1, 1] = 0, 1, 1, 0
    for n in range(len(variables)):
        value[2 + n, 0], value[2 + n, 1] = variables[n], 1 - variables[n]
    for n in range(2 + len(variables), len(nodes)):
        test, high, low = tests[nodes[n, 0]], nodes[n, 1], nodes[n, 2]
        for side in range(2):
            value[n, side] = value[test, 0] * value[high, side] + value[test, 1] * value[low, side]
    return value


@njit(cache=True, nogil=True, fastmath={"contract"})
def forward_many(nodes: Any, tests: Any, inner: int, root: int, variables: Any) -> Any:
    """The root's probability for each column of `variables[variable, case]`.

    Only a module's nodes, from level `inner` on, need their complements.
    """
    cases, first = variables.shape[1], 2 + len(variables)
    out, true, false = np.empty(cases), np.zeros((len(nodes), LANES)), np.zeros((len(nodes), LANES))
    false[0] = true[1] = 1
    for start in range(0, cases, LANES):
        width = min(LANES, cases - start)
        for n in range(2, first):
            for i in range(width):
                true[n, i], false[n, i] = variables[n - 2, start + i], 1 - variables[n - 2, start + i]
        for n in range(first, len(nodes)):
            test, high, low = tests[nodes[n, 0]], nodes[n, 1], nodes[n, 2]
            for i in range(true.shape[1]):  # with a constant bound it would be unrolled, not vectorised
                true[n, i] = true[test, i] * true[high, i] + false[test, i] * true[low, i]
            for i in range(true.shape[1] if nodes[n, 0] >= inner else 0):
                false[n, i] = true[test, i] * false[high, i] + false[test, i] * false[low, i]
        out[start : start + width] = true[root, :width]
    return out


@njit(cache=True, nogil=True)
def backward(nodes: Any, tests: Any, starts: Any, heads: Any, root: int, value: Any) -> Any:
    """`[level, 3]`: the root's probability with that level false, with it true, and the rise between the two."""
    levels = len(tests)
    out, reach = np.zeros((levels, 3)), np.zeros(len(nodes))
    passing = np.zeros(2 * levels + 1)  # a segment tree of what passes over each level without testing it
    n = len(nodes) - 1
    for module in range(len(starts) - 1):
        if module:
            head = heads[module - 1]
            top, if_false, if_true, rise = tests[head], out[head, 0], out[head, 1], out[head, 2]
        else:
            top, if_false, if_true, rise = root, 0.0, 1.0, 1.0
        end = starts[module + 1]

        reach[top], whole = 1, value[top, 0] * if_true + value[top, 1] * if_false
        _pass_over(passing, levels + starts[module], levels + min(nodes[top, 0], end), whole)
        for level in range(starts[module], end):
            true, false = value[tests[level], 0], value[tests[level], 1]
            while nodes[n, 0] == level:
                for side, chance in ((2, false), (1, true)):
                    child = nodes[n, side]
                    mass = reach[n] * (value[child, 0] * if_true + value[child, 1] * if_false)
                    out[level, 2 - side] += mass
                    reach[child] += reach[n] * chance
                    _pass_over(passing, levels + level + 1, levels + min(nodes[child, 0], end), mass * chance)
                high, low = nodes[n, 1], nodes[n, 2]
                side = int(value[high, 0] > 0.5)  # the smaller pair has the more digits
                out[level, 2] += rise * reach[n] * (value[high, side] - value[low, side]) * (1 - 2 * side)
                n -= 1
            span = levels + level
            while span:
                out[level, 0] += passing[span]
                out[level, 1] += passing[span]
                span >>= 1
    return out


@njit(cache=True, inline="always")
def _pass_over(passing: Any, left: int, right: int, mass: float) -> None:
    while left < right:
        passing[left] += mass * (left & 1)
        passing[right - 1] += mass * (right & 1)
        left, right = (left + 1) >> 1, right >> 1
