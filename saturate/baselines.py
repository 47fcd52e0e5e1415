"""The baselines, which need no graph: on each sum, the first rule that matches fires."""

from __future__ import annotations

from functools import lru_cache

from extract.descent import descend
from extract.snapshot import Form, Relation
from harmonic_terms.atoms import Atom, Chain
from rewrites.context import Context
from rewrites.guards import Guard
from rewrites.limits import lower_limit, raise_limit
from rewrites.registry import Rule, Stage
from saturate.anchors import Anchors
from saturate.rounds import Rounds

Route = tuple[Stage, ...]

CASCADE: Route = "tidy", "own", "descent", "lowering"
NORMAL: Route = "tidy", "raising", "words", "limits", "lyndon", "descent"
LOWERED: Route = "tidy", "words", "lowering", "limits", "lyndon"


class _Plan:
    """A route's rules in their turn. Its identity is a cheap key."""

    def __init__(self, rules: tuple[Rule, ...], route: Route, context: Context) -> None:
        self.context = context
        self.rules = [rule for stage in route for rule in rules if rule.stage == stage]


_plan = lru_cache(maxsize=32)(_Plan)


class _Verdicts(dict[Guard, bool]):
    """Whether each guard holds for one atom, found when it is first asked."""

    def __init__(self, atom: Atom, context: Context) -> None:
        self._atom, self._context = atom, context

    def __missing__(self, guard: Guard) -> bool:
        possible = guard.needs is None or self[guard.needs]
        self[guard] = holds = possible and bool(guard.test(self._atom, self._context))
        return holds


@lru_cache(maxsize=4096)
def _matching(plan: _Plan, atom: Atom) -> list[Rule]:
    verdicts = _Verdicts(atom, plan.context)
    return [rule for rule in plan.rules if all(map(verdicts.__getitem__, rule.guards))]


class Descent:
    """`nodes` has every identity that was used, and `reached` the end of each route so far."""

    def __init__(
        self, rules: tuple[Rule, ...], context: Context, window: int, rounds: Rounds
    ) -> None:
        self._rules, self._context, self._rounds = rules, context, rounds
        self._anchors = Anchors(window)
        self.nodes: list[Relation] = []
        self.reached: list[Form] = []
        self._atoms: set[Atom] = set()

    @property
    def size(self) -> int:
        return len(self._atoms) + len(self.nodes)

    def follow(self, form: Form, route: Route) -> Form:
        """Raises Exhausted when a budget is spent; the form is then among those reached."""
        plan = _plan(self._rules, route, self._context)
        choice: dict[Atom, Relation] = {}
        seen = set(frontier := form.expression.atoms)
        self._atoms |= seen
        given = len(seen)
        try:
            while frontier:
                found = [
                    own for atom in frontier if (own := self._first(atom, plan, given, choice))
                ]
                children = dict.fromkeys(child for own in found for child in own.children)
                seen.update(frontier := [atom for atom in children if atom not in seen])
                self._rounds.close(self.size, len(self._atoms))
        finally:
            self.reached.append(descend(form, choice))
        return self.reached[-1]

    def _first(
        self, atom: Atom, plan: _Plan, given: int, choice: dict[Atom, Relation]
    ) -> Relation | None:
        for rule in _matching(plan, atom):
            if rule.stage != "limits" or rule is self._move(atom):
                self._rounds.matches[rule.name] += 1
                self._rounds.check(self.size - given)
                for right, start, left in self._rounds.apply(rule, atom):
                    if left is None:
                        self._rounds.fired(rule)
                        choice[atom] = relation = Relation(atom, right, rule.name, start)
                        self.nodes.append(relation)
                        self._atoms.update(relation.children)
                        return relation
        return None

    def _move(self, atom: Atom) -> Rule | None:
        assert isinstance(atom, Chain)
        step = atom.upper.offset - self._anchors.of(atom.upper).offset
        return lower_limit if step > 0 else raise_limit if step < 0 else None
