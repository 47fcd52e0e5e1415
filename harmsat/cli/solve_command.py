"""`harmsat solve`."""

from __future__ import annotations

from argparse import Namespace
from contextlib import closing
from dataclasses import replace
from functools import partial

from harmsat.cli import files
from harmsat.cli.flags import library_options
from harmsat.cli.progress import Progress
from harmsat.cli.reducing import answer_one
from harmsat.cli.statuses import Status
from harmsat.jobs import Job
from harmsat.recurrence_inputs import read_recurrence


def run(flags: Namespace) -> Status:
    files.check_writable([flags.report, flags.dump_egraph], [])
    job = replace(
        Job.of(flags.strategy, **library_options(flags)),
        explain=flags.explain,
        alternatives=flags.alternatives,
        for_reader=not flags.json,
    )
    text = files.expression_text(flags.equation, flags.encoding)
    # Each is an equation. Were they a list, bare numbers would pass for the values from 0 on.
    initial = ", ".join(flags.initial) or None
    with closing(Progress()) as screen:
        answer_one(text, partial(read_recurrence, job, text, initial), flags, job, screen)
    return Status.DONE
