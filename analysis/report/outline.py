"""Which part of a large tree a diagram shows. The reader's choices live in the page's address."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from analysis.methods.trees.model import Tree
from elicitation.wording import plain

BOXES, DEPTH = 150, 4  # that are unfolded at first; a small tree unfolds to any depth
MOST_MATCHES = 100
KEYS = ("root", "open", "shut", "find")


class Row(NamedTuple):
    id: str
    parent: str | None
    depth: int
    repeated: bool = False
    folded: bool = False


class Outline:
    def __init__(self, tree: Tree, query: Mapping[str, str], chosen: str = "") -> None:
        """The `chosen` node is brought into view."""
        self.tree, self.query = tree, query
        self.open, self.shut = (set(query.get(key, "").split("\t")) & tree.gates.keys() for key in ("open", "shut"))
        self.root = query["root"] if query.get("root") in tree.gates and query["root"] in tree.parents else tree.top
        self.find = plain(query.get("find", ""))
        self.matches = [id_ for id_ in tree.parents if self.find in plain(tree.title(id_))] if self.find else []
        self._shown = self._unfolded() | self.open
        if chosen and not self.find and all(row.id != chosen for row in self.rows()):
            path = [chosen]
            while path[-1] not in (self.root, tree.top) and len(path) < DEPTH:
                path.append(tree.parents[path[-1]][0])
            self.root = path[-1]
            self._shown, self.shut = self._unfolded() | self.open | set(path[1:]), self.shut - set(path[1:])

    def _unfolded(self) -> set[str]:
        found, waiting, boxes = {self.root}, deque([(self.root, 1)]), len(self.tree.gates[self.root].inputs)
        small = len(self.tree.parents) <= BOXES / 4
        while waiting:
            id_, depth = waiting.popleft()
            for name in self.tree.gates[id_].inputs if depth < DEPTH - 1 or small else ():
                if name in self.tree.gates and name not in found and boxes + len(self.tree.gates[name].inputs) <= BOXES:
                    boxes += len(self.tree.gates[name].inputs)
                    found.add(name)
                    waiting.append((name, depth + 1))
        return found

    def rows(self) -> Iterator[Row]:
        """Depth first. A search shows each match beside the gate that it feeds."""
        for id_ in self.matches[:MOST_MATCHES]:
            parent = next(iter(self.tree.parents[id_]), None)
            yield from [Row(parent, None, 0)] if parent else []
            yield Row(id_, parent, int(bool(parent)))
        opened: set[str] = set()
        stack: list[tuple[str, str | None, int]] = [] if self.find else [(self.root, None, 0)]
        while stack:
            id_, parent, depth = stack.pop()
            inputs = self.tree.gates[id_].inputs if id_ in self.tree.gates else ()
            folded = bool(inputs) and (id_ in self.shut or id_ not in self._shown)
            yield Row(id_, parent, depth, id_ in opened, folded)
            if not (folded or id_ in opened):
                stack += [(name, id_, depth + 1) for name in reversed(inputs)]
                opened.add(id_)

    def _address(self, **changes: str) -> str:
        kept = {key: value for key, value in (dict(self.query) | {"find": ""} | changes).items() if value}
        return f"?{urlencode(kept)}#diagram"

    def toggling(self, row: Row) -> str:
        more, fewer = ("open", "shut") if row.folded else ("shut", "open")
        sets = {more: getattr(self, more) | {row.id}, fewer: getattr(self, fewer) - {row.id}}
        return self._address(
            root=self.root, **{key: "\t".join(sorted(ids)) for key, ids in sets.items()}, **self._leaving(row.id)
        )

    def opening(self, id_: str) -> str:
        return self._address(root=id_, open="", shut="", **self._leaving(id_))

    def _leaving(self, id_: str) -> dict[str, str]:
        """In the editor, the gate becomes the chosen node, lest one that is now out of sight pull the view back."""
        return {"node": id_, "under": ""} if "node" in self.query else {}
