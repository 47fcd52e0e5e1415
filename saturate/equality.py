"""Deciding an identity: by the normal form of the difference, by the graph, or by a value."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import factorial

from flint import fmpq

from extract.snapshot import Form
from harmonic_terms.atoms import Atom, Chain, Written
from harmonic_terms.endpoints import chain_value
from harmonic_terms.errors import LimitError
from harmonic_terms.expressions import Expression
from harmonic_terms.number_trees import rational_tree
from harmonic_terms.reading import Asymptotic
from harmonic_terms.setting import setting_of
from harmonic_terms.syntax import (
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Seq,
    Sym,
    Tree,
    children,
    free_names,
    fresh_name,
    substitute,
    with_children,
)
from harmonic_terms.term_reading import TermReader
from harmonic_terms.values import first_difference
from saturate.alarm import OutOfTime, within
from saturate.answer import confirmed, proved_from
from saturate.baselines import NORMAL
from saturate.outcome import Decision
from saturate.reduction import Reduction, Request
from saturate.rounds import Exhausted
from saturate.strategy import EngineStrategy

# A difference that is not 0 can vanish at many n, as a polynomial does, so many are tried.
_FEW_TRIES, _MANY_TRIES = 12, 200
_LONGEST_FIXED_SUM = 10_000
_EVEN_WEIGHTS = range(2, 202, 2)


class _LateReader(Asymptotic, TermReader):
    """Reads steps and hypergeometric terms alike at large n."""


def decide(
    left: Tree,
    right: Tree,
    variable: str,
    strategy: EngineStrategy,
    write: Callable[[Tree], str] = repr,
) -> Decision:
    """Compares at the n >= 1 where both sides are defined."""
    try:
        return within(strategy.seconds, lambda: _decided(left, right, variable, strategy, write))
    except OutOfTime:
        return Decision("undecided")


def _decided(
    left: Tree, right: Tree, variable: str, strategy: EngineStrategy, write: Callable[[Tree], str]
) -> Decision:
    difference = _through_pi(Add((left, Mul((Num(-1), right)))))
    if not free_names(difference):
        from rewrites.infinite.known import with_known_constants

        difference = with_known_constants(difference)
    reader = _LateReader(variable, setting_of(difference, variable))
    reduction = Reduction(difference, reader, strategy, Request(write=write))
    witness = first_difference(left, right, variable, 1, _FEW_TRIES)
    if witness is not None and first_difference(left, right, variable, witness + 30, 2):
        return Decision("different", witness=witness)
    with suppress(Exhausted):
        reduction.descent.follow(reduction.root, NORMAL)
    zero = normal = reduction.descent.reached[0]
    if zero.expression:
        reduction.grow()
        zero = reduction.best
        reduction.release()
    if not zero.expression:
        found = _equal_from(
            left, right, variable, Form(zero.expression, max(zero.start, reader.start))
        )
        return found._replace(
            conditions=reduction.closings.conditions() if reduction.closings else ()
        )
    if not normal.expression.replaced(_spelled_out):
        return _equal_from(
            left, right, variable, Form(Expression({}), max(normal.start, reader.start))
        )
    for start, tries in (
        (1, _MANY_TRIES),
        (max(proved_from(normal), reader.start), _FEW_TRIES),
    ):
        witness = witness or first_difference(left, right, variable, start, tries)
    return Decision("undecided" if witness is None else "different", witness=witness)


def _through_pi(tree: Tree) -> Tree:
    """With Euler's value for zeta at each even integer, so that products of those meet."""
    match tree:
        case Call("zeta", (Num(weight, 1),)) if weight in _EVEN_WEIGHTS:
            share = abs(fmpq.bernoulli(weight)) * 2 ** (weight - 1) / factorial(weight)
            return Mul((rational_tree(share), Pow(Sym("pi"), Num(weight))))
    return with_children(tree, tuple(map(_through_pi, children(tree))))


def _renamed(tree: Tree, nesting: int = 0) -> Tree:
    """With each index named by its nesting, so that Sums outside the class can still cancel."""
    match tree:
        case Call("Sum", (summand, Seq((Sym(name), low, high)))):
            index = Sym(fresh_name(f"j{nesting}_", free_names(summand) - {name}))
            summand = _renamed(substitute(summand, {name: index}), nesting + 1)
            return Call("Sum", (summand, Seq((index, low, high))))
    return with_children(tree, tuple(_renamed(part, nesting) for part in children(tree)))


def _spelled_out(atom: Atom) -> Expression | None:
    """A form that is of no use in a result, but can settle an identity."""
    if isinstance(atom, Written):
        return Expression.atom(Written(_renamed(atom.tree), atom.variable))
    if isinstance(atom, Chain) and not atom.varies and atom.upper.offset <= _LONGEST_FIXED_SUM:
        return Expression.of(chain_value(atom.upper.offset, atom.levels, atom.weak))
    return None


def _equal_from(left: Tree, right: Tree, variable: str, zero: Form) -> Decision:
    # This is the left side, but undefined wherever the right one is.
    both = Add((left, Mul((Num(0), right))))
    try:
        valid_from = confirmed(both, right, variable, proved_from(zero))
    except LimitError:
        return Decision("undecided")
    if valid_from <= 1:
        return Decision("equal", valid_from)
    # The check also stops where it cannot evaluate, which shows no difference.
    witness = first_difference(left, right, variable, 1) or first_difference(
        left, right, variable, valid_from - 1, 1
    )
    return Decision("undecided") if witness is None else Decision("different", valid_from, witness)
