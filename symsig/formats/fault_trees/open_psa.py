"""Fault trees in the Open-PSA Model Exchange Format.

Each formula becomes the gate that works while the formula is false, so and and or change places.
"""

import re
from collections.abc import Sequence
from functools import reduce

from symsig.base.errors import SymsigError, shown
from symsig.base.labels import listed, natural_order
from symsig.base.limits import limits
from symsig.counting.gates import (
    AtLeast,
    Leaf,
    Node,
    Not,
    at_least,
    fold,
    labels_of,
    leaf,
    negation,
    postorder,
)
from symsig.formats.fault_trees.fault_tree import FaultTree
from symsig.formats.fault_trees.names import REFERENCES, Definition, Names, in_dependency_order, truth
from symsig.formats.fault_trees.stochastic_layer import event_laws
from symsig.formats.xml_tree import Element
from symsig.structures.system import check_component_count

Absent = Node | bool  # when an event has not occurred: a gate, or always, or never

_MOST_TERMS = 500
_ARITY = {"not": 1, "null": 1, "imply": 2}
_MONOTONE = ("and", "or", "atleast", "null")
_NEGATING = ("not", "nand", "nor", "xor", "iff", "imply", "cardinality")


def _at_least(k: int, events: Sequence[Absent]) -> Absent:
    """The event that k or more of these occur."""
    open_events = [event for event in events if isinstance(event, Node)]
    k -= events.count(False)
    if not 0 < k <= len(open_events):
        return k > 0
    return at_least(len(open_events) - k + 1, open_events)


def _not(event: Absent) -> Absent:
    return negation(event) if isinstance(event, Node) else not event


def _xor(a: Absent, b: Absent) -> Absent:
    return _at_least(1, [_at_least(2, [a, _not(b)]), _at_least(2, [_not(a), b])])


def _count(element: Element, attribute: str, most: int | None = None) -> int:
    text = element.required(attribute)
    if not re.fullmatch(r"\+?[0-9]{1,18}", text):
        raise element.error(f"{attribute} of <{element.tag}> must be a whole number, not {shown(text)}")
    if most is not None and int(text) > most:
        raise element.error(f"<{element.tag}> asks for {int(text)} of only {most} arguments")
    return int(text)


def _connective(element: Element, events: list[Absent]) -> Absent:
    match element.tag:
        case "and":
            return _at_least(len(events), events)
        case "or" | "null":
            return _at_least(1, events)
        case "atleast":
            return _at_least(_count(element, "min", len(events)), events)
        case "not" | "nor":
            return _not(_at_least(1, events))
        case "nand":
            return _not(_at_least(len(events), events))
        case "xor":
            return reduce(_xor, events)
        case "iff":
            return reduce(lambda a, b: _not(_xor(a, b)), events)
        case "imply":
            return _at_least(1, [_not(events[0]), events[1]])
    enough = _at_least(_count(element, "min", len(events)), events)
    return _at_least(2, [enough, _not(_at_least(_count(element, "max") + 1, events))])


def _if_monotone(root: Node) -> Node | None:
    """A negated event may be harmless, as in a + (not a) b. Only a little work goes into showing it."""
    from symsig.structures.algebra import Algebra, Value

    algebra = Algebra()

    def combine(node: Node, values: list[Value]) -> Value:
        match node.op:
            case Leaf(label):
                return algebra.component(label)
            case AtLeast(k) if node.is_series or node.is_parallel:
                return algebra.coproduct(values) if k == 1 else algebra.product(values)
            case AtLeast(k):
                return algebra.threshold(k, values)
        return algebra.negation(values[0])

    try:
        with limits.using(terms=min(limits.terms, _MOST_TERMS)):
            return algebra.root(fold(root, combine))
    except SymsigError:
        return None


