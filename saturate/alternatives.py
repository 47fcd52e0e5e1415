"""The forms that trade complexity for size."""

from __future__ import annotations

from extract.elimination import candidates
from extract.order import Order
from extract.search import cheapest
from extract.snapshot import Form
from saturate.answer import checked
from saturate.outcome import WrittenForm
from saturate.reduction import Reduction

# Longer forms are neither short nor, the result aside, cheap.
_LONGEST = 300


def alternatives(
    reduction: Reduction, given: WrittenForm, result: WrittenForm
) -> tuple[WrittenForm, ...]:
    """The Pareto front: after the result, each form is costlier and shorter than the last."""
    judge, work = reduction.judge, reduction.strategy.work
    forms: list[Form] = []
    known = [reduction.best, cheapest(reduction.snapshot, Order.of(["depth"]), work)]
    for form in candidates(reduction.snapshot, Order.of(["size"]), work, known):
        new = all(form.expression != other.expression for other in forms)
        if new and len(form.expression.terms) <= _LONGEST and reduction.is_fit(form):
            forms.append(form)
    rivals: list[tuple[WrittenForm, Form | None]] = [(given, None)]
    rivals += [(WrittenForm(*judge.written(form)), form) for form in forms]
    front = [result]
    for written, own in sorted(rivals, key=lambda pair: pair[0].cost.key):
        if written.cost.size < front[-1].cost.size and written.cost.key > result.cost.key:
            start = 0 if own is None else checked(given.tree, written.tree, own, reduction.variable)
            if start is not None and start <= judge.floor:
                front.append(written)
    return tuple(front)
