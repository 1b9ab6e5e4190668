"""``ss.explain`` for joint survival signatures and joint lifetimes."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from symsig.base.errors import SymsigError
from symsig.base.exact import whole_number
from symsig.base.labels import as_list
from symsig.base.limits import check_limit
from symsig.counting.gates import Leaf, Node, Not, all_of, leaf, negation
from symsig.counting.joint.events import Sighting
from symsig.derivations.abridged import Abridger
from symsig.derivations.derivation import Derivation, Step, quotient, step
from symsig.derivations.joint_scenarios import COMMA, explain_entry, explain_table
from symsig.derivations.joint_sums import Sums
from symsig.lifetimes.joint import moments as joint_moments
from symsig.lifetimes.joint.events import EventReader, Logic, both, signs_of
from symsig.lifetimes.joint.lifetime import JointLifetime
from symsig.lifetimes.joint.probability import Branch, assembled, branches
from symsig.lifetimes.joint.ring import RingAtTimes
from symsig.lifetimes.joint.sources import AT_THE_START, survival_terms
from symsig.lifetimes.laws.law import as_time
from symsig.signatures.joint.signature import JointSurvivalSignature
from symsig.typeset.blocks import Equation, Math, Notation, joined
from symsig.typeset.symbols import t, t1, t2
from symsig.typeset.text import plain

_AND, _OR = Notation(" and ", r"\text{ and }"), Notation(" or ", r"\text{ or }")
_RELATIONS = {
    "<": Notation(" < ", " < "),
    ">": Notation(" > ", " > "),
    "<=": Notation(" ≤ ", r" \le "),
    ">=": Notation(" ≥ ", r" \ge "),
    "==": Notation(" = ", " = "),
    "!=": Notation(" ≠ ", r" \ne "),
}
_MOST_CASES = 6
_MOST_SUMS = 8  # of one probability that needs inclusion and exclusion


def _rows(rows: Any) -> int:
    rows = whole_number(rows, "rows", 1)
    check_limit("terms", rows, "the number of rows")
    return rows


def explain_joint_signature(joint: JointSurvivalSignature, entry: Any = None, rows: int = 64) -> Derivation:
    """The whole table, or for ``entry`` its scenarios and which of them count; at most ``rows`` of either."""
    if entry is None:
        return explain_table(joint, _rows(rows))
    return explain_entry(joint, joint._layout.entry(entry), _rows(rows))


def _written(event: Any, nested: bool = False) -> Math:
    """In words, since SymPy's | for "or" would read as a condition. A lifetime stands on the left."""
    if isinstance(event, sympy.Rel):
        event = event.reversed if _has_lifetime(event.rhs) and not _has_lifetime(event.lhs) else event
        return Math(event.lhs, _RELATIONS[event.rel_op], event.rhs)
    if isinstance(event, sympy.Not):
        return Math("not ", _written(event.args[0], nested=True))
    if not isinstance(event, sympy.And | sympy.Or):
        return Math(event)
    parts = sorted((_written(part, nested=True) for part in event.args), key=plain)
    words = joined(parts, _OR if isinstance(event, sympy.Or) else _AND if nested else COMMA)
    return Math((words,)) if nested else words


def _has_lifetime(side: sympy.Expr) -> bool:
    return any(re.fullmatch("T[0-9]+", symbol.name) for symbol in side.free_symbols)


def _probability(*events: Any, given: Any = None) -> Math:
    parts = [_written(event, nested=len(events) > 1 and isinstance(event, sympy.Or)) for event in events]
    condition = [] if given is None else [Notation(" | ", r" \mid "), _written(given)]
    return Math(Notation("P(", "P("), joined(parts, COMMA), *condition, Notation(")", ")"))


def _literals(logic: Node, sightings: Sequence[Sighting]) -> dict[int, tuple[int, bool]] | None:
    """Each system's time and state, if the event says just that: it is then a single sum over Φ."""
    found: dict[int, tuple[int, bool]] = {}
    stack = [logic]
    while stack:
        node = stack.pop()
        atom = node.children[0] if isinstance(node.op, Not) else node
        if node.is_series:
            stack += node.children
        elif not isinstance(atom.op, Leaf):
            return None
        else:
            system, time = sightings[int(atom.op.label)]
            if found.setdefault(system, (time, atom is node)) != (time, atom is node):
                return None
    return found


