"""One reduction on the command line: its progress, and the pages that it writes."""

from __future__ import annotations

from argparse import Namespace
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from harmonic_terms.syntax import Tree
from harmsat.answers import Answer, solved
from harmsat.cli.progress import Progress
from harmsat.inputs import Given
from harmsat.jobs import Job
from harmsat.results import Result

if TYPE_CHECKING:
    from saturate.tallies import Iteration


class Reduced(NamedTuple):
    answer: Answer
    tree: Tree
    result: Result


def reduced(given: Given, began: float, job: Job, screen: Progress, label: str = "") -> Reduced:
    rounds = count(1)

    def progress(iteration: Iteration) -> None:
        screen.show(f"{label}iteration {next(rounds)}, {iteration.nodes:,} nodes")

    answer, outcome = solved(job, given, began, progress)
    if given.name is not None:
        answer["name"] = given.name
    return Reduced(answer, outcome.result.tree, Result(answer, job, {}, given, outcome))


def write_pages(result: Result, flags: Namespace) -> None:
    if flags.report is not None:
        result.write_report(flags.report)
    if flags.dump_egraph is not None:
        result.write_egraph(flags.dump_egraph)
