"""A function of k at large k, in balls: a sum of terms z**k * k**a * log(k)**l * (a series in 1/k).

Each series is cut after a fixed number of coefficients. The balls do not hold that error, so
whoever uses a germ has to measure it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb, factorial
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, fmpq

from harmonic_terms.errors import LimitError

_ONE = 1 + 0j


class NoGerm(LimitError):
    """The function has no such form, or none that could be found."""

    def __init__(self) -> None:
        super().__init__("this sum has no expansion at infinity that harmsat can evaluate")


class Part(NamedTuple):
    """color**k * k**top * the sum over l of log(k)**l * series[l](1/k)."""

    color: Any
    top: fmpq
    series: Sequence[Any]

    @property
    def kind(self) -> tuple[complex, fmpq]:
        """Parts of one kind can be added."""
        z = complex(self.color)
        return complex(round(z.real, 13), round(z.imag, 13)), self.top - self.top.floor()

    def derivative(self) -> Part:
        """Of what follows the color."""
        top, series = acb(self.top), [*self.series, acb_poly()]
        derived = [
            own * top - own.derivative().left_shift(1) + series[logs + 1] * (logs + 1)
            for logs, own in enumerate(self.series)
        ]
        return Part(self.color, self.top - 1, derived)


def _rows(rows: list[Any], count: int) -> list[Any]:
    return rows + [acb_poly()] * (count - len(rows))


class Germ:
    def __init__(self, length: int, *parts: Part) -> None:
        self.length = length
        self.parts: dict[tuple[complex, fmpq], Part] = {}
        for part in parts:
            self._add(part)

    @staticmethod
    def term(length: int, c: Any, color: Any = 1, power: int = 0, logs: int = 0) -> Germ:
        return Germ(length, Part(acb(color), fmpq(power), [*_rows([], logs), acb_poly([acb(c)])]))

    def _add(self, part: Part) -> None:
        if (old := self.parts.get(part.kind)) is not None:
            high, low = (old, part) if old.top >= part.top else (part, old)
            gap, count = int(high.top - low.top), max(len(old.series), len(part.series))
            pairs = zip(*(_rows(list(own.series), count) for own in (high, low)), strict=True)
            gap = min(gap, self.length)
            part = high._replace(series=[a + b.left_shift(gap) for a, b in pairs])
        self.parts[part.kind] = part._replace(series=[s.truncate(self.length) for s in part.series])

    def __iter__(self) -> Iterator[Part]:
        return iter(self.parts.values())

    def __add__(self, other: Germ) -> Germ:
        return Germ(self.length, *self, *other)

    def __sub__(self, other: Germ) -> Germ:
        return self + other * Germ.term(self.length, -1)

    def __mul__(self, other: Germ) -> Germ:
        products = []
        for a in self:
            for b in other:
                series = _rows([], len(a.series) + len(b.series) - 1)
                for i, left in enumerate(a.series):
                    for j, right in enumerate(b.series):
                        series[i + j] = series[i + j] + left * right
                products.append(Part(a.color * b.color, a.top + b.top, series))
        return Germ(self.length, *products)

    def _leading(self) -> tuple[Part, list[Any]]:
        """The only part, and its coefficients from the first that is not 0."""
        if len(self.parts) != 1 or len((part := next(iter(self))).series) != 1:
            raise NoGerm
        coefficients = part.series[0].coeffs()
        first = next((at for at, c in enumerate(coefficients) if not c.contains(0)), None)
        if first is None:
            raise ZeroDivisionError
        return part._replace(top=part.top - first), coefficients[first:]

    def __pow__(self, exponent: fmpq) -> Germ:
        """By the recurrence that f*g' = exponent*f'*g gives for g = f**exponent."""
        part, f = self._leading()
        e = acb(exponent)
        g = [f[0] ** e]
        for m in range(1, self.length if len(f) > 1 else 0):
            terms = (f[j] * g[m - j] * ((e + 1) * j - m) for j in range(1, min(m + 1, len(f))))
            g.append(sum(terms, acb(0)) / (f[0] * m))
        return Germ(self.length, Part(part.color**e, part.top * exponent, [acb_poly(g)]))

    def log(self) -> Germ:
        part, f = self._leading()
        if part.kind[0] != _ONE:
            raise NoGerm
        (inverse,) = Germ(self.length, Part(acb(1), fmpq(0), [acb_poly(f)])) ** fmpq(-1)
        series = (acb_poly(f).derivative() * inverse.series[0]).integral() + f[0].log()
        return Germ(self.length, Part(acb(1), fmpq(0), [series, acb_poly([acb(part.top)])]))

    def _operated(self, part: Part, weights: Sequence[Any]) -> Germ:
        """The sum of weights[m] times the part's m-th derivative."""
        rows, own = _rows([], len(part.series)), part
        for order, weight in enumerate(weights):
            if weight != 0:
                pairs = zip(rows, own.series, strict=True)
                rows = [row + (series * weight).left_shift(order) for row, series in pairs]
            cut = [series.truncate(self.length - order) for series in own.series]
            own = own._replace(series=cut).derivative()
        return Germ(self.length, part._replace(series=rows))

    def at_linear(self, slope: int, offset: Any) -> Germ:
        """The function at slope*k + offset."""
        parts = []
        for part in self:
            if offset != 0:
                step, color = acb(offset), part.color
                weights = [color**step * step**m / factorial(m) for m in range(self.length)]
                (part,) = self._operated(part, weights)
            if slope > 1:
                scale, log = acb(slope) ** acb(part.top), acb(slope).log()
                rows = [
                    acb_poly([c * scale / slope**j for j, c in enumerate(own.coeffs())])
                    for own in part.series
                ]
                rows = [
                    sum(
                        (
                            rows[j] * (comb(j, logs) * log ** (j - logs))
                            for j in range(logs, len(rows))
                        ),
                        acb_poly(),
                    )
                    for logs in range(len(rows))
                ]
                part = Part(part.color**slope, part.top, rows)
            parts.append(part)
        return Germ(self.length, *parts)

    def summed(self) -> Germ:
        """A G with G(k) - G(k - 1) equal to this, by Euler-Maclaurin or Boole summation."""
        total = Germ(self.length)
        for part in self:
            if part.kind[0] == _ONE:
                orders = range(1, self.length)
                weights = [acb(fmpq.bernoulli(m + 1) / factorial(m + 1)) for m in orders]
                total += self._integral(part) + self._operated(part, [acb(0.5), *weights])
            else:
                # These are the coefficients of 1/(1 - exp(-D)/color).
                f = [acb(-((-1) ** m)) / (part.color * factorial(m)) for m in range(self.length)]
                gap = Part(acb(1), fmpq(0), [acb_poly(f) + 1])
                (inverse,) = Germ(self.length, gap) ** fmpq(-1)
                total += self._operated(part, inverse.series[0].coeffs())
        return total

    def _integral(self, part: Part) -> Germ:
        rows: list[list[Any]] = [[acb(0)] * self.length for _ in range(len(part.series) + 1)]
        for logs, series in enumerate(part.series):
            for j, c in enumerate(series.coeffs()):
                if (power := part.top + 1 - j) == 0:
                    rows[logs + 1][j] += c / (logs + 1)
                    continue
                for lower in range(logs, -1, -1):
                    rows[lower][j] += (c := c / acb(power))
                    c *= -lower
        series = [acb_poly(row) for row in rows]
        return Germ(
            self.length, Part(acb(1), part.top + 1, series[: len(series) - (not series[-1])])
        )

    def at(self, k: Any, sign: int | None = None) -> Any:
        """The value. A `sign` stands for (-1)**k; then k must be whole, or the colors real."""
        k, total = acb(k), acb(0)
        for color, top, series in self:
            factor = color**k if sign is None or color.real > 0 else (-color) ** k * sign
            logs = acb_poly([own(1 / k) for own in series])
            total += factor * k ** acb(top) * logs(k.log())
        return total

    def terms(self, least: int) -> Iterator[tuple[Any, Any, fmpq, int]]:
        """The coefficient, color, power and logarithms of each term with a power above `least`."""
        for color, top, series in self:
            for logs, own in enumerate(series):
                for j, c in enumerate(own.coeffs()):
                    if top - j > least or abs(color) > 1:
                        yield c, color, top - j, logs


def widened(ball: Any, error: Any) -> Any:
    radius = arb(0, abs(acb(error)).abs_upper())
    return ball + acb(radius, 0 if ball.imag.is_zero() and acb(error).imag.is_zero() else radius)
