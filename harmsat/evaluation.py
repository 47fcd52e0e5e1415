"""`harmsat.evaluate`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from harmonic_terms.limits import DIGITS
from harmonic_terms.syntax import Tree, free_names, substitute
from harmsat.inputs import Expression, Given, read, read_bindings
from harmsat.notations import WRITTEN_NOTATIONS, read_expression, write
from harmsat.notations.latex_names import as_read
from harmsat.strategies import check_choice, check_count


def _point(given: Given, at: Mapping[str, Tree]) -> dict[str, Tree]:
    """`at`, where a value for n serves an expression in N alone, and the other way round."""
    names = free_names(given.tree)
    if given.from_latex:
        at = {**{as_read(name): value for name, value in at.items()}, **at}
    for own, other in ("n", "N"), ("N", "n"):
        if own in names and own not in at and other in at and other not in names:
            return {own if name == other else name: value for name, value in at.items()}
    return dict(at)


def unset_names(given: Given, at: Mapping[str, Tree]) -> set[str]:
    return free_names(given.tree) - _point(given, at).keys()


def value_notes(given: Given, at: Mapping[str, Tree]) -> list[str]:
    if any(given.conventions):
        given = replace(given, tree=substitute(given.tree, _point(given, at)))
    return given.remarks("n")


def check_settings(digits: int | None, to: str) -> None:
    check_choice("notation", to, WRITTEN_NOTATIONS)
    if digits is not None:
        check_count("digits", digits, 1)
        DIGITS.check(digits)


def _exact(given: Given, at: Mapping[str, Tree]) -> Tree:
    from harmonic_terms.values import exact_value

    return exact_value(given.tree, _point(given, at))


def value_text(given: Given, at: Mapping[str, Tree], digits: int | None, to: str) -> str:
    from harmonic_terms.values import approximate_value

    check_settings(digits, to)
    if digits is None:
        return write(_exact(given, at), to, given.style)
    decimal = approximate_value(given.tree, _point(given, at), digits)
    if to == "latex":
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", decimal).replace("*I", r"\, \mathrm{i}")
    if to == "wolfram":
        return re.sub(r"e\+?", "*^", decimal)
    return decimal.replace("I", "i_") if to == "form" else decimal


def evaluate(
    expression: Expression,
    /,
    at: Mapping[Any, Expression] | None = None,
    *,
    digits: int | None = None,
    to: str | None = None,
    notation: str | None = None,
    define: Mapping[Any, Expression] | None = None,
) -> Any:
    """The value of `expression` at a point, by the definition of its sums.

    It is exact unless `digits` is given, and a SymPy expression unless `to` names a notation.

    >>> evaluate("harmonic(n)", {"n": 4})
    25/12
    """
    given = read(expression, notation, read_bindings(define), as_sympy_does=True)
    point = read_bindings(at)
    if to is not None:
        return value_text(given, point, digits, to)

    from harmsat.symbolic import to_sympy

    if digits is None:
        return to_sympy(_exact(given, point), given.symbols)
    decimal = read_expression(value_text(given, point, digits, "plain"), "plain").tree
    return to_sympy(decimal, {}).evalf(digits)
