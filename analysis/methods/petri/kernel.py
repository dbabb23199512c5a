"""The compiled inner loop. `simulate.py` lays a net out in the arrays that it reads.

Each history gives each transition a random stream of its own (SplitMix64), keyed by the seed and by their numbers. A
history is therefore the same in whichever chunk it runs, and two nets that differ in one delay share all other draws.
"""

import math
from typing import Any

import numpy as np
from numba import njit

IMMEDIATE, FIXED, EXPONENTIAL, WEIBULL, PERIODIC, WEAR = range(6)
FINE, TIMELESS_LOOP, TOO_MANY_TOKENS, TOO_MANY_FIRINGS = range(4)

_STEP = np.uint64(0x9E3779B97F4A7C15)
_PERIODS = 128
_NEVER, _AT_ONCE = math.inf, -1.0


@njit(inline="always")
def _mix(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def workspace(places: int, transitions: int, most_tokens: int) -> tuple[np.ndarray, ...]:
    """What `run` works in, in the order in which it names them."""
    clocks = np.zeros(transitions, np.uint64), np.zeros(transitions), np.zeros(transitions)
    firings = (np.empty(most_tokens + 1, dtype) for _ in range(2) for dtype in (np.float64, np.int32))
    lists = np.zeros(_PERIODS + 1, np.int32), np.empty(most_tokens + 1, np.int32)
    return np.zeros(places, np.int64), *clocks, *firings, *lists


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def run(net: Any, job: Any, times: Any, work: Any, out: Any, changes: Any) -> int:
    """Fills a row of `out` for each history, and the `changes` of the watched state at each time. Returns a status.

    It allocates nothing, so that numba need not count references, which would take a third of the time.
    """
    places, transitions, branches, arcs, shared = net
    # `due` is for transitions with one shared clock, and is NaN while they are disabled. A token's own firing waits in
    # a list for its period of the horizon, and joins the heap only then, which keeps the heap small.
    marking, streams, due, rates, heap_time, heap_transition, later_time, later_transition, lists, links = work
    job = job[0]
    size, now, firings = 0, 0.0, 0
    period, waiting, used, spare = 0, 0, 0, 0

    def uniform(t: int) -> float:
        streams[t] += _STEP
        return (np.int64(_mix(streams[t]) >> np.uint64(12)) + 0.5) * 2.0**-52

    def first_parameter(t: int) -> float:
        own = transitions[t]
        return own.a + own.slope * marking[own.place]

    def firing_time(t: int) -> float:
        own, a = transitions[t], first_parameter(t)
        if own.kind == PERIODIC:
            missed = np.floor(math.log(uniform(t)) * own.b) if own.b != 0 else 0.0
            return (np.floor(now / a + 1e-9) + 1 + missed) * a if a > 0 else _NEVER
        if own.kind == WEIBULL:
            u = uniform(t)  # most of the cost is saved where the draw lies past the horizon
            return now + max(a, 0.0) * math.exp(own.b * math.log(-math.log(u))) if u > own.c else _NEVER
        if own.kind == EXPONENTIAL:
            return now - math.log(uniform(t)) / a if a > 0 else _NEVER
        if own.kind == WEAR:
            radius, angle = math.sqrt(-2 * math.log(uniform(t))), 2 * math.pi * uniform(t)
            margin = a + own.c * radius * math.cos(angle)
            return now + max(margin, 0.0) / (own.b * math.exp(own.d * radius * math.sin(angle) - own.d**2 / 2))
        return now + max(a, 0.0)

    def push(time: float, t: int) -> None:
        nonlocal size
        n = size
        size += 1
        while n > 0 and heap_time[(n - 1) >> 1] > time:
            heap_time[n], heap_transition[n] = heap_time[(n - 1) >> 1], heap_transition[(n - 1) >> 1]
            n = (n - 1) >> 1
        heap_time[n], heap_transition[n] = time, t

    def pop() -> None:
        nonlocal size
        size -= 1
        time, n, child = heap_time[size], 0, 1
        while child < size:
            child += heap_time[child + 1] < heap_time[child]  # the one just past the end is the one being placed
            if heap_time[child] >= time:
                break
            heap_time[n], heap_transition[n] = heap_time[child], heap_transition[child]
            n, child = child, 2 * child + 1
        heap_time[n], heap_transition[n] = time, heap_transition[size]

    def schedule(time: float, t: int) -> None:
        nonlocal waiting, used, spare
        own = int(time * (_PERIODS / job.horizon))
        if own <= period:
            push(time, t)
        else:
            entry = spare if spare else used + 1
            spare, used, waiting = links[spare] if spare else 0, max(used, entry), waiting + 1
            later_time[entry], later_transition[entry], links[entry] = time, t, lists[own]
            lists[own] = entry

    def refill() -> None:
        nonlocal period, waiting, spare
        while size == 0 and waiting:
            period += 1
            while lists[period]:
                entry = lists[period]
                push(later_time[entry], later_transition[entry])
                lists[period], links[entry] = links[entry], spare
                spare, waiting = entry, waiting - 1

    def put(first: int, last: int) -> bool:
        """Adds tokens along these arcs. Each that ages races its transitions now, and only the winner is kept."""
        fits = True
        for arc in range(first, last):
            p = arcs[arc].place
            marking[p] += arcs[arc].weight
            if marking[p] > job.most_tokens or size + waiting + arcs[arc].weight > job.most_tokens:
                fits = False
            elif places[p].first < places[p].last:
                for _ in range(arcs[arc].weight):
                    soonest, winner = _NEVER, 0
                    for entry in range(places[p].first, places[p].last):
                        time = firing_time(arcs[entry].place)
                        if time < soonest:
                            soonest, winner = time, arcs[entry].place
                    if soonest <= job.horizon:
                        schedule(soonest, winner)
        return fits

    def next_shared() -> int:
        """Starts and forgets the shared clocks to suit the marking. Returns the one that is due first, or -1."""
        best, soonest = -1, _NEVER
        for t in shared:
            own, enabled = transitions[t], True
            for arc in range(own.inputs, own.inhibitors):
                enabled &= marking[arcs[arc].place] >= arcs[arc].weight
            for arc in range(own.inhibitors, own.outputs):
                enabled &= marking[arcs[arc].place] < arcs[arc].weight
            if not enabled:
                due[t] = math.nan
            elif math.isnan(due[t]) or (own.kind == EXPONENTIAL and rates[t] != first_parameter(t)):
                due[t], rates[t] = _AT_ONCE if own.kind == IMMEDIATE else firing_time(t), first_parameter(t)
            if due[t] < soonest:
                best, soonest = t, due[t]
        return best

    for history in range(len(out)):
        key = _mix(_mix(np.uint64(job.seed) + _STEP) + np.uint64(job.first + history) * _STEP)
        for t in range(len(transitions)):
            streams[t], due[t] = _mix(key + np.uint64(t + 1) * _STEP), math.nan
        for p in range(len(places)):
            marking[p] = 0
        period = 0  # nothing still waits, as all that is scheduled fires by the horizon
        size, now, timeless, watched, since = 0, 0.0, 0, False, 0.0
        first, last, more, end = 0, job.initial, 0, 0  # the arcs of the initial marking, then of each firing
        while True:
            for part in range(2):
                if not put(more if part else first, end if part else last):
                    return TOO_MANY_TOKENS
            refill()
            t = next_shared()
            time = max(due[t], now) if t >= 0 else _NEVER
            if own_clock := size > 0 and heap_time[0] < time:
                t, time = heap_transition[0], heap_time[0]
            if time > now:  # the marking has settled, so it is what an observer sees
                timeless = 0
                if watched != (marking[job.place] >= job.at_least):
                    watched = not watched
                    changes[np.searchsorted(times, now * (1 - 1e-12))] += 1 if watched else -1
                    out[history, 0] += (not watched) * max(0.0, min(now, job.end) - max(since, job.start))
                    since = now
            if time > job.horizon:
                break
            now, timeless, firings = time, timeless + 1, firings + 1
            if timeless > 5 * job.most_tokens:
                return TIMELESS_LOOP
            if firings > job.most_firings:
                return TOO_MANY_FIRINGS

            own = transitions[t]
            if own_clock:
                pop()
            due[t] = math.nan
            for arc in range(own.inputs, own.inhibitors):
                marking[arcs[arc].place] -= arcs[arc].weight
            first, last, more, end = own.outputs, own.end, 0, 0
            if own.branch >= 0:
                u, branch = uniform(t), own.branch
                while u > branches[branch].up_to:
                    branch += 1
                more, end = branches[branch].first, branches[branch].last
            if own.tally >= 0:
                out[history, 1 + 2 * own.tally] += 1
                out[history, 2 + 2 * own.tally] += job.start < now <= job.end
        if watched:
            out[history, 0] += max(0.0, job.end - max(since, job.start))
            changes[len(times)] -= 1
    return FINE
