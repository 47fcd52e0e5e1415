"""What a run returns, as plain data. Every tree is written in the input's own variable."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from extract.order import Cost as Cost
from extract.snapshot import Snapshot
from harmonic_terms.conditions import Condition
from harmonic_terms.syntax import Tree


class Stop(NamedTuple):
    """Why a run ended, and the budget that it hit, if any."""

    reason: Literal[
        "saturated",
        "optimal",
        "effort",
        "schedule",
        "nodes",
        "iterations",
        "seconds",
        "size",
        "interrupted",
    ]
    limit: float | None = None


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


class WrittenForm(NamedTuple):
    tree: Tree
    cost: Cost


class Step(NamedTuple):
    """One use of the identity left = right, for n >= valid_from. `after` is the whole
    expression once it has been used; it is None where that would be too long to read."""

    rule: str
    family: str
    left: Tree
    right: Tree
    valid_from: int
    conditions: tuple[Condition, ...]
    after: Tree | None


class Node(NamedTuple):
    """A sum (no `rule`, no children), or a combination of the classes `children`."""

    tree: Tree
    eclass: int
    children: tuple[int, ...]
    rule: str | None
    cost: float
    chosen: bool


class Picture(NamedTuple):
    """The e-graph. Following the chosen nodes from the class `root` gives the result."""

    nodes: tuple[Node, ...]
    root: int


@dataclass(frozen=True)
class Outcome:
    """The callables do their work when first asked.

    `alternatives` is the Pareto front of complexity against size, with the result first.
    `picture(most)` keeps the `most` nodes nearest to the result, or all for None.
    """

    given: WrittenForm
    result: WrittenForm
    changed: bool
    valid_from: int
    conditions: tuple[Condition, ...]
    minimal_depth: bool
    notes: tuple[str, ...]
    stop: Stop
    iterations: tuple[Iteration, ...]
    nodes: int
    steps: Callable[[], tuple[Step, ...]]
    alternatives: Callable[[], tuple[WrittenForm, ...]]
    picture: Callable[[int | None], Picture]
    best_in_graph: bool = False
    uses: Mapping[str, RuleUse] = field(default_factory=dict)
    snapshot: Callable[[], Snapshot | None] = lambda: None
    egraph: Callable[[], Any] = lambda: None


class Verdict(NamedTuple):
    """Two expressions are equal from `valid_from` on, or differ at `witness`, or neither is
    known. Expressions that differ only at small n are different, and have both."""

    answer: Literal["equal", "different", "undecided"]
    valid_from: int | None = None
    witness: int | None = None
    conditions: tuple[Condition, ...] = ()
