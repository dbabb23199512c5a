"""A diagram's minimal solutions as a zero-suppressed diagram (Rauzy's method). Importing this module loads numba.

A node is a level, the sets with it and the sets without. Node 0 has no set, and node 1 only the empty set.
"""

from typing import Any

import numpy as np
from numba import njit

_START, _TAKEN_ONCE, _HIGH_DONE, _LOW_DONE = range(4)


@njit(inline="always")
def _spot(a: int, b: int, c: int) -> int:
    mixed = (a * 0x9E3779B1 + b) * 0x85EBCA77 + c * 0x27D4EB2F
    return ((mixed ^ (mixed >> 29)) * 0x2545F491) >> 20


@njit(cache=True)
def _node(nodes: Any, unique: Any, size: int, level: int, high: int, low: int) -> int:
    """The one node of these three. If it is new, it is number `size`."""
    if high == 0:
        return low
    at = _spot(level, high, low) & (len(unique) - 1)
    while unique[at]:
        known = unique[at]
        if nodes[known, 0] == level and nodes[known, 1] == high and nodes[known, 2] == low:
            return known
        at = (at + 1) & (len(unique) - 1)
    unique[at], nodes[size, 0], nodes[size, 1], nodes[size, 2] = size, level, high, low
    return size


@njit(cache=True, nogil=True)
def minimal_sets(diagram: Any, first: int, levels: int, monotone: bool, room: int) -> Any:
    """The nodes, and each slot's node; no nodes if `room`, a power of 2, does not hold them and their work.

    The sets that need a variable are those of its true side, without any that contain a set of its false side. In a
    monotone function they can contain one only by being one, so there is less to look for.
    """
    nodes, unique = np.empty((room, 3), np.int32), np.zeros(2 * room, np.int32)
    nodes[:2] = levels
    memo = np.zeros((room, 3), np.int32)  # a later result may displace an earlier
    found = np.arange(len(diagram)).astype(np.int32)
    stack = np.empty((4 * levels + 8, 4), np.int32)  # two operands, how far it has got, and a part of its result
    size, steps = 2, 0

    for slot in range(first, len(diagram)):
        depth, result = 0, 0
        stack[0, 0], stack[0, 1], stack[0, 2] = found[diagram[slot, 1]], found[diagram[slot, 2]], _START
        while depth >= 0:
            steps += 1
            if size >= room - 2 or steps > 100 * room:
                return nodes[:0], found
            left, right, stage = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            if stage == _START:
                while left and right > 1 and nodes[right, 0] < nodes[left, 0]:
                    right = nodes[right, 2]
                stack[depth, 1] = right
            at = _spot(left, right, 0) & (room - 1)
            shared = nodes[left, 0] == nodes[right, 0]
            next_left = next_right = -1
            if stage == _START:
                if left == 0 or right == 0 or left == right or (right == 1 and not monotone):
                    result = left if right == 0 else 0
                elif memo[at, 0] == left and memo[at, 1] == right:
                    result = memo[at, 2]
                else:
                    next_left, next_right = nodes[left, 1], nodes[right, 1] if shared else 0 if monotone else right
                    stage = _TAKEN_ONCE if shared and not monotone else _HIGH_DONE
            elif stage == _TAKEN_ONCE:
                next_left, next_right, stage = result, nodes[right, 2], _HIGH_DONE
            elif stage == _HIGH_DONE:
                stack[depth, 3] = result
                next_left, next_right, stage = nodes[left, 2], nodes[right, 2] if shared else right, _LOW_DONE
            else:
                result = _node(nodes, unique, size, nodes[left, 0], stack[depth, 3], result)
                size += result == size
                memo[at, 0], memo[at, 1], memo[at, 2] = left, right, result
            if next_left < 0:
                depth -= 1
            else:
                stack[depth, 2] = stage
                depth += 1
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = next_left, next_right, _START
        found[slot] = _node(nodes, unique, size, diagram[slot, 0], result, found[diagram[slot, 2]])
        size += found[slot] == size
    return nodes[:size], found
