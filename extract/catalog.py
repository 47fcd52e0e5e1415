"""The extractors, by name. Each is a function from a snapshot and an order to a form."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TypeAlias

from extract.order import Order
from extract.snapshot import Form, Snapshot
from harmonic_terms.errors import InputError

Extractor: TypeAlias = Callable[[Snapshot, Order], Form]

EXTRACTORS = ("elimination", "tree", "ilp")


def check_extractor(name: str) -> None:
    if name not in EXTRACTORS:
        raise InputError(f"no extractor is called {name!r}; choose {', '.join(EXTRACTORS)}")


def extractor(name: str) -> Extractor:
    check_extractor(name)
    found: Extractor = import_module(f"extract.{name}").extract
    return found
