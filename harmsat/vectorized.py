"""`harmsat.lambdify`: an expression as a NumPy function of a complex n."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Mapping
from functools import lru_cache, partial, reduce
from operator import add, mul
from typing import Any

import numpy as np
from flint import acb

from harmonic_terms.atoms import Chain
from harmonic_terms.errors import InputError
from harmonic_terms.infinities import CHAIN_HEADS
from harmonic_terms.presentation import Presenter
from harmonic_terms.syntax import INDEX, Add, Call, Mul, Num, Pow, Sym, Tree, children, free_names
from harmonic_terms.values import approximate_value
from harmonic_terms.values.balls import BallPoint
from harmonic_terms.values.compiler import Compiler
from harmonic_terms.values.continuation import Continuation, chains_apart, level_tree, with_signs
from harmonic_terms.values.germs import Germ
from harmonic_terms.values.precision import at_precision
from harmsat.evaluation import in_chains, parity_of
from harmsat.inputs import Expression, read, read_bindings, upper_variable, variable_name

Names = Mapping[str, Any]

_FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
# An expansion of 24 terms has all the digits of a double where |log(color)*n| is this large.
_BITS, _FAR = 96, 50
# The recurrence takes a step for each unit that a point near the real axis lies to the left.
_MOST_STEPS = 100_000


def _constant(tree: Tree, at: Mapping[str, Tree]) -> complex:
    return complex(approximate_value(tree, at, 20).replace(" ", "").replace("*I", "j"))


def _exactly(name: str, value: Any) -> Tree:
    if np.ndim(value) or not cmath.isfinite(value):
        raise InputError(f"{name} stands inside a sum or a function, so it takes one finite number")
    real, imaginary = (
        Num(*float(own).as_integer_ratio()) for own in (np.real(value), np.imag(value))
    )
    return Add((real, Mul((imaginary, Sym("I"))))) if imaginary.p else real


def _compiled(tree: Tree, variable: str) -> Callable[[Names], Any]:
    names = sorted(free_names(tree))
    if not names:
        value = _constant(tree, {})
        return lambda _: value
    if isinstance(tree, Sym):
        return lambda at: at[tree.name]
    if isinstance(tree, Call) and tree.head not in _FUNCTIONS:
        if variable in names or any(name.startswith("%") for name in names):
            raise InputError(f"lambdify has no continuation of {tree.head.lstrip('?_')}(...)")
        return lambda at: _constant(tree, {name: _exactly(name, at[name]) for name in names})
    parts = [_compiled(own, variable) for own in children(tree)]
    if isinstance(tree, Call):
        return lambda at: getattr(np, tree.head)(parts[0](at) + 0j)
    if isinstance(tree, Pow):
        if isinstance(times := tree.exponent, Num) and times.q == 1:
            return lambda at: (parts[0](at) + 0j) ** times.p
        return lambda at: (parts[0](at) + 0j) ** parts[1](at)
    return lambda at: reduce(add if isinstance(tree, Add) else mul, (part(at) for part in parts))


class _Expansions:
    """Those of a chain and of its tails, in doubles, and how far to the right they hold."""

    def __init__(
        self, chain: Chain, parity: int | None, values: tuple[tuple[str, Tree], ...]
    ) -> None:
        compiler = Compiler()
        own = Continuation(chain, compiler, compiler.compile(Num(0)), parity)
        at = dict(values)
        radius = max([0.0, *(_radius(level_tree(level), at) for level in chain.levels)])
        point = BallPoint(max(_BITS, 8 * int(radius)))

        def work() -> None:
            point.parameters = {name: compiler.compile(v).value(point) for name, v in values}
            colors = [acb(color.value(point)) for color in own.colors]
            self.sign, self.colors = own.sign(colors), [float(z.real) for z in colors]
            self.parts = [_in_doubles(germ) for germ in own.germs(point)]

        at_precision(point.bits, work)
        colors = {color for parts in self.parts for color, _, _ in parts}
        if max(map(abs, colors)) > 1:
            raise InputError("a color above 1 needs more digits than doubles have; use evaluate")
        rate = min([np.pi, *(abs(cmath.log(z)) for z in colors if z != 1)])
        self.far, self.on_circle = _FAR / rate + 4 * radius, {*map(abs, colors)} == {1}


def _radius(level: Tree, at: Mapping[str, Tree]) -> float:
    """A bound on the roots of the level's letters, by the sizes of the constants in them."""
    if INDEX not in free_names(level):
        return 0.0
    if isinstance(level, Add):
        return sum(abs(_constant(term, {**at, INDEX: Num(1)})) for term in level.terms)
    return max([0.0, *(_radius(own, at) for own in children(level))])