class _Logic:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.formulas: dict[Definition, list[Element]] = {}
        self.meaning: dict[Element, Definition] = {}
        self.events: dict[Definition, Absent] = {}
        self.negators: dict[Node, tuple[Definition, Element]] = {}

    def needs(self, gate: Definition) -> list[Definition]:
        if gate.kind != "gate":
            return []
        if gate not in self.formulas:
            body = gate.body()
            if body is None:
                raise gate.element.error(f"{gate} has no formula")
            self.formulas[gate] = list(body.walk())
            for element in self.formulas[gate]:
                if element.tag in REFERENCES:
                    self.meaning[element] = self.names.referred(element, gate)
        return [self.meaning[element] for element in self.formulas[gate] if element.tag in REFERENCES]

    def top(self, name: object) -> Definition:
        gates = [d for d in self.names.definitions if d.kind == "gate"]
        if not gates:
            raise SymsigError("the model defines no gate, so it has no top event")
        if name is not None:
            chosen = self.names.find(name, "") if isinstance(name, str) else None
            if chosen is None or chosen.kind != "gate":
                known = listed(gate.name for gate in gates)
                raise SymsigError(f"top={shown(name)} is not a gate of the model; its gates are {known}")
            return chosen
        used = {needed for gate in in_dependency_order(gates, self.needs) for needed in self.needs(gate)}
        tops = [gate for gate in gates if gate not in used]
        if len(tops) > 1:
            known = listed((gate.name for gate in tops), 20)
            raise SymsigError(f"the model has {len(tops)} top gates, {known}: choose one with top=")
        return tops[0]

    def _formula(self, gate: Definition) -> Absent:
        values: dict[Element, Absent] = {}
        for element in reversed(self.formulas[gate]):
            tag, size = element.tag, len(element.children)
            if tag in REFERENCES or tag == "constant":
                if size:
                    raise element.error(f"<{tag}> in {gate} cannot have anything inside it")
                value = self.events[self.meaning[element]] if tag in REFERENCES else not truth(element)
            elif tag not in _MONOTONE and tag not in _NEGATING:
                raise element.error(f"{gate} uses <{tag}>, which is not a supported connective")
            elif not size or size != _ARITY.get(tag, size):
                raise element.error(
                    f"<{tag}> in {gate} has {size} arguments, not {_ARITY.get(tag, '1 or more')}"
                )
            else:
                arguments = [values[child] for child in element.children]
                try:
                    value = _connective(element, arguments)
                except SymsigError as error:
                    raise SymsigError(f"{error}, in {gate}") from None
                if tag in _NEGATING and isinstance(value, Node):
                    self.negators.setdefault(value, (gate, element))
            values[element] = value
        return value

    def build(self, top: Definition) -> Node:
        for definition in in_dependency_order([top], self.needs):
            if definition.kind == "gate":
                self.events[definition] = self._formula(definition)
            elif definition.kind == "basic-event":
                self.events[definition] = leaf(definition.name)
            else:
                body = definition.body()
                if body and body.tag not in ("constant", "bool"):
                    raise body.error(f"{definition} must be a <constant>, not <{body.tag}>")
                self.events[definition] = not (body and truth(body))
        self.names.refuse_alterations(set(self.events))
        root = self.events[top]
        if not isinstance(root, Node):
            raise top.element.error(
                f"the top {top} {'never' if root else 'always'} occurs, whatever its basic events do: "
                "look at the house events and constants under it"
            )
        return self._without_negation(root) if self.negators else root

    def _without_negation(self, root: Node) -> Node:
        """Negations are moved down to the basic events, where they must cancel."""

        def both_ways(node: Node, children: list[tuple[Node, Node]]) -> tuple[Node, Node]:
            if isinstance(node.op, AtLeast):
                plain, negated = zip(*children, strict=True)
                return at_least(node.op.k, plain), at_least(len(children) - node.op.k + 1, negated)
            return (children[0][1], children[0][0]) if children else (node, negation(node))

        result = fold(root, both_ways)[0]
        negated = next((node.children[0] for node in postorder(result) if isinstance(node.op, Not)), None)
        if negated is None:
            return result
        if simplified := _if_monotone(result):
            return simplified
        above = {negated}
        for node in postorder(root):
            if not above.isdisjoint(node.children):
                above.add(node)
        gate, element = next(place for node, place in self.negators.items() if node in above)
        raise element.error(
            f"the logic is not monotone: <{element.tag}> in {gate} negates the basic event "
            f"{shown(labels_of(negated)[0])}, and a signature needs a coherent tree"
        )


def read_open_psa(documents: Sequence[Element], top: str | None = None) -> FaultTree:
    names = Names(documents)
    logic = _Logic(names)
    gate = logic.top(top)
    root = logic.build(gate)
    events = [definition for definition in logic.events if definition.kind == "basic-event"]
    check_component_count(len(events))
    laws = event_laws(events, names)
    return FaultTree(root, natural_order(laws), None, gate.name, laws)
