"""What a run allows its rules."""

from __future__ import annotations

from typing import NamedTuple

from harmonic_terms.levels import Level
from harmonic_terms.numbers import Number


class Context(NamedTuple):
    """A certificate is a level with its constant factor. A sum of depth r is taken apart modulo
    m only if m**r is at most `moduli`."""

    extension: str = "quadratic"
    weak: bool = False
    certificates: tuple[tuple[Number, Level], ...] = ()
    moduli: int = 256
