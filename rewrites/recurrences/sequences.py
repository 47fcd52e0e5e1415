"""Sequences that are known only by a recurrence and their values, and expressions in them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from harmonic_terms.atoms import Atom, Chain
from harmonic_terms.endpoints import chain_value
from harmonic_terms.expressions import Expression, total
from harmonic_terms.generators import X
from harmonic_terms.linear import Linear, N
from harmonic_terms.polynomials import finite_from
from rewrites.context import Reach
from rewrites.recurrences.relations import Recurrence
from rewrites.recurrences.standard import standard
from rewrites.spans import Span
from rewrites.summation.domains import Outside


class Sequence(NamedTuple):
    """The `value` may be asked for from the recurrence's start on."""

    recurrence: Recurrence
    value: Callable[[int], Expression]


class NoClosedForm(Outside):
    def __init__(self, reason: str, sequence: Sequence) -> None:
        super().__init__(reason)
        self.sequence = sequence


class Recurrent(Atom):
    """A sequence at n + step. It stands only in proofs, never in the graph."""

    __slots__ = ("sequence", "step")

    def __init__(self, sequence: Sequence, step: int = 0) -> None:
        self.sequence, self.step, self.varies = sequence, step, True
        self.key = 3, id(sequence), step

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recurrent) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


def value_at(expression: Expression, n: int) -> Expression:
    """Raises ZeroDivisionError at a pole, and where a limit is negative."""

    def value(atom: Atom) -> Expression | None:
        if isinstance(atom, Recurrent):
            return atom.sequence.value(n + atom.step)
        if not isinstance(atom, Chain):
            return None
        if atom.upper.offset < 0:
            raise ZeroDivisionError
        return Expression.of(chain_value(atom.upper.offset, atom.levels, atom.weak))

    return expression.substitute(X, Linear.constant(n)).replaced(value)


def _next(atom: Atom) -> Expression | None:
    """The sequence one step later, through its values at n up to n + order - 1."""
    if not isinstance(atom, Recurrent):
        return None
    (*lower, lead), right, _ = atom.sequence.recurrence
    if atom.step + 1 < len(lower):
        return Expression.atom(Recurrent(atom.sequence, atom.step + 1))
    known = (Expression.atom(Recurrent(atom.sequence, i)) * c for i, c in enumerate(lower))
    return (right - total(known)) * lead.inverse()


def recurrence_of(expression: Expression, start: int, reach: Reach) -> Recurrence:
    """One for an expression in sequences that holds from `start` on, with none on its right."""
    sequences = [atom.sequence for atom in expression.atoms if isinstance(atom, Recurrent)]
    for (*_, lead), _, own in (sequence.recurrence for sequence in sequences):
        start = max(start, own, finite_from(lead.inverse()))
    span, shifts = Span(), []
    for _ in range(reach.order + 1):
        expression, since, _ = standard(expression)
        start = max([start, since, *map(finite_from, expression.terms.values())])
        shifts.append(expression)
        terms = expression.terms.items()
        unknown = {m: c for m, c in terms if any(isinstance(a, Recurrent) for a in m[1])}
        if (relation := span.relation(unknown)) is not None:
            right = total(own * c for own, c in zip(shifts, relation, strict=True))
            return Recurrence(relation, right, start)
        expression = expression.substitute(X, N.moved(1)).replaced(_next)
    raise Outside(f"its recurrence has an order above {reach.order}; --recurrence-order raises that")
