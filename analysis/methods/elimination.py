"""The sum over a product of pgmpy factors, with its derivative in every entry of every factor.

pgmpy's own queries give one posterior at a time, and none at all for an event of probability 0. Eliminating the
variables once and then retracing the steps gives every posterior and sensitivity for the price of about three queries
(Darwiche's differential approach). Nothing is subtracted or divided, so small probabilities keep their precision.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from pgmpy.factors.discrete import DiscreteFactor

from elicitation.errors import InputError
from elicitation.methods.weights import Floats

MAX_ENTRIES = 2**24  # over all intermediate tables


@dataclass(frozen=True)
class Differential:
    total: float
    derivatives: list[Floats]  # one for each factor, in its shape


def elimination_order(factors: Sequence[DiscreteFactor]) -> list[Hashable]:
    """Smallest table first. Refuses a network whose tables would not fit in memory."""
    states: dict[Hashable, int] = {}
    neighbours: dict[Hashable, set[Hashable]] = defaultdict(set)
    for factor in factors:
        for variable, size in zip(factor.variables, factor.values.shape, strict=True):
            states[variable] = size
            neighbours[variable].update(factor.variables)
    rank = {variable: n for n, variable in enumerate(states)}

    def entry(variable: Hashable) -> tuple[int, int, Hashable]:
        return math.prod(states[other] for other in neighbours[variable]), rank[variable], variable

    queue = sorted(map(entry, states))
    order, entries = [], 0
    while queue:
        size, _, variable = heapq.heappop(queue)
        if variable not in neighbours or size != entry(variable)[0]:
            continue
        if (entries := entries + size) > MAX_ENTRIES:
            raise InputError(f"The model is too interwoven to solve: its tables pass {MAX_ENTRIES:,} entries.")
        order.append(variable)
        others = neighbours.pop(variable) - {variable}
        for other in others:
            neighbours[other] = (neighbours[other] | others) - {variable}
            heapq.heappush(queue, entry(other))
    return order


def differentiate(factors: Sequence[DiscreteFactor], order: Sequence[Hashable]) -> Differential:
    step = {variable: n for n, variable in enumerate(order)}
    # pgmpy orders a product's variables by their hashes. With numbers for names, every process rounds alike.
    tables = [DiscreteFactor([step[v] for v in f.variables], f.cardinality, f.values) for f in factors]
    buckets: list[list[int]] = [[] for _ in range(len(order) + 1)]  # the last holds what is left: plain numbers

    def file(index: int) -> None:
        buckets[min(tables[index].variables, default=-1)].append(index)

    for index in range(len(tables)):
        file(index)
    for variable, bucket in enumerate(buckets[:-1]):
        tables.append(_running_products([tables[i] for i in bucket])[-1].marginalize([variable], inplace=False))
        file(len(tables) - 1)

    numbers = {index: float(tables[index].values) for index in buckets[-1]}
    outside: dict[int, DiscreteFactor] = {}  # the product of all else, summed down to a table's own variables
    for index in numbers:
        outside[index] = DiscreteFactor([], [], [math.prod(n for i, n in numbers.items() if i != index)])
    for n in reversed(range(len(order))):
        members = [tables[i] for i in buckets[n]]
        before = _running_products([outside.pop(len(factors) + n), *members[:-1]])
        after = [*_running_products(members[:0:-1])[::-1], 1]
        for index, table, left, right in zip(buckets[n], members, before, after, strict=True):
            rest = left * table.identity_factor() * right
            outside[index] = rest.marginalize([v for v in rest.variables if v not in table.variables], inplace=False)
    derivatives = [
        np.transpose(outside[i].values, [outside[i].variables.index(step[v]) for v in factor.variables])
        for i, factor in enumerate(factors)
    ]
    return Differential(math.prod(numbers.values()), derivatives)


def _running_products(factors: Sequence[DiscreteFactor]) -> list[DiscreteFactor]:
    products = list(factors[:1])
    for factor in factors[1:]:
        products.append(products[-1] * factor)
    return products
