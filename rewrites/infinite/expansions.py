"""Exact expansions at large n: sums of terms c * z**n * n**a * log(n)**l, down to a least power."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import comb, factorial
from typing import NamedTuple

from flint import fmpq

from harmonic_terms import constants
from harmonic_terms.linear import Linear
from harmonic_terms.numbers import ONE, ZERO, Number
from rewrites.infinite.special import logarithm


class Growth(NamedTuple):
    """color**n * n**power * log(n)**logs"""

    color: Number = ONE
    power: Fraction = Fraction(0)
    logs: int = 0


def _number(value: Fraction) -> Number:
    return Number.of(fmpq(value.numerator, value.denominator))


def _inverse(series: list[Number], count: int) -> list[Number]:
    inverse = [first := series[0].inverse()]
    while len(inverse) < count:
        inverse.append(-sum(map(Number.__mul__, series[1:], reversed(inverse)), ZERO) * first)
    return inverse


class Series:
    """Terms with a power below `least` are left out."""

    def __init__(self, least: int, terms: Iterable[tuple[Growth, Number]] = ()) -> None:
        self.least = least
        self.terms: dict[Growth, Number] = {}
        for growth, c in terms:
            if growth.power >= least:
                old = self.terms.get(growth)
                self.terms[growth] = c if old is None else old + c
        self.terms = {growth: c for growth, c in self.terms.items() if c}

    @staticmethod
    def of(least: int, number: Number, color: Number = ONE) -> Series:
        """color**n times a rational function of n."""
        top, bottom = (own.coefficients()[::-1] for own in (number.numerator, number.denominator))
        degree = len(top) - len(bottom)
        inverse = _inverse(bottom, degree - least + 1 if len(bottom) > 1 else 1)
        return Series(
            least,
            (
                (Growth(color, Fraction(degree - i - j)), a * b)
                for i, a in enumerate(top)
                for j, b in enumerate(inverse[: max(degree - least - i + 1, 0)])
            ),
        )

    def __iter__(self) -> Iterator[tuple[Growth, Number]]:
        return iter(self.terms.items())

    def __add__(self, other: Series) -> Series:
        return Series(self.least, (*self, *other))

    def __mul__(self, other: Series) -> Series:
        return Series(
            self.least,
            (
                (Growth(g.color * h.color, g.power + h.power, g.logs + h.logs), a * b)
                for g, a in self
                for h, b in other
                if g.power + h.power >= self.least
            ),
        )

    def scaled(self, factor: Number) -> Series:
        return Series(self.least, ((growth, c * factor) for growth, c in self))

    def _derivative(self) -> Series:
        """Of what follows each color."""
        terms = [(g._replace(power=g.power - 1), c * _number(g.power)) for g, c in self]
        terms += [(Growth(g.color, g.power - 1, g.logs - 1), c * g.logs) for g, c in self if g.logs]
        return Series(self.least, terms)

    def _operated(self, weights: Iterable[Number]) -> Series:
        """The sum of the m-th weight times the m-th derivative."""
        terms, own = list[tuple[Growth, Number]](), self
        for weight in weights:
            terms += own.scaled(weight) if weight else ()
            if not (own := own._derivative()).terms:
                break
        return Series(self.least, terms)

    @property
    def _orders(self) -> range:
        return range(int(max((g.power for g in self.terms), default=0)) - self.least + 2)

    def at(self, upper: Linear, offset: Number = ZERO) -> Series:
        """At n = upper + offset."""
        slope, step, terms = upper.slope(), offset + upper.offset, []
        moved = self._operated(step**m / factorial(m) for m in self._orders) if step else self
        for (color, power, logs), c in moved:
            c *= constants.power(color, step) * constants.power(ONE * slope, _number(power))
            for own in range(logs + 1) if slope > 1 else [logs]:
                share = logarithm(ONE * slope) ** (logs - own) * comb(logs, own)
                terms.append((Growth(color**slope, power, own), c * share))
        return Series(self.least, terms)

    def _integral(self) -> Iterator[tuple[Growth, Number]]:
        for (color, power, logs), c in self:
            if power == -1:
                yield Growth(color, power + 1, logs + 1), c / (logs + 1)
                continue
            for own in range(logs, -1, -1):
                yield Growth(color, power + 1, own), (c := c / _number(power + 1))
                c *= -own

    def summed(self) -> Series:
        """The G with no constant term for which G(n) - G(n - 1) is this: by Euler-Maclaurin
        summation for the color 1, and by Boole's for others. It is exact to one power less."""
        total = Series(self.least)
        for color in dict.fromkeys(growth.color for growth in self.terms):
            own = Series(self.least, (term for term in self if term[0].color == color))
            if color == 1:
                weights = (
                    abs(fmpq.bernoulli(1)) if not m else fmpq.bernoulli(m + 1) / factorial(m + 1)
                    for m in own._orders
                )
                total += Series(self.least, own._integral()) + own._operated(
                    map(Number.of, weights)
                )
            else:
                gap = [
                    -color.inverse() * (-1) ** m / factorial(m) + int(not m) for m in own._orders
                ]
                total += own._operated(_inverse(gap, len(gap)))
        return Series(self.least, (term for term in total if term[0] != Growth()))
