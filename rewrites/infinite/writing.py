"""Expansions as they are written: the largest terms first."""

from __future__ import annotations

from fractions import Fraction
from itertools import groupby

from harmonic_terms.number_trees import number_tree
from harmonic_terms.numbers import ONE, Number
from harmonic_terms.syntax import Call, Num, Pow, Sym, Tree, add, mul, power
from rewrites.infinite.expansions import Growth, Series
from rewrites.infinite.words import modulus


def _size(term: tuple[Growth, Number]) -> tuple[object, ...]:
    color, exponent, logs = term[0]
    return modulus(color) or 0, exponent, color == 1, color.key, logs


def _power(name: Tree, exponent: Fraction) -> list[Tree]:
    if exponent.denominator == 1:
        return [power(name, int(exponent))] if exponent else []
    return [Pow(name, Num(exponent.numerator, exponent.denominator))]


def _logs(name: Tree, logs: int) -> list[Tree]:
    return [power(Call("log", (name,)), logs)] if logs else []


def _front(growth: Growth, name: Tree) -> list[Tree]:
    color = [Pow(number_tree(growth.color), name)] if growth.color != 1 else []
    return [*color, *_power(name, growth.power)]


def series_tree(series: Series, name: Tree, order: int) -> Tree:
    """The terms of one power and color stand together."""
    terms = sorted((term for term in series if term[0].power > -order), key=_size, reverse=True)
    groups = groupby(terms, lambda term: term[0]._replace(logs=0))
    return add(
        mul([add(mul([number_tree(c), *_logs(name, g.logs)]) for g, c in own), *_front(key, name)])
        for key, own in groups
    )


def leading_term(series: Series, name: Tree) -> Tree | None:
    """The largest term that neither is constant nor vanishes."""
    lasting = [
        t for t in series if t[0] != Growth() and (t[0].power >= 0 or modulus(t[0].color) == 2)
    ]
    if not lasting:
        return None
    growth, c = max(lasting, key=_size)
    c = ONE if any(str(g.key[1]).startswith("%") for g in c.generators) else c
    return mul([number_tree(c), *_logs(name, growth.logs), *_front(growth, name)])


def remainder(series: Series, name: Tree, order: int) -> str:
    """The series has two powers more than are shown. Later ones are smaller than any of those."""
    assert isinstance(name, Sym)
    left = [growth for growth, _ in series if growth.power <= -order]
    exponent, logs = max(((g.power, g.logs) for g in left), default=(Fraction(-order - 1), 0))
    n = name.name
    above = "1" if not logs else f"log({n})" + f"**{logs}" * (logs > 1)
    shown = -exponent if exponent.denominator == 1 and exponent < 0 else f"({-exponent})"
    return f"the remainder is O({above}/{n}{f'**{shown}' * (shown != 1)})"
