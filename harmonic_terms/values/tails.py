"""Infinite sums, limits and expansions, from the germs of compiled nodes. No relation is used.

A sum's germ is the formal sum of its summand's, plus a constant. That constant is found from the
sum's true value at one k, and its error is taken to be a multiple of what another k changes.
"""

from __future__ import annotations

from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, fmpq

from harmonic_terms.errors import InputError
from harmonic_terms.values import nodes, sums
from harmonic_terms.values.balls import BallPoint
from harmonic_terms.values.germs import Germ, NoGerm, widened
from harmonic_terms.values.nodes import ValueNode
from harmonic_terms.values.points import Point, Value

_CAUTION = 1000


class NotExact(InputError):
    def __init__(self) -> None:
        super().__init__("an infinite sum has no exact value here; give --digits, or reduce it")


class Germs:
    """Constants are fitted at `far`. Only what has no index but its own is remembered."""

    def __init__(self, point: Point) -> None:
        if not isinstance(point, BallPoint):
            raise NotExact
        self.point, self.far, self.length = point, point.bits, point.bits // 4

    def constant(self, value: Value) -> Germ:
        return Germ.term(self.length, value)

    def value(self, node: ValueNode, index: str, k: int) -> Value:
        with self.point.scope(index):
            self.point.bind(index, k)
            return node.value(self.point)

    def of(self, node: ValueNode, index: str) -> Germ:
        if index not in node.free:
            return self.constant(node.value(self.point))
        match node:
            case nodes.Index():
                return Germ.term(self.length, 1, power=1)
            case nodes.Remembered():
                return self.of(node.node, index)
            case nodes.Total():
                return reduce(add, (self.of(term, index) for term in node.terms))
            case nodes.Product() | sums.FactoredSum():
                return reduce(mul, (self.of(factor, index) for factor in node.factors))
            case nodes.IntegerPower() if node.exponent > 0:
                return reduce(mul, [self.of(node.base, index)] * node.exponent)
            case nodes.IntegerPower():
                return self.of(node.base, index) ** fmpq(node.exponent)
            case nodes.Power():
                return self._power(node, index)
            case nodes.Function(head="sqrt"):
                return self.of(node.arguments[0], index) ** fmpq(1, 2)
            case nodes.Function(head="log"):
                return self.of(node.arguments[0], index).log()
            case nodes.Function(head="theta" | "delta"):
                slope = self.line(node.arguments[0], index)[0]
                return self.constant(int(node.head == "theta" and slope > 0))
            case sums.ChainNode() if index not in node.level.free:
                return self._along(self.levels(node.level)[0], node.upper, index)
            case sums.Sum() if index not in node.others:
                return self.sum(node, index)
        raise NoGerm

    def line(self, node: ValueNode, index: str) -> tuple[Value, Value]:
        """The slope and the offset of a linear node."""
        try:
            if node.degree(index) > 1:
                raise NoGerm
        except InputError:
            raise NoGerm from None
        offset = self.value(node, index, 0)
        return self.value(node, index, 1) - offset, offset

    def _power(self, node: nodes.Power, index: str) -> Germ:
        if index not in node.exponent.free:
            if type(exponent := node.exponent.value(self.point)) is not fmpq:
                raise NoGerm
            return self.of(node.base, index) ** exponent
        if index in node.base.free:
            raise NoGerm
        base, (slope, offset) = node.base.value(self.point), self.line(node.exponent, index)
        color, c = (self.point.power(base, own) for own in (slope, offset))
        return Germ.term(self.length, c, color) if color != 0 else Germ(self.length)

    def _along(self, germ: Germ, limit: ValueNode, index: str, step: int = 0) -> Germ:
        slope, offset = self.line(limit, index)
        if (whole := self.point.integer(slope)) is None or whole < 1:
            raise NoGerm
        return germ.at_linear(whole, offset + step)

    def _fitted(self, summand: Germ, first: int, values: list[Value]) -> Germ:
        """The sum's germ, from its values at `_places(first)`."""
        germ = summand.summed()
        near, far = (acb(v) - germ.at(k) for v, k in zip(values, self._places(first), strict=True))
        return germ + self.constant(widened(far, (far - near) * _CAUTION))

    def _places(self, first: int) -> tuple[int, int]:
        return (start := max(first, 0) + self.far), start + self.far // 8

    def levels(self, level: sums.LevelNode) -> tuple[Germ, Germ]:
        """The germs of the chain up to k, and up to k - 1."""
        key = "germs", self.point.key(level, level.free)
        if key not in self.point.known:
            summand = self.of(level.summand, level.index)
            if level.inner:
                summand *= self.levels(level.inner)[level.strict]
            totals = sums.totals_of(level, self.point, self._places(0)[1])
            whole = self._fitted(summand, 0, [totals[k] for k in self._places(0)])
            self.point.known[key] = whole, whole - summand
        found: tuple[Germ, Germ] = self.point.known[key]
        return found

    def sum(self, node: sums.Sum, index: str) -> Germ:
        moves = index in node.low.free
        low = self.point.integer(self.value(node.low, index, self.far // 8))
        if low is None:
            raise NoGerm
        summand = self.of(node.summand, node.index)
        values = [node.between(self.point, low, k) for k in self._places(low)]
        whole = self._fitted(summand, low, values)
        if isinstance(node.high, Endless):
            upper = self.constant(self.limit(whole))
        else:
            upper = self._along(whole, node.high, index)
        return upper - self._along(whole, node.low, index, -1) if moves else upper

    def limit(self, germ: Germ) -> Any:
        """A term whose coefficient cannot be told from 0 is taken to have cancelled."""
        total = acb(0)
        for c, color, power, logs in germ.terms(-1):
            if color.overlaps(acb(1)) and power == 0 and not logs:
                total += c
            elif not (c.contains(0) or abs(color) < 1 or (power < 0 and not abs(color) > 1)):
                if not (self.point.continues and power.q > 1 and not abs(color) > 1):
                    raise InputError("this diverges, so it has no value")
        return total


class Endless(ValueNode):
    """The upper bound oo."""


class InfiniteSum(sums.Sum):
    def value(self, point: Point) -> Value:
        germs = Germs(point)
        return germs.limit(germs.sum(self, "oo"))


class Limit(ValueNode):
    def __init__(self, body: ValueNode, index: str) -> None:
        self.body, self.index = body, index
        self.depend_on((body,), index)
        self.depth = 0

    def value(self, point: Point) -> Value:
        germs = Germs(point)
        return germs.limit(germs.of(self.body, self.index))


class Expansion(ValueNode):
    """The terms log(k)**l/k**j of the body with j < `order`, at k = the node `at`."""

    def __init__(self, body: ValueNode, index: str, at: ValueNode, order: int) -> None:
        self.body, self.index, self.at, self.order = body, index, at, order
        self.depend_on((body,), index)
        self.depend_on((at,))
        self.depth = 0

    def value(self, point: Point) -> Value:
        germs = Germs(point)
        germs.length += self.order
        others = tuple(name for name in self.body.free if name != self.index)
        key = "expansion", point.key(self, others)
        if key not in point.known:
            point.known[key] = list(germs.of(self.body, self.index).terms(-self.order))
        k = self.at.value(point)
        if k == 0:
            raise ZeroDivisionError
        return sum(
            (
                c * color**k * acb(k) ** acb(power) * acb(k).log() ** logs
                for c, color, power, logs in point.known[key]
                if power > -self.order and not abs(color) < 1
            ),
            acb(0),
        )
