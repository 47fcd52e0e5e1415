"""Exact numbers written as a person would: factored, or in partial fractions if that is shorter."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from flint import fmpq

from harmonic_terms.common_factors import common_factor_of
from harmonic_terms.errors import LimitError
from harmonic_terms.generators import OUTER, Generator, Kind, X
from harmonic_terms.numbers import ONE, ZERO, Number
from harmonic_terms.polynomials import (
    Fraction,
    denominator_letters,
    fractions_in,
    known_factors,
)
from harmonic_terms.syntax import (
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Sym,
    Tree,
    add,
    children,
    mul,
    power,
    size,
)

# Factoring is tried up to here; longer polynomials seldom split, and take long to.
_FACTORED_DEGREE = 60
_FACTORED_TERMS = 200

Names = tuple[str, str]  # what X and OUTER are called


def rational_tree(value: fmpq) -> Num:
    return Num(int(value.p), int(value.q))


def is_negative(term: Tree) -> bool:
    first = term.factors[0] if isinstance(term, Mul) else term
    return isinstance(first, Num) and first.p < 0


def signed_sum(terms: Iterable[Tree]) -> Tree:
    """A flat sum that opens with a positive term if it has one: 1 - x, not -x + 1."""
    total = add(terms)
    if isinstance(total, Add) and is_negative(total.terms[0]):
        parts = list(total.terms)
        for place, part in enumerate(parts):
            if not is_negative(part):
                return Add((parts.pop(place), *parts))
    return total


@lru_cache(maxsize=2048)
def polynomial_tree(polynomial: Number, names: Names) -> Tree:
    """The numerator, expanded, with high powers of the variables first."""
    terms = polynomial.terms()
    if polynomial.ring is not None:
        terms.sort(key=lambda term: _place(term[1]))
    trees = [mul([rational_tree(c), *_power_trees(powers, names)]) for c, powers in terms]
    return (
        signed_sum(trees) if len(trees) == 2 and not polynomial.has(Kind.ALGEBRAIC) else add(trees)
    )


def _place(powers: list[tuple[Generator, int]]) -> tuple[int, bool]:
    degree = sum(e for g, e in powers if g.kind is Kind.VARIABLE)
    return -degree, any(g.minimal for g, _ in powers)


def _power_trees(powers: list[tuple[Generator, int]], names: Names) -> list[Tree]:
    radicand, trees = 1, []
    for generator, exponent in sorted(powers, key=lambda pair: pair[0].kind is Kind.VARIABLE):
        match generator.tree:
            case Call("sqrt", (Num(prime, 1),)) if generator.minimal and exponent == 1:
                radicand *= prime
            case _ if generator is X or generator is OUTER:
                trees.append(power(Sym(names[generator is OUTER]), exponent))
            case tree:
                trees.append(power(tree, exponent))
    return trees if radicand == 1 else [Call("sqrt", (Num(radicand),)), *trees]


def rough_size(number: Number) -> int:
    """About the size of `number_tree`, at a small part of its cost."""
    top, bottom = number.num, number.den
    if number.ring is not None:
        length = sum(c.height_bits() * 3 // 10 + 3 for c in top.coeffs()) - 2
        length += int(top.total_degree()) * len(top)
        return length if bottom is None else length + 2 + 3 * int(bottom.total_degree())
    digits = top.numer().height_bits() * 3 // 10
    length = (digits + 4) * len(top) - 3
    if (scale := top.denom()) != 1:
        length += scale.bit_length() * 3 // 10 + 2
    return int(length if bottom is None else length + 2 + 3 * bottom.degree())


@lru_cache(maxsize=2048)
def number_tree(number: Number, names: Names = ("n", "n")) -> Tree:
    if (value := number.rational) is not None:
        return rational_tree(value)
    forms = None
    if len(number.num) > _FACTORED_TERMS:
        # Over a common denominator each of these terms would be written out, at 3 or more each.
        forms = _apart(number, names)
        if forms and size(best := min(forms, key=size)) < 3 * len(number.num):
            return best
    factored = _factored(number, names)
    length = size(factored)
    if length <= 16:
        return factored
    if forms is None:
        forms = _apart(number, names) if _may_part(factored, length) else []
    if number.den is None or not denominator_letters(number):
        forms.append(_expanded(number, names))
    if number.ring is not None and X in number.generators:
        forms += _by_constants(number, names) + _by_degree(number, names)
    # Factors are worth a little length.
    return min([factored, *forms], key=lambda f: length * 4 if f is factored else size(f) * 5)


def _may_part(factored: Tree, length: int) -> bool:
    """Partial fractions hold each factor of the denominator too, so only the rest can be saved."""
    factors = factored.factors if isinstance(factored, Mul) else ()
    below = [f.base for f in factors if isinstance(f, Pow) and is_negative(f.exponent)]
    return bool(below) and 5 * sum(size(base) + 1 for base in below) < 4 * length


def _factored(number: Number, names: Names) -> Tree:
    top = number.numerator
    content, factors = _numerator_factors(top)
    if number.den is not None:
        scale, below = known_factors(number.denominator)
        content /= scale
        factors += [(factor, -times) for factor, times in below]
    trees = [(polynomial_tree(factor, names), times) for factor, times in factors]
    trees.sort(key=lambda pair: (size(pair[0]), _offset(pair[0])))
    if content == -1 and len(factors) == 1 and factors[0][1] == 1:
        if not is_negative(children(negated := polynomial_tree(top, names))[0]):
            return negated
    for place, (tree, times) in enumerate(trees if content < 0 else ()):
        if times % 2 and isinstance(tree, Add) and is_negative(tree.terms[0]):
            trees[place], content = (add(mul([Num(-1), t]) for t in tree.terms), times), -content
            break
    return mul([rational_tree(content), *(power(tree, times) for tree, times in trees)])


def _numerator_factors(top: Number) -> tuple[fmpq, list[tuple[Number, int]]]:
    if top.degree() <= _FACTORED_DEGREE and len(top.num) <= _FACTORED_TERMS:
        with suppress(LimitError):
            return top.factors()
    return top.content(), [(top / Number.of(top.content()), 1)]


def _offset(factor: Tree) -> int:
    last = getattr(factor, "terms", (factor,))[-1]
    return last.p if isinstance(last, Num) else 0


def _expanded(number: Number, names: Names) -> Tree:
    sign = -1 if number.num.leading_coefficient() < 0 else 1
    content = Number.of(fmpq(sign, number.numerator.content().q))
    top = polynomial_tree(number.numerator / content, names)
    return mul([top, _factored(content / number.denominator, names)])


def _apart(number: Number, names: Names) -> list[Tree]:
    """A polynomial and one proper fraction; and a polynomial and partial fractions."""
    generator = _parting(number)
    if generator is None:
        return _over_own_denominators(number, names)
    try:
        whole, fractions = fractions_in(number, generator)
    except (LimitError, ZeroDivisionError):  # Letters may share a root that holds a radical.
        return []
    if number.ring is not None and not _is_worth_its_poles(number, fractions):
        return []
    fractions = tuple(sorted(fractions, key=_fraction_place))

    def parts(scale: Number) -> list[Tree]:
        return [
            mul([number_tree(top / scale, names), power(polynomial_tree(letter, names), -weight)])
            for top, letter, weight in fractions
        ]

    polynomial = number_tree(whole, names)
    forms = [_joined(polynomial, parts(ONE), number)]
    if whole and number.ring is None and 1 < len(fractions) <= 12:
        forms.insert(0, add([polynomial, _factored(number - whole, names)]))
    if len(fractions) > 2 and (common := common_factor_of([f.top for f in fractions])) != 1:
        front, shares = number_tree(common, names), parts(common)
        forms.append(_joined(polynomial, [mul([front, signed_sum(shares)])], number))
        if whole and _divides((share := whole / common).denominator, number.denominator):
            forms.append(mul([front, _joined(number_tree(share, names), shares, number)]))
    return forms


def _over_own_denominators(number: Number, names: Names) -> list[Tree]:
    """A polynomial in X, whose coefficients are fractions in the parameters."""
    if number.den is None or X not in number.generators:
        return []
    return [_in_powers(number, names)]


def _in_powers(polynomial: Number, names: Names) -> Tree:
    terms = [
        mul([number_tree(c, names), *[power(Sym(names[0]), degree)] * (degree > 0)])
        for degree, c in enumerate(polynomial.coefficients())
        if c
    ]
    return add(reversed(terms))


def _joined(polynomial: Tree, parts: list[Tree], number: Number) -> Tree:
    return (add if number.ring is None else signed_sum)([polynomial, *parts])


def _parting(number: Number) -> Generator | None:
    """X, or in a constant the generator that the most factors of its denominator hold."""
    if number.den is None:
        return None
    if X in number.generators:
        return X if denominator_letters(number) else None
    held = Counter(g for own, _ in known_factors(number.denominator)[1] for g in own.generators)
    ((generator, count),) = held.most_common(1)
    return generator if count > 1 and not number.has(Kind.ALGEBRAIC) else None


def _is_worth_its_poles(number: Number, fractions: tuple[Fraction, ...]) -> bool:
    """Parting 1/((n + a)*(n + b)) divides by a - b. Only a far shorter form is worth that."""
    below = number.denominator
    if all(_divides(top.denominator, below) for top, _, _ in fractions):
        return True
    return 3 * sum(rough_size(top) + rough_size(p) for top, p, _ in fractions) < rough_size(number)


def _divides(factor: Number, polynomial: Number) -> bool:
    return factor is ONE or (polynomial / factor).den is None


def _fraction_place(fraction: Fraction) -> tuple[Any, ...]:
    letter = fraction.letter
    names = [generator.key for generator in letter.generators]
    if letter.ring is None:
        return names, letter.num.coeffs()[::-1], fraction.weight
    return names, [*letter.num.coeffs(), 0], fraction.weight


def _by_degree(number: Number, names: Names) -> list[Tree]:
    """The numerator as a polynomial in X, with each coefficient factored."""
    top = number.numerator
    if not top.has(Kind.PARAMETER) or not 0 < top.degree() < len(top.num) - 2 < _FACTORED_TERMS:
        return []
    return [mul([_in_powers(top, names), _factored(number / top, names)])]


def _by_constants(number: Number, names: Names) -> list[Tree]:
    """As a polynomial in parameters and constants over the rational functions of X."""
    common = ONE
    for letter, weight in denominator_letters(number):
        if letter.generators != (X,):
            return []
        common *= letter**weight
    groups: dict[tuple[tuple[Generator, int], ...], Number] = defaultdict(lambda: ZERO)
    for c, powers in number.terms():
        degree = dict(powers).get(X, 0)
        groups[tuple(p for p in powers if p[0] is not X)] += Number.of(X) ** degree * Number.of(c)
    if len(groups) == 1 and () in groups:
        return []
    total = add(
        mul([*_power_trees(list(powers), names), number_tree(part / common, names)])
        for powers, part in groups.items()
    )
    return [mul([total, _factored(common / number.denominator, names)])]
