"""`harmsat.reduce`."""

from __future__ import annotations

from time import perf_counter
from typing import Unpack

from harmsat.answers import solved
from harmsat.inputs import Expression
from harmsat.jobs import Job, Options
from harmsat.results import Result
from harmsat.strategies import StrategyLike


class Interrupted(KeyboardInterrupt):
    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def reduce(
    expression: Expression, /, *, strategy: StrategyLike = "full", **options: Unpack[Options]
) -> Result:
    """The simplest form found that equals `expression`, which is text or a SymPy expression.

    The options are the command line's flags:

        notation, to, var, define           reading and writing (`notation` is `--from`)
        order, extension, basis, sums       which form is wanted
        same_limit                          all sums at one upper limit
        certificate                         G, or several, with G(k+1) - G(k) a summand
        rules, only, without                the strategy's rules
        schedule, extractor                 how it grows the graph, and reads it
        nodes, iterations, seconds, ...     its budgets and guards

    Ctrl-C raises a `KeyboardInterrupt` whose `result` is the best form so far.

    >>> reduce("P(n, [1/(k*(k+1))])").result
    'n/(n + 1)'
    """
    job = Job.of(strategy, **options)
    began = perf_counter()
    given = job.read(expression)
    answer, outcome = solved(job, given, began)
    result = Result(answer, job, given.symbols, given, outcome)
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result