def _in_doubles(germ: Germ) -> list[tuple[float, float, list[Any]]]:
    return [
        (
            float(color.real),
            float(top),
            [np.array([*map(complex, own.coeffs())][::-1]) for own in rows],
        )
        for color, top, rows in germ
    ]


def _power(color: float, k: Any, sign: Any) -> Any:
    size = 1.0 if abs(color) == 1 else abs(color) ** k
    return size * sign if color < 0 else size


class _Sum:
    def __init__(self, chain: Chain, variable: str, parity: int | None) -> None:
        self._chain, self._variable = chain, variable
        trees = [level_tree(level) for level in chain.levels]
        self._letters = [_compiled(tree, INDEX) for tree in trees]
        whole = Presenter(variable).atom(chain)
        self._names = sorted(free_names(whole) - {variable})
        self._expansions = lru_cache(maxsize=16)(partial(_Expansions, chain, parity))
        if not self._names:
            self._expansions(())

    def __call__(self, at: Names) -> Any:
        own = self._expansions(tuple((name, _exactly(name, at[name])) for name in self._names))
        x = np.ravel(at[self._variable]) * self._chain.upper.slope() + self._chain.upper.offset
        steps = np.nan_to_num(np.ceil(own.far - x.real), posinf=0, neginf=0).clip(0)
        steps[own.on_circle & (abs(x.imag) >= own.far)] = 0
        if steps.max(initial=0) > _MOST_STEPS:
            raise InputError(
                f"a point near the real axis may lie at most {_MOST_STEPS:,} to the left"
            )
        # In this order, the points that still have a step to take come first.
        order = np.argsort(-steps)
        x, steps = x[order], steps[order]
        y, sign = x + steps, own.sign * (1 - 2 * (steps % 2))
        inverse, log = 1 / y, np.log(y)
        values: list[Any] = [
            sum(
                _power(color, y, sign) * y**top * log**logs * np.polyval(row, inverse)
                for color, top, rows in parts
                for logs, row in enumerate(rows)
            )
            for parts in own.parts
        ]
        values.append(np.ones_like(y))
        places = range(len(own.parts))[:: 1 if self._chain.weak else -1]
        for done in range(int(steps.max(initial=0))):
            some = slice(np.searchsorted(-steps, -done))
            k = x[some] + (steps[some] - done)
            for place in places:
                color = _power(own.colors[place], k, sign[some] * (-1) ** done)
                term = color * self._letters[place]({**at, INDEX: k})
                values[place][some] -= term * values[place + 1][some]
        result = np.empty_like(y)
        result[order] = values[0]
        return result.reshape(np.shape(at[self._variable]))


def lambdify(
    expression: Expression,
    /,
    *,
    parity: str | None = None,
    var: Expression | None = None,
    notation: str | None = None,
    define: Mapping[Any, Expression] | None = None,
) -> Callable[..., Any]:
    """A function of a complex n, or an array of them, and then of the parameters, which it takes in
    alphabetical order or by name. Sums with signs need a `parity`, "even" or "odd".

    >>> round(float(lambdify("harmonic(n, 2)")(2).real), 12)
    1.25
    """
    given = read(expression, notation, read_bindings(define))
    variable, sign = upper_variable(given.tree, variable_name(var)), parity_of(parity)
    parameters = sorted(free_names(given.tree) - {variable})
    names: dict[Chain, str] = {}
    tree = with_signs(in_chains(given.tree, variable), variable, sign)
    tree = chains_apart(
        tree, variable, lambda c: names.setdefault(c, f"%{len(names)}"), CHAIN_HEADS
    )
    sums = {name: _Sum(chain, variable, sign) for chain, name in names.items()}
    whole = _compiled(tree, variable)

    def function(n: Any, /, *values: Any, **named: Any) -> Any:
        at = dict(zip(parameters, values, strict=False)) | named
        if sorted(at) != parameters or len(values) + len(named) != len(parameters):
            raise TypeError(f"give {', '.join([variable, *parameters])}, each once")
        at[variable] = np.asarray(n, dtype=complex)
        with np.errstate(all="ignore"):
            at |= {name: own(at) for name, own in sums.items()}
            return whole(at) + np.zeros_like(at[variable])

    return function
