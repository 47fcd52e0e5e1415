"""The recurrence of an expression whose sums have no closed form."""

from __future__ import annotations

from harmonic_terms.atoms import Atom, Written
from harmonic_terms.expressions import Expression
from rewrites.context import Context
from rewrites.recurrences.sequences import Sequence, sequence_of_all
from rewrites.summation.domains import Outside
from rewrites.summation.summands import with_sequences


def common_recurrence(expression: Expression, start: int, context: Context) -> Sequence | None:
    """For an expression that holds from `start` on. None if a part of it has no recurrence."""
    starts = [start]

    def image(atom: Atom) -> Expression | None:
        if not (isinstance(atom, Written) and atom.varies):
            return None
        if isinstance(found := with_sequences(atom, context), str):
            raise Outside(found)
        starts.append(found.found.start)
        return found.found.right

    try:
        whole = expression.replaced(image)
        return None if context.witness else sequence_of_all(whole, max(starts), context.reach)
    except Outside:
        return None
