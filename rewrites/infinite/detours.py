"""Relations from the Möbius maps that take the path from 0 to 1 to an arc between two roots.

The arc is led through 0, where it turns by an angle. Both legs are then integrals from 0 to 1.
"""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import pairwise, product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from rewrites.infinite.alphabet import ORIGIN, Alphabet, Code, Path, shuffle

# Multiples of integrals from 0 to 1.
Integrals: TypeAlias = Mapping[Path, Any]

# The points of an arc at which it is looked at, and the distance at which two points are one.
_SAMPLES, _NEAR = 64, 1e-9


class Detour(NamedTuple):
    """Each letter's image, and the arc's angle around 0 in steps from one root to the next."""

    images: dict[int, list[tuple[int, int]]]
    angle: int


def _total(terms: Iterable[tuple[Path, Any]]) -> Integrals:
    total: dict[Path, Any] = defaultdict(int)
    for path, c in terms:
        total[path] += c
    return total


def _times(left: Integrals, right: Integrals) -> Integrals:
    pairs = product(left.items(), right.items())
    return _total((path, a * b * c) for (u, a), (v, b) in pairs for path, c in shuffle(u, v))


def _regularized(path: Path) -> Integrals:
    """Without zeros at its inner end, by the shuffle product in which log(t) counts as 0."""
    end = max((place + 1 for place, letter in enumerate(path) if letter != ORIGIN), default=0)
    if not end:
        return {} if path else {(): 1}
    mixed = shuffle(path[: end - 1], path[end:])
    return {(*own, path[end - 1]): c * (-1) ** (len(path) - end) for own, c in mixed}


def _along_arc(order: int, angle: int, path: Path) -> Integrals:
    """From 1 down to 0, around 0, and out to a root. On the way around, dt/t gives I*angle."""
    share = fmpq(2 * angle, order - 2)
    turn = {(1,): share, (order - 1,): -share}
    terms: list[tuple[Path, Any]] = []
    for cut in range(len(path) + 1):
        outer = _regularized(tuple(e if e == ORIGIN else (e - angle) % order for e in path[:cut]))
        for start in range(cut, len(path) + 1):
            both = _times(outer, _regularized(path[start:][::-1]))
            terms += ((own, c * (-1) ** (len(path) - start)) for own, c in both.items())
            if path[start : start + 1] != (ORIGIN,):
                break
            outer = _times(outer, {own: c / (start - cut + 1) for own, c in turn.items()})
    return _total(terms)


def _detours(order: int) -> Iterator[Detour]:
    """Each t -> (1 - far*t/pole)/(1 - t/pole), for roots `far` and `pole`, whose arc stays in
    the unit disc and ends on a root."""
    points = {e: cmath.rect(1, 2 * cmath.pi * e / order) for e in range(order)} | {ORIGIN: 0j}

    def image(far: int, pole: int, t: complex) -> complex:
        return (1 - points[far] * t / points[pole]) / (1 - t / points[pole])

    for far, pole in product((ORIGIN, *range(1, order)), range(1, order)):
        images = {pole: [(far, -1)]}
        for letter, other in product(points.keys() - {pole}, points):
            if abs(image(far, pole, points[letter]) - points[other]) < _NEAR:
                images[letter] = [(other, 1), (far, -1)]
        arc = [image(far, pole, j / _SAMPLES) for j in range(_SAMPLES + 1)]
        inside = all(_NEAR < abs(t) < 1 + _NEAR for t in arc[1:-1])
        if 0 in images and inside and abs(arc[-1]) > _NEAR:
            angle = sum(cmath.phase(b / a) for a, b in pairwise(arc))
            yield Detour(images, round(angle * order / (2 * cmath.pi)))


def detours(alphabet: Alphabet, weight: int) -> Iterator[dict[Code, Any]]:
    """Multiples of words that add up to 0."""
    for images, angle in _detours(alphabet.order) if alphabet.order > 2 else ():
        along = cache(partial(_along_arc, alphabet.order, angle))
        for path in map(alphabet.path, alphabet.lyndon(weight)):
            if images.keys() >= set(path):
                terms: list[tuple[Path, Any]] = [(path, -1)]
                for choice in product(*(images[letter] for letter in path)):
                    letters, signs = zip(*choice, strict=True)
                    terms += ((own, c * prod(signs)) for own, c in along(letters).items())
                words = ((alphabet.of_path(own), c) for own, c in _total(terms).items() if c)
                yield {word: c * (-1) ** len(word) for word, c in words}
