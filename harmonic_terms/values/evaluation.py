"""The value of an expression where its names have values: exactly, or to so many digits."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from flint import acb, arb

from harmonic_terms import limits
from harmonic_terms.atoms import Chain
from harmonic_terms.errors import InputError, LimitError, PoleError
from harmonic_terms.number_trees import number_tree
from harmonic_terms.syntax import SUM_HEADS, Call, Num, Tree, substitute, walk
from harmonic_terms.values.balls import BallPoint, Imprecise
from harmonic_terms.values.compiler import Compiler
from harmonic_terms.values.continuation import Continuation, chains_apart, with_signs
from harmonic_terms.values.exact import ExactPoint, number_of
from harmonic_terms.values.nodes import ValueNode
from harmonic_terms.values.points import Point, Value
from harmonic_terms.values.precision import at_precision

# Bits beyond those that are printed. A ball still around zero at the last is taken for zero.
_SPARE_BITS = (64, 512, 4_096, 20_000)


def _compiled(
    tree: Tree, at: Mapping[str, Tree]
) -> tuple[ValueNode, dict[str, ValueNode], set[str]]:
    compiler = Compiler()
    node = compiler.compile(tree)
    used = sorted(compiler.parameters & at.keys())
    return node, {name: compiler.compile(at[name]) for name in used}, compiler.parameters


def _value(point: Point, node: ValueNode, values: Mapping[str, ValueNode]) -> Value:
    try:
        point.parameters = {name: value.value(point) for name, value in values.items()}
        point.known.clear()  # a name inside a value stands for itself
        return point.bounded(node.value(point))
    except ZeroDivisionError:
        raise PoleError("the expression has a pole here: it divides by zero") from None


def exact_value(tree: Tree, at: Mapping[str, Tree]) -> Tree:
    """Constants such as zeta(3), and names that `at` leaves out, stay symbolic."""
    node, values, names = _compiled(tree, at)
    return number_tree(number_of(_value(ExactPoint(names), node, values)))


def _continued(
    tree: Tree, at: Mapping[str, Tree], variable: str, parity: int | None, whole: bool
) -> tuple[ValueNode, dict[str, ValueNode]]:
    """Each chain is one more name, whose value is its continuation."""
    tree = substitute(tree, {name: value for name, value in at.items() if name != variable})
    names: dict[Chain, str] = {}
    tree = chains_apart(tree, variable, lambda chain: names.setdefault(chain, f"%{len(names)}"))
    compiler = Compiler()
    values = {variable: compiler.compile(at[variable])}
    for chain, name in names.items():
        values[name] = Continuation(chain, compiler, values[variable], parity)
    return compiler.compile(tree if whole else with_signs(tree, variable, parity)), values


def needs_continuing(tree: Tree, value: Tree, parity: int | None) -> bool:
    """Whether the variable's value is no integer, or too large to sum up to."""
    if not any(type(node) is Call and node.head in SUM_HEADS for node in walk(tree)):
        return parity is not None
    whole = _whole(value)
    return parity is not None or whole is None or whole > BallPoint.stride


def is_whole(value: Tree) -> bool:
    return _whole(value) is not None


def _whole(value: Tree) -> int | None:
    exact = exact_value(value, {})
    return exact.p if type(exact) is Num and exact.q == 1 else None


def approximate_value(
    tree: Tree,
    at: Mapping[str, Tree],
    digits: int,
    continued: str | None = None,
    parity: int | None = None,
) -> str:
    """So many significant digits of each part, with an error below one unit of the last. The
    chains are `continued` in that variable, if one is named."""
    if digits < 1:
        raise InputError("the number of digits must be at least 1")
    limits.DIGITS.check(digits)
    if continued is None:
        node, values, _ = _compiled(tree, at)
    else:
        whole = parity is None and is_whole(at[continued])
        node, values = _continued(tree, at, continued, parity, whole)
    needed = digits * 10 // 3 + 10

    def attempt(spare: int) -> str | None:
        point = BallPoint(needed + spare, fraction_bits=needed + spare)
        settled = spare >= _SPARE_BITS[-2]
        try:
            ball = acb(_value(point, node, values))
        except Imprecise:
            return None
        except PoleError:
            if point.doubtful and not settled:
                return None
            raise
        real, imaginary = (
            _digits(part, digits, needed, settled) for part in (ball.real, ball.imag)
        )
        if real is None or imaginary is None or (point.doubtful and not settled):
            return None
        return _written(real, imaginary)

    for spare in _SPARE_BITS:
        if decimal := at_precision(needed + spare, partial(attempt, spare)):
            return decimal
    raise LimitError(
        "the value is too large, or too near a branch cut, for its digits to be found; "
        f"the limit is {_SPARE_BITS[-1]:,} extra bits of precision"
    )


def _digits(part: Any, digits: int, needed: int, settled: bool) -> str | None:
    if part.is_zero():
        return "0"
    if part.rel_accuracy_bits() >= needed:
        return str(part.str(digits, radius=False))
    tiny = part.contains(0) and part.rad() < arb(2) ** -(needed + _SPARE_BITS[-2] // 2)
    return "0" if settled and tiny else None


def _written(real: str, imaginary: str) -> str:
    if imaginary == "0":
        return real
    if real == "0":
        return f"{imaginary}*I"
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}*I"
