"""What a run counts. These are light, and are handed to users as they are."""

from __future__ import annotations

from typing import NamedTuple


class Iteration(NamedTuple):
    """The graph after one round of matching, and how often each rule fired in it."""

    nodes: int
    classes: int
    seconds: float
    fired: dict[str, int]


class RuleUse(NamedTuple):
    """How often a rule matched, how many unions it made of that, and its applier's time."""

    matches: int
    unions: int
    seconds: float
