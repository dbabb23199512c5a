"""What keeps a decision diagram small: merged gates, independent modules, and a good order of the variables."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count

from analysis.methods.trees.formula import Formula, Operation

Graph = dict[int, Operation]
Inputs = Callable[[int], Sequence[int]]
_DUAL = {"and": "or", "or": "and"}
_MOST_ROUNDS = 8


def visits(roots: Sequence[int], inputs: Inputs) -> Iterator[tuple[int, bool]]:
    """Depth first: a node each time that it is met, and once more, with True, when all under it has been."""
    seen: set[int] = set()
    stack = [(abs(root), False) for root in reversed(roots)]
    while stack:
        yield (step := stack.pop())
        if (node := step[0]) not in seen:
            seen.add(node)
            stack.append((node, True))
            if below := inputs(node):
                stack += [(abs(child), False) for child in reversed(below)]


def inputs_in(graph: Graph) -> Inputs:
    return lambda node: graph[node].inputs if node in graph else ()


def upward(graph: Graph, roots: Sequence[int]) -> Graph:
    """The operations under the roots, each after its inputs."""
    return {node: graph[node] for node, done in visits(roots, inputs_in(graph)) if done and node in graph}


def simplified(formula: Formula, roots: Sequence[int]) -> Graph:
    graph, numbers = upward(formula.operations, roots), count(formula.next_number)
    for _ in range(_MOST_ROUNDS):
        graph = _merged(graph, {abs(root) for root in roots})
        if not _group_companions(graph, numbers):
            break
        graph = upward(graph, roots)
    return graph


def _merged(graph: Graph, kept: Collection[int]) -> Graph:
    """An OR that feeds only an OR becomes part of it, and so for AND."""
    uses = Counter(abs(child) for operation in graph.values() for child in operation.inputs)
    merged, absorbed = {}, set()
    for node, operation in reversed(graph.items()):
        if node in absorbed:
            continue
        inputs, waiting = [], list(reversed(operation.inputs))
        while waiting:
            below = graph.get(abs(child := waiting.pop()))
            wanted = operation.type if child > 0 else _DUAL.get(operation.type)
            alike = below and below.type == wanted and wanted in _DUAL
            if below and (alike or len(below.inputs) == 1) and uses[abs(child)] == 1 and abs(child) not in kept:
                absorbed.add(abs(child))
                waiting += [each if child > 0 else -each for each in reversed(below.inputs)]
            else:
                inputs.append(child)
        merged[node] = operation._replace(inputs=tuple(dict.fromkeys(inputs) if operation.type in _DUAL else inputs))
    return dict(reversed(merged.items()))


def _group_companions(graph: Graph, numbers: Iterator[int]) -> bool:
    """Variables and modules that always appear together, in gates of one type, get a gate of their own: a module."""
    independent = modules(graph)
    places = defaultdict(list)
    for node, operation in graph.items():
        for child in operation.inputs:
            places[child].append(node)
    companions = defaultdict(list)
    for child, parents in places.items():
        if (abs(child) not in graph or abs(child) in independent) and -child not in places:
            companions[tuple(parents)].append(child)
    replaced: dict[int, int] = {}
    for above, group in companions.items():
        type_, *others = {graph[parent].type for parent in above}
        whole = len(above) == 1 and len(graph[above[0]].inputs) == len(group)
        if len(group) > 1 and type_ in _DUAL and not others and not whole:
            replaced |= dict.fromkeys(group, new := next(numbers))
            graph[new] = Operation(type_, tuple(group))
    for node in {parent for child in replaced for parent in places[child]}:
        inputs = dict.fromkeys(replaced.get(child, child) for child in graph[node].inputs)
        graph[node] = graph[node]._replace(inputs=tuple(inputs))
    return bool(replaced)


def sinks(graph: Graph) -> list[int]:
    used = {abs(child) for operation in graph.values() for child in operation.inputs}
    return [node for node in graph if node not in used]


def modules(graph: Graph) -> set[int]:
    """The operations under which nothing is used from outside (Dutuit and Rauzy). `graph` must run upward."""
    first: dict[int, int] = {}
    last, left = {}, {}
    for time, (node, done) in enumerate(visits(sinks(graph), inputs_in(graph))):
        first.setdefault(node, time)
        last[node] = time
        if done:
            left[node] = time
    found = set()
    for node, operation in graph.items():  # from here on, a node's times cover all that lies under it
        earliest = min(first[abs(child)] for child in operation.inputs)
        latest = max(last[abs(child)] for child in operation.inputs)
        if first[node] < earliest and latest < left[node]:
            found.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return found