class _Case:
    """The steps for one order of the times."""

    def __init__(self, joint: JointLifetime, sums: Sums, branch: Branch, form: str | None) -> None:
        self.joint, self.sums, self.branch, self.times = joint, sums, branch, branch.ordering.times
        self.ring = RingAtTimes(joint._source.uses, self.times, form)
        condition = branch.ordering.condition
        self.opening = [] if condition == sympy.true else ["For ", _written(condition), ", "]

    def _value(self, logic: Logic, sightings: Sequence[Sighting]) -> sympy.Expr:
        return self.ring.expression(self.joint._source.weight(logic, sightings, self.ring.survival))

    def _name(self, states: dict[int, tuple[int, bool]]) -> Math:
        relations = [
            sympy.Rel(self.joint.variables[i], self.times[time], ">" if up else "<=", evaluate=False)
            for i, (time, up) in sorted(states.items())
        ]
        return _probability(*relations)

    def _sum(self, states: dict[int, tuple[int, bool]]) -> Step:
        every = [states.get(i, (AT_THE_START, True)) for i in range(len(self.joint.variables))]
        ranks, working = zip(*every, strict=True)
        logic = all_of(leaf(k) if up else negation(leaf(k)) for k, (_, up) in enumerate(states.values()))
        value = self._value(logic, [Sighting(i, time) for i, (time, _) in states.items()])
        return self.sums.step(self.opening, self._name(states), ranks, working, self.times, value)

    def _says(self, words: str) -> list[Any]:
        return [*self.opening, words if self.opening else words[0].upper() + words[1:]]

    def steps(self, name: Math, logic: Logic) -> Iterator[Step]:
        sightings = self.branch.sightings
        states = None if isinstance(logic, bool) else _literals(logic, sightings)
        if states:
            yield self._sum(states)
            return
        terms = [
            (sympy.Integer(c), {i: (time, True) for i, time in enumerate(ranks) if time != AT_THE_START})
            for ranks, c in survival_terms(logic, sightings, len(self.joint.variables)).items()
        ]
        cut, sums = Abridger(), [each for _, each in terms if each]
        expansion = cut.sum([(c, self._name(each) if each else Math(1)) for c, each in terms])
        words = "write the event in joint survival probabilities, by inclusion and exclusion."
        more = [f" The first {_MOST_SUMS} of the {len(sums)} follow."] * (len(sums) > _MOST_SUMS)
        yield cut.step(self._says(words) + more, Equation(name, expansion))
        yield from map(self._sum, sums[:_MOST_SUMS])
        if len(terms) > 1:
            yield step(self._says("add these up."), Equation(name, self._value(logic, sightings)))

    def conclusion(self, name: Math) -> Step:
        if self.branch.value is None:
            return step(self._says("the condition has probability 0, so there is nothing to divide by."))
        return step(self._says("divide."), Equation(name, self.branch.value))


def _explain_race(joint: JointLifetime, event: Any, given: Any, pair: Sequence[sympy.Expr]) -> Derivation:
    result, (first, second), source = joint.probability(event, given), pair, joint._source
    branches_of = [
        Equation(_probability(a > t1, b > t2), joint.probability((a > t1) & (b > t2), assuming=t1 <= t2))
        for a, b in ((first, second), (second, first))
    ]
    steps = [
        step(["For ", _written(t1 <= t2), ", find the joint survival function each way round."], *branches_of)
    ]
    curves = [law.survival() for law in source.uses] + [law.pdf() for law in source.uses]
    outcomes = {-1: sympy.Lt, 0: sympy.Eq, 1: sympy.Gt}
    wanted = signs_of(event, first) if given is None else signs_of(given, first)
    for sign in sorted(wanted):
        rate = joint_moments.race_integrand(curves, joint_moments.race_terms(source, first, second, [sign]))
        area = Math(
            Notation("∫ [", r"\int_0^\infty \left["),
            sympy.UnevaluatedExpr(rate),
            Notation("] dt", r"\right] dt"),
        )
        says = (
            ["Ties come at the rate at which the minimum ends, less the rates at which one ends alone."]
            if sign == 0
            else [
                pair[sign > 0],
                " ends first at the rate at which that function falls with its time, where both times are ",
                t,
                ".",
            ]
        )
        value = joint_moments.race_probability(source, first, second, [sign])
        name = _probability(outcomes[sign](first, second, evaluate=False))
        steps.append(step([*says, " Integrate."], Equation(name, area, value)))
    if len(wanted) != 1 or given is not None:
        words = "Add up the outcomes in the event" + (
            "." if given is None else ", and divide by those in the condition."
        )
        steps.append(step(words, Equation(_probability(event, given=given), result)))
    return Derivation("The order of two lifetimes", tuple(steps), result)


def _survival_event(joint: JointLifetime, times: Any) -> Any:
    count = len(joint.variables)
    times = sympy.symbols(f"t1:{count + 1}", positive=True) if times is None else as_list(times, "times")
    joint._require_one_time_each(times)
    return sympy.And(*(as_time(time) < T for T, time in zip(joint.variables, times, strict=True)))


def explain_joint_lifetime(
    joint: JointLifetime,
    event: Any = None,
    given: Any = None,
    times: Any = None,
    assuming: Any = None,
    form: str | None = None,
    rows: int = 32,
) -> Derivation:
    """The sum over Φ and the closed form, of the joint survival function at ``times`` or of an ``event``."""
    if event is not None and times is not None:
        raise SymsigError("give times= for the joint survival function, or event=, but not both")
    event = _survival_event(joint, times) if event is None else event
    reader, events = EventReader(len(joint.variables)), joint._events(event, given)
    pair = reader.compared(events)
    if pair:
        return _explain_race(joint, event, given, pair)
    asked, condition = joint._read(reader, events)
    found = list(branches(joint._source, reader.atoms, asked, condition, assuming, form))
    result, sums, name = (
        assembled(found, given),
        Sums(joint._source, _rows(rows)),
        _probability(event, given=given),
    )
    steps = list(sums.opening())
    needed = [(name, asked)]
    if given is not None:
        needed = [(_probability(event, given), both([asked, condition])), (_probability(given), condition)]
        ratio = quotient(needed[0][0], needed[1][0])
        steps.append(step("A conditional probability is a quotient of two others.", Equation(name, ratio)))
    for branch in found[:_MOST_CASES]:
        case = _Case(joint, sums, branch, form)
        steps += [each for part in needed for each in case.steps(*part)]
        steps += [case.conclusion(name)] if given is not None else []
    if len(found) > 1:
        more = f" The other {len(found) - _MOST_CASES} go the same way." * (len(found) > _MOST_CASES)
        steps.append(
            step(f"Put the orders of the times together; at a tie they agree.{more}", Equation(name, result))
        )
    title = "A joint probability" if given is None else "A conditional probability"
    return Derivation(f"{title} for systems that share components", tuple(steps), result)
