"""A colored rational level as a difference G(k) - G(k - 1), plus the least possible rest."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

from flint import fmpq_poly

from harmonic_terms.atoms import Chain
from harmonic_terms.expressions import Expression, chain_sum, total
from harmonic_terms.generators import X
from harmonic_terms.levels import Level, level_of
from harmonic_terms.linear import N
from harmonic_terms.numbers import ONE, VAR, ZERO, Number
from harmonic_terms.polynomials import partial_fractions, shift_of
from harmonic_terms.scales import exponential
from harmonic_terms.workload import foresee_power
from rewrites.surgery import Summand, Word, telescoped, with_level

# A letter shifted by h leaves h poles in G, so the answer itself grows with h.
FARTHEST_SHIFT = 256


@lru_cache(maxsize=1024)
def antidifference(color: Number, polynomial: Number) -> Number:
    """The polynomial g with g(k) - g(k - 1)/z = polynomial(k), and g(0) = 0 if z = 1."""
    if color == 1:
        return _faulhaber(polynomial)
    # With b = 1/z and D the backward difference, (1 - b + b*D)*g = polynomial; D lowers degrees.
    result, share = ZERO, (color - 1).inverse()
    term = polynomial * color * share
    while term:
        result += term
        term = (term.shifted(-1) - term) * share
    return result


def _faulhaber(polynomial: Number) -> Number:
    """The sum from k = 1. B_(m+1)(k + 1) - B_(m+1)(k) = (m + 1)*k**m, whatever the sign of B_1."""
    result = ZERO
    for degree, c in enumerate(polynomial.coefficients(), 1):
        if c:
            result += Number(fmpq_poly.bernoulli_poly(degree) / degree) * c
    result = result.shifted(1)
    return result - result.substitute(X, ZERO)


def monomials(color: Number, top: Number, bottom: Number = ONE) -> list[Summand]:
    """z**k * top/bottom, with one level for each term of the polynomial `top`."""
    summands = []
    for degree, c in enumerate(top.coefficients() if X in top.generators else [top]):
        if c:
            factor, level = level_of(color, VAR**degree / bottom if degree else bottom.inverse())
            summands.append((c * factor, level))
    return summands


@lru_cache(maxsize=1024)
def reduced(color: Number, rational: Number) -> tuple[Number, tuple[Summand, ...]]:
    """g and a rest, with z**k*rational(k) = G(k) - G(k - 1) + rest for G = z**k*g.

    The rest is in the letters z**k*k**j/p(k)**s, with j < deg p and one p for each class of shifts.
    """
    whole, fractions = partial_fractions(rational)
    difference = antidifference(color, whole)
    by_shift: dict[int, Number] = defaultdict(lambda: ZERO)
    for top, letter, weight in fractions:
        shift = shift_of(letter)
        # G(n) - G(0) has the letter's shifts in its denominator, and their values at 0.
        both = letter if letter.ring is None else letter * letter.coefficients()[0]
        foresee_power(both.num, abs(shift) * weight)
        by_shift[shift] += top / letter**weight
    rest, back = by_shift[0], color.inverse()
    # t(k) is t(k - 1) plus the difference of t, so each part walks to shift 0 and G collects it.
    carried = ZERO
    for shift in range(max(by_shift), 0, -1):
        carried += by_shift[shift]
        difference += carried
        carried = carried.shifted(-1) * back
    rest += carried
    carried = ZERO
    for shift in range(min(by_shift), 0):
        carried = (carried + by_shift[shift]).shifted(1) * color
        difference -= carried
    summands = [
        summand
        for top, letter, weight in partial_fractions(rest + carried)[1]
        for summand in monomials(color, top, letter**weight)
    ]
    return difference, tuple(summands)


def is_letter(level: Level) -> bool:
    """Whether the level is one of the letters that a rest is written in."""
    return level.single and level.shifts == {0}


def is_reducible(level: Level) -> bool:
    return (
        level.integral
        and not is_letter(level)
        and all(abs(shift) <= FARTHEST_SHIFT for shift in level.shifts)
    )


def by_parts(chain: Chain, place: int) -> Expression:
    """The strict chain with one level's rest in its place, and its difference in its neighbors."""
    difference, rest = reduced(chain.levels[place].color, chain.levels[place].rational)
    return with_level(chain, place, rest) + telescoped(chain, place, difference)


@lru_cache(maxsize=64)
def _words(levels: Word) -> dict[tuple[Number, Word], Number]:
    """The chain up to m as a sum of z**m * c(m) * word(m), keyed by z and the word."""
    if not levels:
        return {(ONE, ()): ONE}
    head = levels[0]
    pending: list[dict[tuple[Number, Word], Number]] = [{} for _ in levels]
    for (color, word), c in _words(levels[1:]).items():
        pending[len(word)][color * head.color, word] = c.shifted(-1) * head.rational / color
    words: dict[tuple[Number, Word], Number] = defaultdict(lambda: ZERO)
    for summands in reversed(pending):
        for (color, word), rational in summands.items():
            difference, rest = reduced(color, rational)
            for c, letter in rest:
                words[ONE, (letter, *word)] += c
            if not difference:
                continue
            words[color, word] += difference
            if word:
                shorter, key = pending[len(word) - 1], (color * word[0].color, word[1:])
                shorter[key] = shorter.get(key, ZERO) - difference * word[0].rational
            else:
                words[ONE, ()] -= difference.substitute(X, ZERO)
    return {key: c for key, c in words.items() if c}


def in_words(chain: Chain) -> Expression:
    """A strict chain of colored rational levels, summed by parts from the innermost level out."""
    parts = []
    for (color, word), c in _words(chain.levels).items():
        factor, scale = exponential(color, chain.upper)
        c = c if chain.upper == N else c.substitute(X, chain.upper.number) * factor
        parts.append(chain_sum(chain.upper, word) * Expression.of(c, scale))
    return total(parts)
