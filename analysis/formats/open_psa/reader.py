"""Reads the fault trees of one or more files as one model."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from analysis.formats.markup import Aliases, number, parse_xml, required
from analysis.formats.open_psa import FUNCTIONS, GROUP_MODELS, OWN
from analysis.methods.expressions import NAME, TIME
from analysis.methods.sampling import Z90
from analysis.methods.trees.failures import FIELDS
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json
from elicitation.wording import listing, shorten

_EVENTS = ("gate", "basic-event", "house-event")
_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "}
_OUR_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")


class Definition(NamedTuple):
    id: str
    element: Element
    path: str  # of its container, with a dot after it
    file: str


def read(files: Mapping[str, bytes], top: str = "") -> tuple[Json, list[str]]:
    return _Reader(files).model(top)


def _body(element: Element) -> list[Element]:
    return [part for part in element if part.tag not in ("label", "attributes")]


def _only(element: Element | None, what: str) -> Element:
    if element is None or len(body := _body(element)) != 1:
        raise InputError(f"It needs exactly one {what}.")
    return body[0]


class _Reader:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = {PurePosixPath(name).name for name in files}
        self.defined: dict[str, list[Definition]] = defaultdict(list)
        self.ids: dict[tuple[bool, str], str] = {}  # by whether it is a parameter, and by each name that reaches it
        self.taken: set[tuple[bool, str]] = set()
        self.parameters = Aliases(reserved=[TIME])
        self.passed_over: dict[str, dict[str, None]] = defaultdict(dict)
        self.settings: Json = {}
        self.gates: Json = {}
        self.events: Json = {}
        for name, data in files.items():
            with naming(name):
                self._collect(parse_xml(data, "opsa-mef"), "", "public", name)

    def _own(self, element: Element) -> dict[str, str]:
        if element.find("attributes") is None:
            return {}
        attributes = {a.get("name", ""): a.get("value", "") for a in element.iterfind("attributes/attribute")}
        self.passed_over["attribute"].update((name, None) for name in attributes if not name.startswith(OWN))
        return {name.removeprefix(OWN): value for name, value in attributes.items() if name.startswith(OWN)}

    def _collect(self, container: Element, path: str, role: str, file: str) -> None:
        self.settings |= {
            key: value for key, value in self._own(container).items() if key in ("mission_time", "yearly")
        }
        for element in _body(container):
            kind, own_role = element.tag.removeprefix("define-"), element.get("role", role)
            if kind in ("fault-tree", "component"):
                self._collect(element, f"{path}{required(element, 'name')}.", own_role, file)
            elif kind == "model-data":
                self._collect(element, path, role, file)
            elif kind == "include":
                if PurePosixPath(wanted := element.get("href") or element.get("file", "")).name not in self.files:
                    raise InputError(f"It includes “{shorten(wanted, 80)}”. Give that file together with this one.")
            elif kind in (*_EVENTS, "parameter"):
                self.defined[kind].append(Definition(self._name(element, path, own_role), element, path, file))
            elif kind == "CCF-group":
                self.defined[kind].append(Definition(required(element, "name"), element, path, file))
                for member in element.iterfind("members/*"):
                    self.defined["basic-event"].append(
                        Definition(self._name(member, path, own_role), member, path, file)
                    )
            else:
                self.passed_over[kind.replace("-", " ")][element.get("name", "unnamed")] = None

    def _name(self, element: Element, path: str, role: str) -> str:
        """A private element is known by its path alone."""
        name, is_parameter = required(element, "name"), element.tag == "define-parameter"
        known = name if role == "public" else path + name
        if (is_parameter, known) in self.ids:
            raise InputError(f"Duplicate id: “{known}” is defined twice.")
        id_ = self._own(element).get("id", known)
        if is_parameter and (id_ == TIME or not re.fullmatch(NAME, id_) or (True, id_) in self.taken):
            id_ = self.parameters.fresh(id_)
        while (is_parameter, id_) in self.taken:
            id_ += "_"
        self.taken.add((is_parameter, id_))
        self.ids[is_parameter, known] = self.ids[is_parameter, path + name] = id_
        return id_

    def _resolve(self, element: Element, path: str) -> str:
        name, is_parameter = required(element, "name"), element.tag == "parameter"
        if not (id_ := self.ids.get((is_parameter, path + name)) or self.ids.get((is_parameter, name))):
            raise InputError(f"“{name}” is not defined. If another file defines it, give that file too.")
        return id_

    def _each(self, kind: str, convert: Any) -> Json:
        converted = {}
        for each in self.defined[kind]:
            with naming(f"{each.file}, {kind.replace('-', ' ')} “{each.id}”"):
                converted[each.id] = convert(each)
        return converted

    def model(self, top: str) -> tuple[Json, list[str]]:
        gates = self._each("gate", lambda d: self._words(d) | self._gate(_only(d.element, "formula"), d))
        events = self._each("basic-event", self._event) | self._each("house-event", self._house)
        model = {
            "gates": gates | self.gates,
            "events": events | self.events,
            "parameters": self._each("parameter", self._parameter),
            "common_causes": self._each("CCF-group", self._group),
            "yearly": False,  # the format does not say what its probabilities are per
            **self.settings,
        }
        used = {name for gate in model["gates"].values() for name in gate["inputs"]}
        tops = [id_ for id_ in gates if id_ not in used] or list(gates)[:1]  # a cycle is reported with the model
        if not tops:
            raise InputError(f"There is no gate in {listing(sorted(self.files))}.")
        if len(tops) > 1 and not top:
            raise InputError(f"There are several top events: {listing(tops)}. Choose one as the top.")
        notes = [
            f"Not modelled, and so left out: {kind} {listing(f'“{name}”' for name in names)}."
            for kind, names in self.passed_over.items()
            if names
        ]
        return model | {"top": self.ids.get((False, top), top) or tops[0]}, notes

    def _words(self, definition: Definition) -> Json:
        label = " ".join(definition.element.findtext("label", "").split())
        own = {key: value for key, value in self._own(definition.element).items() if key in ("description", "source")}
        return {"label": shorten(label, 1_000), "description": label[:5_000] * (len(label) > 1_000)} | own

    def _helper(self, owner: Definition, section: Json, node: Json) -> str:
        """A nested formula or a constant becomes a node of its own."""
        id_ = f"{owner.id[:85]}.{len(self.gates) + len(self.events) + 1}"
        while (False, id_) in self.taken:
            id_ += "_"
        section[id_] = node
        return id_

    def _input(self, element: Element, owner: Definition) -> str:
        if element.tag in ("event", *_EVENTS):
            return self._resolve(element, owner.path)
        if element.tag == "constant":
            return self._helper(owner, self.events, {"house": required(element, "value")})
        return self._helper(owner, self.gates, self._gate(element, owner))

    def _gate(self, formula: Element, owner: Definition) -> Json:
        def inner(type_: str, *inputs: str, **more: int) -> str:
            return self._helper(owner, self.gates, {"type": type_, "inputs": inputs, **more})

        if (type_ := formula.tag) in ("event", "constant", *_EVENTS):
            return {"type": "or", "inputs": [self._input(formula, owner)]}
        inputs = [self._input(argument, owner) for argument in formula]
        if type_ in ("and", "or", "nand", "nor"):
            return {"type": type_, "inputs": list(dict.fromkeys(inputs))}
        if type_ in ("not", "xor", "atleast"):
            return {"type": type_, "inputs": inputs} | ({"k": required(formula, "min")} if type_ == "atleast" else {})
        if type_ == "iff" and len(inputs) == 2:
            return {"type": "not", "inputs": [inner("xor", *inputs)]}
        if type_ == "imply" and len(inputs) == 2:
            return {"type": "or", "inputs": [inner("not", inputs[0]), inputs[1]]}
        if type_ == "cardinality":
            least, most = (int(number(required(formula, end))) for end in ("min", "max"))
            bounds = [inner("atleast", *inputs, k=least)] if least > 0 else []
            bounds += [inner("not", inner("atleast", *inputs, k=most + 1))] if most < len(inputs) else []
            return {"type": "and", "inputs": bounds or [self._helper(owner, self.events, {"house": True})]}
        raise InputError(f"<{type_}> with {len(inputs)} arguments is not a formula that is supported.")

    def _house(self, definition: Definition) -> Json:
        constant = definition.element.find("constant")
        return self._words(definition) | {"house": constant is not None and required(constant, "value")}

    def _event(self, definition: Definition) -> Json:
        if not _body(definition.element):
            return self._words(definition)
        value = _only(definition.element, "expression")
        fields = FIELDS.get(FUNCTIONS.get(value.tag, ""), [])
        if fields and len(value) == len(fields) + 1 and value[-1].tag == "system-mission-time":
            return self._words(definition) | {
                f: self._text(v, definition.path) for f, v in zip(fields, value, strict=False)
            }
        return self._words(definition) | {"probability": self._text(value, definition.path)}

    def _parameter(self, definition: Definition) -> float | str:
        if (unit := definition.element.get("unit", "float")) not in _OUR_UNITS:
            self.passed_over["the unit (times are read as hours) of"][f"{definition.id}, {unit}"] = None
        return self._text(_only(definition.element, "expression"), definition.path)

    def _group(self, definition: Definition) -> Json:
        element, path = definition.element, definition.path
        if not (model := GROUP_MODELS.get(name := required(element, "model"))):
            raise InputError(f"The model “{name}” is not one of {listing(GROUP_MODELS)}.")
        factors: dict[int, float | str] = {}
        level = lowest = 1 + (model == "mgl")
        for factor in element.iter("factor"):
            level = int(number(factor.get("level", str(level))))
            factors[level], level = self._text(_only(factor, "expression"), path), level + 1
        if model != "beta" and sorted(factors) != list(range(lowest, lowest + len(factors))):
            raise InputError(f"Its factors' levels must run from {lowest} without a gap.")
        return {
            "label": self._words(definition).get("label", ""),
            "model": model,
            "members": [self._resolve(member, path) for member in element.iterfind("members/*")],
            "probability": self._text(_only(element.find("distribution"), "distribution"), path),
            "factors": [factors[level] for level in sorted(factors)],
        }

    def _text(self, element: Element, path: str) -> float | str:
        if (tag := element.tag) in ("float", "int"):
            return number(required(element, "value"))
        if tag in ("parameter", "system-mission-time", "pi"):
            return self._resolve(element, path) if tag == "parameter" else math.pi if tag == "pi" else TIME
        values = [str(self._text(argument, path)) for argument in element]
        if tag == "lognormal-deviate" and len(values) == 2:  # given as the mean and deviation of the logarithm
            mu, sigma = values
            return f"lognormal(exp({mu} + {sigma}^2 / 2), exp({Z90} * {sigma}))"
        if tag in _SIGNS or tag == "neg":
            return f"({'-' * (tag == 'neg')}{_SIGNS.get(tag, '').join(values)})"
        if tag not in FUNCTIONS or (tag == "periodic-test" and len(values) != 4):
            raise InputError(f"<{tag}> with {len(values)} arguments is not an expression that is supported.")
        return f"{FUNCTIONS[tag]}({', '.join(values)})"
