"""A general algebra system's attempts at some cases, beside harmsat's."""

from __future__ import annotations

import cmath
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import geometric_mean
from typing import Any, Literal, NamedTuple

import sympy

import harmsat
from experiments.benchmark.cases import NamedCase
from experiments.benchmark.translation import N
from experiments.benchmark.warm import warm_run
from experiments.tables import Table

Outcome = Literal["closed", "closed, value unconfirmed", "left open", "out of time", "failed"]
POINT = 7


class Attempt(NamedTuple):
    outcome: Outcome
    seconds: float = 0.0


class Contest(NamedTuple):
    """`ratio` is the geometric mean of harmsat's speed against the peer's, where both close."""

    ratio: float | None
    summary: str
    details: Table


def point_for(expression: Any) -> dict[Any, Any]:
    """Values for n and for each parameter."""
    parameters = sorted(expression.free_symbols - {N}, key=str)
    return {N: POINT} | {p: sympy.Rational(2, 5 + 2 * i) for i, p in enumerate(parameters)}


def closed(text: str, point: Mapping[Any, Any], value: complex | None, seconds: float) -> Attempt:
    """An answer without sums, which had this value at the point."""
    at = {str(name): str(number) for name, number in point.items()}
    true = complex(harmsat.evaluate(text, at, digits=20))
    agrees = value is not None and cmath.isclose(value, true, rel_tol=1e-7, abs_tol=1e-12)
    return Attempt("closed" if agrees else "closed, value unconfirmed", seconds)


def contest(peer: str, cases: Sequence[NamedCase], attempts: Sequence[Attempt]) -> Contest:
    answers, _ = warm_run([case.text for case in cases])
    rows = [
        (case.name, attempt.outcome, 1000 * attempt.seconds, 1000 * answer["seconds"])
        for case, attempt, answer in zip(cases, attempts, answers, strict=True)
        if attempt.outcome.startswith("closed") and "Sum(" not in answer.get("result", "Sum(")
    ]
    ratios = [theirs / ours for _, outcome, theirs, ours in rows if outcome == "closed" and theirs]
    counts = Counter(attempt.outcome for attempt in attempts)
    outcomes = "; ".join(f"{outcome}: {count}" for outcome, count in sorted(counts.items()))
    results = [answer["result"] for answer in answers if "result" in answer]
    depths = [
        answer["cost"]["depth"] for answer in answers if "Sum(" not in answer.get("result", "Sum(")
    ]
    classical = sum(not any(head in r for head in ("Sum(", "P(", "H(", "S(")) for r in results)
    return Contest(
        geometric_mean(ratios) if ratios else None,
        f"Of {len(cases)} cases, {peer} has these outcomes. {outcomes.capitalize()}. harmsat "
        f"brings {sum(depth <= 1 for depth in depths)} to depth at most one, and writes "
        f"{classical} with no sum but `harmonic`. "
        "Its time is reading, reducing, checking and writing, in a process "
        f"that was warmed on other sums. The ratio is over the cases that {peer} closes with the "
        f"right value at n = {POINT}, less those outside harmsat's class.",
        Table(("case", peer, f"{peer} ms", "harmsat ms"), rows),
    )
