"""Writes a tree in the part of the format that SCRAM takes."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from analysis.formats.markup import Aliases, child, xml_bytes
from analysis.formats.open_psa import FUNCTIONS, GROUP_MODELS, OWN
from analysis.methods.expressions import TIME, Call, Term, term_of
from analysis.methods.trees.model import Gate
from analysis.methods.trees.quantified import Quantified

_TAGS = {ours: theirs for theirs, ours in FUNCTIONS.items()}
_MODELS = {ours: theirs for theirs, ours in GROUP_MODELS.items()}


def write(tree: Quantified, rated: Mapping[str, float], settings: Mapping[str, object]) -> bytes:
    """`rated` has the probabilities of the events without a value of their own."""
    return _Writer(tree).document(rated, settings)


def _annotate(element: Element, attributes: Mapping[str, object]) -> None:
    if filled := {name: str(value) for name, value in attributes.items() if value != ""}:
        holder = child(element, "attributes")
        for name, value in filled.items():
            child(holder, "attribute", name=OWN + name, value="".join(c for c in value if c.isprintable() or c == "\n"))


class _Writer:
    def __init__(self, tree: Quantified) -> None:
        self.tree, self.root = tree, Element("opsa-mef")
        self.names, self.parameters = Aliases([*tree.gates, *tree.events]), Aliases(tree.parameters)
        self.body = child(self.root, "define-fault-tree", name="FaultTree")

    def document(self, rated: Mapping[str, float], settings: Mapping[str, object]) -> bytes:
        tree = self.tree
        _annotate(self.body, settings)
        for id_ in (id_ for id_ in tree.parents if id_ not in tree.grouped):
            if id_ in tree.gates:
                self._gate(self._define("gate", id_), id_, tree.gates[id_])
            elif (house := tree.events[id_].house) is not None:
                child(self._define("house-event", id_), "constant", value=str(house).lower())
            elif (term := tree.terms.get(id_, rated.get(id_))) is not None:
                self._expression(self._define("basic-event", id_), term)
            else:
                self._define("basic-event", id_)
        for name, value in tree.parameters.items():
            element = child(self.body, "define-parameter", name=self.parameters[name])
            _annotate(element, {"id": name * (name != self.parameters[name])})
            self._expression(element, term_of(value))
        for name, group in tree.common_causes.items():
            element = child(self.body, "define-CCF-group", name=self.names.fresh(name), model=_MODELS[group.model])
            if group.label:
                child(element, "label", group.label)
            members = child(element, "members")
            for id_ in group.members:
                child(members, "basic-event", name=self.names[id_])
            self._expression(child(element, "distribution"), term_of(group.probability))
            factors, lowest = child(element, "factors"), {"beta": len(group.members), "mgl": 2}.get(group.model, 1)
            for level, factor in enumerate(group.factors, lowest):
                self._expression(child(factors, "factor", level=str(level)), term_of(factor))
        return xml_bytes(self.root)

    def _define(self, kind: str, id_: str) -> Element:
        node = self.tree.gates.get(id_) or self.tree.events[id_]
        element = child(self.body, f"define-{kind}", name=self.names[id_])
        if node.label:
            child(element, "label", node.label)
        own = {
            "id": id_ * (id_ != self.names[id_]),
            "description": node.description,
            "source": getattr(node, "source", ""),
        }
        _annotate(element, own)
        return element

    def _helper(self, kind: str, wanted: str, label: str = "") -> tuple[str, Element]:
        element = child(self.body, f"define-{kind}", name=(name := self.names.fresh(wanted)))
        if label:
            child(element, "label", label)
        return name, element

    def _chance(self, wanted: str, label: str, probability: float) -> str:
        name, element = self._helper("basic-event", wanted, label)
        self._expression(element, probability)
        return name

    def _joined(self, wanted: str, type_: str, inputs: Sequence[str]) -> str:
        name, element = self._helper("gate", wanted)
        _formula(element, type_, inputs)
        return name

    def _gate(self, element: Element, id_: str, gate: Gate) -> None:
        inputs, type_ = [self.names[name] for name in gate.inputs], str(gate.type)
        if type_ == "noisy-or":
            for n, name in enumerate(gate.inputs):
                link = self._chance(f"{id_}_link_{name}", f"Link to {id_} from {name}", gate.link(name))
                inputs[n] = self._joined(f"{id_}_by_{name}", "and", [inputs[n], link])
            inputs += [self._chance(f"{id_}_leak", f"Leak of {id_}", gate.leak)] if gate.leak else []
        while type_ == "xor" and len(inputs) > 2:
            inputs = [*inputs[2:], self._joined(f"{id_}_odd", "xor", inputs[:2])]
        if type_ == "noisy-or" or gate.k in (1, len(inputs)):
            type_ = "and" if gate.k == len(inputs) else "or"
        _formula(element, type_, inputs, **({"min": str(gate.k)} if type_ == "atleast" else {}))

    def _expression(self, parent: Element, term: Term) -> None:
        if isinstance(term, Call):
            element = child(parent, _TAGS[term.function])
            for argument in (*term.arguments, *[0.95] * (term.function == "lognormal" and len(term.arguments) == 2)):
                self._expression(element, argument)
        elif term == TIME:
            child(parent, "system-mission-time")
        elif isinstance(term, str):
            child(parent, "parameter", name=self.parameters[term])
        else:
            child(parent, "float", value=repr(term))


def _formula(parent: Element, type_: str, inputs: Sequence[str], **attributes: str) -> None:
    if len(inputs) > 1 or type_ in ("not", "nand", "nor"):
        parent = child(parent, type_ if len(inputs) > 1 else "not", **attributes)
    for name in inputs:
        child(parent, "event", name=name)
