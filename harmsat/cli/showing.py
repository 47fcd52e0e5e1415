"""An answer on the two streams: results on standard output, remarks on standard error."""

from __future__ import annotations

import json
from collections.abc import Iterator

from harmsat.answers import Answer, printed
from harmsat.cli.progress import Progress
from harmsat.jobs import Job
from harmsat.tables import aligned

_LONGEST_REMARK = 2000


def _remarks(answer: Answer, job: Job) -> Iterator[str]:
    if job.for_reader:
        if answer["valid_from"] > 1:
            yield f"valid for {answer['variable']} >= {answer['valid_from']}"
        if answer["conditions"]:
            yield f"provided that {', '.join(answer['conditions'])}"
        if answer["minimal_depth"]:
            yield f"depth {answer['cost']['depth']} is proved minimal"
    for note in answer["notes"]:
        yield f"note: {note}"
    if shorter := answer.get("shorter"):
        form = shorter["result"]
        form = form if len(form) <= _LONGEST_REMARK else f"{len(form):,} characters"
        yield f"--order {shorter['order']} gives a shorter form of the same depth: {form}"
    reason = answer["stop_reason"]
    if reason in ("nodes", "iterations", "seconds"):
        limit = f"{getattr(job.engine, reason):,}".removesuffix(".0")
        yield f"stopped at the limit of {limit} {reason}; a higher --{reason} may do better"
    elif reason == "effort" and job.for_reader and not answer["best_in_graph"]:
        yield "the search for other forms was cut short; a higher --effort may do better"
    elif reason == "interrupted":
        yield "interrupted; this is the best form so far"


def _alternatives(forms: list[Answer]) -> str:
    rows = [("depth", "sums", "size", "form")]
    for form in forms:
        cost = form["cost"]
        rows.append((str(cost["depth"]), str(len(cost["sums"])), str(cost["size"]), form["result"]))
    return aligned(rows)


def shown_work(answer: Answer) -> list[str]:
    """The paragraphs that follow a result."""
    parts = [answer.get("steps", "").rstrip("\n")]
    if "alternatives" in answer:
        parts.append(_alternatives(answer["alternatives"]))
    return [part for part in parts if part]


def show_remarks(answer: Answer, job: Job, screen: Progress, label: str = "") -> None:
    if answer["status"] == "error":
        screen.remark(f"{label}error: {answer['error']}")
    else:
        for remark in _remarks(answer, job):
            screen.remark(label + remark)


def show(answer: Answer, job: Job, screen: Progress, text: str, label: str = "") -> None:
    """`text` is what a reader sees as the result, and `label` begins each remark."""
    if job.for_reader:
        screen.result("\n\n".join([text, *shown_work(answer)]))
    else:
        screen.result(json.dumps(printed(answer)))
    show_remarks(answer, job, screen, label)
