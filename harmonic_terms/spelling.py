"""A hypergeometric term as factorials, binomials and Pochhammer symbols, the input's own first.

Each call that is written is read back and divided out, so what is left of the term is exact.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple

from harmonic_terms.errors import InputError
from harmonic_terms.expressions import Expression
from harmonic_terms.factored_trees import Names
from harmonic_terms.generators import Kind, X
from harmonic_terms.hypergeometric import NoTerm, Terms, term_power
from harmonic_terms.linear import Linear, linear_parts
from harmonic_terms.number_trees import number_tree, polynomial_tree
from harmonic_terms.numbers import VAR, ZERO, Number
from harmonic_terms.reading import Reader
from harmonic_terms.rising import Rising
from harmonic_terms.scales import Scale, risings
from harmonic_terms.setting import RUNNING
from harmonic_terms.syntax import Call, Num, Seq, Sym, Tree, free_names, fresh_name, power, size

# How far each argument is moved, to take in factors such as n + 1.
_STEPS = (0, 1, -1, 2, -2)
# A factorial can always be written, so other products are spelled away first.
_OTHER_WEIGHT = 16


class _Symbol(NamedTuple):
    head: str
    arguments: tuple[Number, ...]

    def tree(self, names: Names) -> Tree:
        write = (polynomial_tree if x.den is None else number_tree for x in self.arguments)
        return Call(
            self.head, tuple(w(x, names) for w, x in zip(write, self.arguments, strict=True))
        )

    def factorials(self) -> tuple[list[Number], list[Number]]:
        """The arguments of those above, and of those below."""
        if self.head == "factorial":
            return [*self.arguments], []
        x, count = self.arguments
        if self.head == "rf":
            return [x + count - 1], [x - 1]
        return [x], [x - count, *[count] * (self.head == "binomial")]


class Spelled(NamedTuple):
    """The term is number * scale * the factors, and the scale holds no product."""

    number: Number
    scale: Scale
    factors: tuple[Tree, ...]


@lru_cache(maxsize=4096)
def _value(symbol: _Symbol) -> Expression | None:
    try:
        return Terms().call(symbol.head, list(symbol.arguments)) or None
    except (NoTerm, InputError, ZeroDivisionError):
        return None


def _exponents(term: Expression) -> dict[Rising, int]:
    return dict(risings(next(iter(term.terms))[0]))


def _weight(exponents: dict[Rising, int]) -> int:
    return sum(abs(e) * (1 if own.is_factorial else _OTHER_WEIGHT) for own, e in exponents.items())


@lru_cache(maxsize=256)
def _template(call: Call) -> _Symbol | None:
    """The call in X, without the whole constant terms of its arguments."""
    arguments = []
    for part in call.args:
        number = Reader(RUNNING).number(part)
        if number is None or (parts := linear_parts(number)) is None:
            return None
        arguments.append(number - (parts[1].integer or 0) * bool(parts[0]))
    return _Symbol(call.head, tuple(arguments)) if arguments else None


def _candidates(products: list[Rising], spellings: tuple[Call, ...]) -> Iterator[_Symbol]:
    heads = {call.head for call in spellings}
    by_length = sorted(products, key=lambda own: len(own.upper.slopes))
    ends = list(dict.fromkeys(own.upper.number for own in by_length))
    for template in filter(None, map(_template, spellings)):
        for end in ends:
            yield _Symbol(template.head, tuple(x.substitute(X, end) for x in template.arguments))
    binomials = "binomial" in heads or not heads
    if binomials:
        yield from (_Symbol("binomial", pair) for pair in permutations(ends, 2))
        yield from (_Symbol("binomial", (a + b, a)) for a, b in combinations(ends, 2))
    for own in products:
        end = own.upper.number
        if own.is_factorial or own.letter.degree() > 1:
            continue
        point = own.letter.coefficients()[0]
        if (share := point.rational) is not None and heads != {"rf"}:
            stride = int(share.q)
            parts = range(1, stride) if binomials and stride <= _OTHER_WEIGHT else ()
            yield from (_Symbol("binomial", (end * stride, end * part)) for part in parts)
            yield _Symbol("factorial", (end * stride,))
        elif binomials:
            negated = point.terms()[0][0] < 0
            yield _Symbol("binomial", (-point - 1 if negated else end + point, end))


def _is_safe(symbol: _Symbol, times: int) -> bool:
    """Whether the factorials that may not meet a pole have none, from n = 1 on."""
    forms = (Linear.read(x) for x in symbol.factorials()[times < 0])
    return all(f is None or f.offset + f.slope() * f.is_in_n >= 0 for f in forms)


def _divides(part: Number, whole: Number) -> bool:
    """Whether the first has no pole in a variable that the second lacks."""
    return not (whole.denominator / part.denominator).denominator.has(Kind.VARIABLE)


def _shortest(symbol: _Symbol, times: int, number: Number, names: Names) -> tuple[_Symbol, Number]:
    """The neighbor of the symbol that leaves the least of `number` beside it, and that rest."""
    own = _value(symbol)
    assert own is not None
    options = [(symbol, number)]
    for steps in product(_STEPS, repeat=len(symbol.arguments)) if number.has(Kind.VARIABLE) else ():
        moved = symbol._replace(arguments=tuple(map(Number.__add__, symbol.arguments, steps)))
        if any(steps) and _is_safe(moved, times) and (value := _value(moved)) is not None:
            gain = (value * term_power(own, -1)).number
            if gain and _divides(gain**times, number) and _divides(number / gain**times, number):
                options.append((moved, number / gain**times))
    return min(options, key=lambda o: size(o[0].tree(names)) + size(number_tree(o[1], names)))


def _plainly(own: Rising, names: Names) -> Tree:
    upper = polynomial_tree(own.upper.number, names)
    if own.is_factorial:
        return Call("factorial", (upper,))
    if own.letter.degree() == 1:
        return Call("rf", (number_tree(own.letter.substitute(X, ZERO) + 1), upper))
    index = fresh_name("j", free_names(upper) | free_names(number_tree(own.letter, names)))
    return Call(
        "Product", (number_tree(own.letter, (index, index)), Seq((Sym(index), Num(1), upper)))
    )


@lru_cache(maxsize=2048)
def spelled(number: Number, scale: Scale, spellings: tuple[Call, ...], names: Names) -> Spelled:
    """Takes out the symbol that leaves the fewest products, for as long as one helps."""
    rest, chosen = Expression.of(number, scale), Counter[_Symbol]()
    while exponents := _exponents(rest):
        plain = (_Symbol("factorial", (own.upper.number,)) for own in exponents if own.is_factorial)
        best, least = None, _weight(exponents)
        for symbol in (*_candidates(list(exponents), spellings), *plain):
            if (value := _value(symbol)) is None:
                continue
            taken = _exponents(value)
            # The factorials in a symbol must be those of the term, whose signs are known.
            ends = {own.upper for own in exponents} | {own.upper for own, _ in risings(scale)}
            if any(own.is_factorial and not _is_known(own.upper, ends) for own in taken):
                continue
            for times in (1, -1):
                left = {p: exponents.get(p, 0) - times * taken.get(p, 0) for p in exponents | taken}
                if _weight(left) < least and _is_safe(symbol, times):
                    best, least = (symbol, times, value), _weight(left)
        if best is None:
            break
        chosen[best[0]] += best[1]
        rest *= term_power(best[2], -best[1])
    for own, times in _exponents(rest).items():
        if own.letter.degree() == 1 and not own.is_factorial:
            symbol = _Symbol("rf", (own.letter.substitute(X, ZERO) + 1, own.upper.number))
            if (value := _value(symbol)) is not None and _exponents(value) == {own: 1}:
                chosen[symbol] += times
                rest *= term_power(value, -times)
    (((scale, _), number),) = rest.terms.items()
    factors = [power(_plainly(own, names), times) for own, times in risings(scale)]
    for symbol, times in chosen.items():
        if times:
            symbol, number = _shortest(symbol, times, number, names)
            factors.append(power(symbol.tree(names), times))
    return Spelled(number, tuple(f for f in scale if type(f[0]) is not Rising), tuple(factors))


def _is_known(upper: Linear, ends: set[Linear]) -> bool:
    return upper in ends or upper.number == VAR
