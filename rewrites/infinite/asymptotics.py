"""The expansion of an expression in chains at large n, from the innermost level out."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from operator import mul

from harmonic_terms import constants
from harmonic_terms.atoms import Atom, Chain, Harmonic, Written
from harmonic_terms.conditions import Condition
from harmonic_terms.endpoints import chain_value
from harmonic_terms.expressions import Expression
from harmonic_terms.generators import Generator, Kind
from harmonic_terms.levels import Level
from harmonic_terms.linear import N
from harmonic_terms.number_trees import number_tree
from harmonic_terms.numbers import ONE, VAR, Number
from harmonic_terms.reading import Asymptotic
from harmonic_terms.syntax import Call, Num, Sym
from rewrites.infinite.expansions import Growth, Series
from rewrites.infinite.rational import fraction_constant
from rewrites.infinite.special import call, hurwitz, logarithm, zeta
from rewrites.infinite.words import at_infinity, modulus, word_constant
from rewrites.summation.domains import Outside
from rewrites.surgery import Word

# Factors that stand for what is not known: a term that tends to 0 under a condition, and the
# constant term of a sum that grows exponentially. Neither may be left in an answer.
SMALL, HIDDEN = constants.opaque(Sym("%small")), constants.opaque(Sym("%hidden"))


def _is_whole(level: Level) -> bool:
    return isinstance(level.weight, int) and level.weight > 0


def _fraction(number: Number) -> Fraction | None:
    value = number.rational
    return None if value is None else Fraction(int(value.p), int(value.q))


class Asymptotics:
    """`special` may know a chain's constant term. `conditions` are those of convergence."""

    def __init__(self, special: Callable[[Word], Number | None] = lambda _: None) -> None:
        self._special = special
        self.conditions: dict[Condition, None] = {}
        self._chains: dict[tuple[Word, int], tuple[Series, Series]] = {}

    def expansion(self, expression: Expression, order: int) -> Series:
        """Exact in the powers above -order, and in all that grows exponentially."""
        terms = []
        for (scale, atoms), c in expression.terms.items():
            levels = [v for atom in atoms if isinstance(atom, Chain) for v in atom.levels]
            colors = [v.color for v in levels] + [z for base, z in scale if type(base) is Generator]
            degree = c.degree() - c.denominator.degree()
            # A factor that grows lifts the others' small terms, and so does an exponential.
            lift = max(degree, 0) + sum(self._lift(v) for v in levels)
            lift += sum(base.degree() for base, _ in scale if isinstance(base, Number))
            if any(modulus(color) != 1 for color in colors):
                lift += abs(degree) + sum(v.rational.denominator.degree() for v in levels) + 1
            least = -order - lift
            series = Series.of(least, c)
            for base, other in scale:
                series *= self._power(base, other, least)
            for atom in atoms:
                series *= self._atom(atom, least)
            terms += [t for t in series if t[0].power > -order or modulus(t[0].color) != 1]
        return Series(min((int(t[0].power) for t in terms), default=0) - 1, terms)

    def _lift(self, level: Level) -> int:
        weight = _fraction(ONE * level.weight) if level.weight is not None else None
        return 0 if weight is None or weight >= 1 else int(1 - weight) + 1

    def _power(self, base: Generator | Number, other: Number, least: int) -> Series:
        if isinstance(base, Generator):
            return Series.of(least, ONE, other)
        if base.den is not None or base.degree() != 1 or (power := _fraction(other)) is None:
            raise Outside("it holds a power that is neither whole nor a root of a linear form")
        offset, slope = base.coefficients()
        own = Series(least, [(Growth(power=power), constants.power(slope, other))])
        return own.at(N, offset / slope)

    def _atom(self, atom: Atom, least: int) -> Series:
        if isinstance(atom, Chain) and atom.varies:
            return self._chain(atom.levels, least - atom.depth)[0].at(atom.upper)
        if isinstance(atom, Chain):
            return Series.of(least, chain_value(atom.upper.offset, atom.levels, atom.weak))
        if isinstance(atom, Harmonic):
            return Series.of(least, harmonic_value(atom.point, atom.weight))
        assert isinstance(atom, Written)
        if not atom.varies:
            return Series.of(least, constants.opaque(atom.tree))
        reader = Asymptotic(atom.variable)
        if atom.head in ("theta", "delta") and (step := reader.number(atom.tree)) is not None:
            return Series.of(least, step)
        if isinstance(atom.tree, Call) and atom.head == "log":
            if (number := reader.number(atom.tree.args[0])) is not None:
                return self._logarithm(number, least)
        raise Outside("it holds a function of its variable that has no expansion here")

    def _logarithm(self, number: Number, least: int) -> Series:
        """log(c*n**d*(1 + u)) is log(c) + d*log(n) + u - u**2/2 + ..."""
        degree = number.degree() - number.denominator.degree()
        lead = number.numerator.coefficients()[-1] / number.denominator.coefficients()[-1]
        if (lead.rational or 0) <= 0:
            raise Outside("it holds the logarithm of what need not be positive")
        rest = number / (lead * VAR**degree) - 1
        total = Series(least, [(Growth(), logarithm(lead)), (Growth(logs=1), ONE * degree)])
        power, small = Series.of(least, ONE), Series.of(least, -rest) if rest else Series(least)
        for m in range(1, 1 - least):
            total += (power := power * small).scaled(-ONE / m)
        return total

    def _chain(self, levels: Word, least: int) -> tuple[Series, Series]:
        """The strict chain up to n, and up to n - 1."""
        if (levels, least) not in self._chains:
            head = levels[0]
            if (
                len(levels) == 1
                and isinstance(head.weight, Number)
                and head.weight.rational is None
            ):
                return (both := Series.of(least, self._symbolic(head, head.weight) + SMALL)), both
            summand = self._level(head, least)
            if levels[1:]:
                summand *= self._chain(levels[1:], least)[1]
            whole = summand.summed() + Series.of(least, self.constant(levels))
            self._chains[levels, least] = whole, whole + summand.scaled(-ONE)
        return self._chains[levels, least]

    def _symbolic(self, level: Level, weight: Number) -> Number:
        if (size := modulus(level.color)) is None:
            self.vanishes(level.color)
        elif size > 1:
            raise Outside("its terms grow exponentially")
        elif size == 1:
            least = Num(int(level.color == 1))
            self.conditions[Condition(Call("re", (number_tree(weight),)), ">", least)] = None
        return self.constant((level,))

    def _level(self, level: Level, least: int) -> Series:
        series = Series.of(least, level.rational, level.color)
        for base, exponent in level.letters:
            if isinstance(exponent, Number):
                series *= self._power(base, exponent, least)
        return series

    def constant(self, levels: Word) -> Number:
        """The constant term of the strict chain."""
        head = levels[0]
        products = list(accumulate((level.color for level in levels), mul))
        if any(modulus(product) == 2 for product in products):
            return HIDDEN
        for product in products:
            if modulus(product) is None:
                self.vanishes(product)
        if (found := self._special(levels)) is not None:
            return found
        if all(map(_is_whole, levels)):
            return word_constant(levels)
        if len(levels) == 1 and head.weight is not None:
            weight = ONE * head.weight
            if head.color == -1:
                return (constants.power(ONE * 2, ONE - weight) - 1) * call("zeta", weight)
            return call("zeta", weight) if head.color == 1 else call("polylog", weight, head.color)
        if len(levels) == 1 and head.integral and head.single and head.denominators:
            return fraction_constant(head)
        decay = head.rational.denominator.degree() - head.rational.degree()
        if all(level.integral for level in levels) and decay > (head.color == 1):
            return constants.opaque(at_infinity(levels))
        raise Outside("its constant term at infinity has no name")

    def vanishes(self, color: Number) -> bool:
        """Whether color**n tends to 0. For a parameter, that becomes a condition."""
        if (size := modulus(color)) is None:
            shown = color**2 if color.has(Kind.ALGEBRAIC) else color
            shown = -shown if shown.terms()[0][0] < 0 else shown
            self.conditions[Condition(Call("abs", (number_tree(shown),)), "<", Num(1))] = None
        return size is None or size < 1


def harmonic_value(point: Number, weight: int | Number) -> Number:
    if isinstance(weight, int) and weight > 0:
        return zeta(weight) - hurwitz(weight, point + 1)
    return call("harmonic", point, weight)
