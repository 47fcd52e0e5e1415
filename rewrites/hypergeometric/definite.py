"""The sum over one range of hypergeometric terms that hold outer variables beside their index."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from harmonic_terms.atoms import Chain
from harmonic_terms.errors import LimitError
from harmonic_terms.expressions import Expression, Monomial, Terms, total
from harmonic_terms.generators import OUTER, Kind, X, variable
from harmonic_terms.linear import Linear, N
from harmonic_terms.numbers import ONE
from harmonic_terms.scales import holds, risings
from rewrites.hypergeometric import edges
from rewrites.hypergeometric.creative import closed
from rewrites.hypergeometric.parts import by_parts
from rewrites.hypergeometric.telescopers import Telescoper
from rewrites.hypergeometric.transforms import transformed
from rewrites.recurrences.relations import Proof
from rewrites.recurrences.sequences import NoClosedForm, Recurrent
from rewrites.summation.domains import Domain, Outside

_UNIT = variable("unit")


def definite_sum(summand: Expression, low: Linear, high: Linear, outer: Domain) -> Expression:
    """The sum for X from low to high, where the summand is finite."""
    if not high.minus(low).slopes:
        raise Outside("its range has a fixed length, which is too long to write out")
    groups: dict[Monomial, Terms] = defaultdict(dict)
    for (scale, atoms), number in summand.terms.items():
        own = tuple(factor for factor in scale if holds(factor, X))
        moving = tuple(a for a in atoms if isinstance(a, Chain) and a.upper.slope())
        fixed = tuple(f for f in scale if f not in own), tuple(a for a in atoms if a not in moving)
        groups[fixed][own, moving] = number
    try:
        return total(
            _sum(Expression(terms), low, high, outer) * Expression({fixed: ONE})
            for fixed, terms in groups.items()
        )
    except LimitError as error:
        raise Outside(str(error)) from None


def _sum(term: Expression, low: Linear, high: Linear, outer: Domain) -> Expression:
    known, term = _transforms(term, low, high, outer)
    if not term:
        return known
    for shift in _shifts(term):
        moved = term.substitute(X, N.minus(shift)), low.plus(shift), high.plus(shift)
        if (found := _in_one_variable(*moved, outer)) is not None:
            return known + found
    return known + _telescoped(term, low, high, outer)


def _transforms(
    term: Expression, low: Linear, high: Linear, outer: Domain
) -> tuple[Expression, Expression]:
    """The sum of the terms that are binomial transforms, and the other terms."""
    sums = {}
    for monomial, number in term.terms.items() if not low.slopes and low.offset in (0, 1) else ():
        if (found := transformed(monomial, number, high)) is not None:
            sums[monomial] = found
    if not sums or not outer.nonnegative(high.moved(-1)):
        return Expression({}), term
    taken = Expression({monomial: term.terms[monomial] for monomial in sums})
    outer.start.proofs.append(Proof(taken, low, high))
    first = taken.substitute(X, low) if not low.offset else Expression({})
    return total([first, *sums.values()]), term - taken


def _shifts(term: Expression) -> Iterator[Linear]:
    """The index may be counted from where one of the factorials starts."""
    forms = (own.upper for scale, _ in term.terms for own, _ in risings(scale))
    shifts = (form.without(X).times(form.slope()) for form in forms if abs(form.slope()) == 1)
    return iter(dict.fromkeys([Linear.constant(0), *shifts]))


def _in_one_variable(
    term: Expression, low: Linear, high: Linear, outer: Domain
) -> Expression | None:
    """The sum, if the outer variables are in it only through the length of its range."""
    length = high.minus(low)
    unit = Linear(tuple((g, slope // length.content) for g, slope in length.slopes), 0)
    pivot, sign = min(unit.slopes, key=lambda pair: abs(pair[1]))
    if abs(sign) > 1:
        return None
    value = Linear.of(_UNIT).minus(unit.without(pivot)).times(sign)
    term = term.substitute(pivot, value)
    low, high = low.substitute(pivot, value), high.substitute(pivot, value)
    forms = [low, high, *(chain.upper for chain in term.chains())]
    forms += [own.upper for scale, _ in term.terms for own, _ in risings(scale)]
    held = {g for form in forms for g, _ in form.slopes}
    held |= {g for c in term.terms.values() for g in c.generators if g.kind is Kind.VARIABLE}
    if not held <= {X, _UNIT}:
        return None
    n = Linear.of(OUTER)
    ends = low.substitute(_UNIT, n), high.substitute(_UNIT, n)
    try:
        right, start, _ = closed(term.substitute(_UNIT, n), *ends, outer.start)
    except NoClosedForm as failure:
        if not outer.start.keeps or unit != n:
            raise
        return Expression.atom(Recurrent(failure.sequence))
    if not outer.nonnegative(unit.moved(-start)):
        raise Outside("its recurrence does not reach back to the start of an outer range")
    return right.substitute(X, unit)


def _telescoped(term: Expression, low: Linear, high: Linear, outer: Domain) -> Expression:
    certificate, shares = by_parts(term)
    if shares:
        raise Outside("it does not telescope, and depends on several integers")
    found = Telescoper(term, (ONE,), certificate, Expression({})).verified()
    known = edges.summed(found, low, high, outer).known
    outer.start.proofs.append(Proof(term, low, high, certificate))
    return known
